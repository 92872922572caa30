/* Small media that stand in for a large image while its cost is forecast. */
#ifndef ENGINE_STAND_IN_H
#define ENGINE_STAND_IN_H

#include "percwalk.h"

/* Whether a piece, which may be NULL, has work like the whole's: it conducts, but not uniformly. */
bool pw_piece_is_telling(const pw_medium *piece);

/* An open foam with the image's axes and voxels' sides, for when no piece is. */
pw_status pw_stand_in_new(const pw_whole_image *image, uint32_t side, pw_medium **medium);

/* By how much the whole, or NULL for the piece itself, takes longer to cross and has more
 * conducting voxels. */
double pw_crossing_growth(const pw_medium *piece, const pw_whole_image *image);
double pw_voxel_growth(const pw_medium *piece, const pw_whole_image *image);

#endif
