/* Which components of an image's conducting voxels percolate, decided exactly.
 *
 * Between mirrors, a component percolates along an axis if it touches both faces. In a periodic
 * image it must wind round the axis, that is, join a copy of itself in another tile.
 */
#ifndef ENGINE_SWEEP_H
#define ENGINE_SWEEP_H

#include "image/volume.h"

size_t pw_sweep_memory(const pw_medium_layout *layout);

/* Adds to `connected` the voxels of the components that percolate along each measured axis. In the
 * bitmap `closed`, marks one voxel of each component that percolates along none. */
pw_status pw_sweep_components(struct volume *volume, uint64_t connected[3], uint64_t *closed);

#endif
