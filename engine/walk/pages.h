/* Large arrays, straight from the system: zeroed, aligned, resident only where they are touched,
 * and given back at once. Walkers read from all over them, which would overwhelm the TLB, so they
 * get huge pages where there are any.
 */
#ifndef ENGINE_PAGES_H
#define ENGINE_PAGES_H

#include <stddef.h>

/* NULL if memory runs out. */
void *pw_pages_new(size_t bytes);

void pw_pages_free(void *pages, size_t bytes);

#endif
