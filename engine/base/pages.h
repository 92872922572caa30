/* Large arrays, straight from the system: zeroed, aligned, resident only where they are touched,
 * and given back at once.
 */
#ifndef ENGINE_PAGES_H
#define ENGINE_PAGES_H

#include <stddef.h>

/* Walkers read from all over a dense array, which would overwhelm the TLB, so it gets huge pages
 * where there are any. Most of a sparse one is never touched, and huge pages would waste memory. */
enum page_use { PAGES_DENSE, PAGES_SPARSE };

/* NULL if memory runs out. */
void *pw_pages_new(size_t bytes, enum page_use use);

void pw_pages_free(void *pages, size_t bytes);

#endif
