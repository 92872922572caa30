/* Bounds the storage of an image's solve, before any is taken. */
#ifndef ENGINE_IMAGE_MEMORY_H
#define ENGINE_IMAGE_MEMORY_H

#include "solve/multigrid/image/layout.h"
#include "solve/multigrid/level.h"

/* The layout may lack its phases: see pw_image_solver_memory. */
size_t pw_image_storage_bound(const struct layout *layout, const struct smoother *smoother);

#endif
