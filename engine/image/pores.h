/* Closed pores: conducting voxels from which no path leads arbitrarily far. They carry no current,
 * and walkers in them would add only noise, so a sealed image has none.
 */
#ifndef ENGINE_PORES_H
#define ENGINE_PORES_H

#include "image/volume.h"

size_t pw_pores_memory(const pw_medium_layout *layout);

/* Fills every closed pore with the phase `insulator`, and counts the voxels that percolate along
 * each axis. */
pw_status pw_pores_fill(struct volume *volume, uint8_t insulator, uint64_t connected[3]);

#endif
