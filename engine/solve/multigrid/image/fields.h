/* Reads a solved axis voxel by voxel, as image_solver.h describes. */
#ifndef ENGINE_IMAGE_FIELDS_H
#define ENGINE_IMAGE_FIELDS_H

#include "solve/multigrid/image/system.h"

void pw_fields_potential(const struct image_system *system, uint64_t first, size_t count,
                         float *potential);
void pw_fields_flux(const struct image_system *system, uint64_t first, size_t count, float *flux);

#endif
