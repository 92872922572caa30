/* The sample's outline within an image: along which axes it runs from face to face, and whether it
 * looks like a cylindrical core that nobody has masked.
 */
#ifndef ENGINE_OUTLINE_H
#define ENGINE_OUTLINE_H

#include "image/volume.h"

/* Counts the voxels on those lines along an axis that never leave the sample. */
pw_status pw_outline_count_through(struct volume *volume, const bool outside[PW_MAX_PHASES],
                                   int axis, uint64_t *count);

/* The axis of the unmasked core that an image seems to hold, or -1. */
int pw_outline_find_core(const struct volume *volume);

#endif
