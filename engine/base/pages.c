#define _DEFAULT_SOURCE
#include "base/pages.h"

#include <sys/mman.h>

/* Below this, clearing huge pages would cost a short job more than they save it. */
enum { FEWEST_BYTES_FOR_HUGE_PAGES = 4 << 20 };

void *pw_pages_new(size_t bytes, enum page_use use) {
    void *pages = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED) /* NOLINT(performance-no-int-to-ptr): the system's own constant */
        return NULL;
#ifdef MADV_HUGEPAGE
    if (bytes >= FEWEST_BYTES_FOR_HUGE_PAGES)
        madvise(pages, bytes, use == PAGES_DENSE ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
#endif
    return pages;
}

void pw_pages_free(void *pages, size_t bytes) {
    if (pages)
        munmap(pages, bytes);
}
