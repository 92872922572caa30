/* How an image is cut into blocks of 2 x 2 x 2 voxels, the eight lanes of a vector.
 *
 * Here there are always three axes: an image with fewer has the last ones. The image is padded so
 * that no kernel has a case for its faces. Between mirrors, each face gets a layer of electrodes.
 * A periodic side that is odd gets a layer of junctions, in the middle of the links that wrap.
 * Both have no resistance along their own axis, and conduct along no other.
 *
 * A voxel's code stands for its half resistances; a link's conductance is one over the sum of two.
 * They are scaled so that the best conductor's links are 1.
 */
#ifndef ENGINE_IMAGE_LAYOUT_H
#define ENGINE_IMAGE_LAYOUT_H

#include "solve/multigrid/image_solver.h"

enum {
    BLOCK_LANES = 8,
    INSULATOR = 0,
    MOST_CODES = PW_MAX_PHASES + 4 /* the insulator, the conductors, and padding for each axis */
};

/* The bit of a lane's number that is its place along an axis. */
static inline int lane_bit(int axis) {
    return 4 >> axis;
}

struct layout {
    const uint8_t *phases;
    bool periodic;
    int first_axis;    /* the image's axis 0 */
    uint32_t shape[3]; /* in voxels */
    size_t stride[3];
    uint32_t margin[3];    /* layers of padding before the first voxel */
    uint32_t extent[3];    /* in blocks */
    uint32_t tile_side[3]; /* in blocks */
    uint32_t tile_shape[3];

    uint16_t code_of[PW_MAX_PHASES];
    int first_padding; /* the code of axis 0's; those of the others follow */
    double resistance[3][MOST_CODES];
    double least_resistance[MOST_CODES]; /* over the axes */

    double contrast; /* between any two links, at most */
    double sigma;    /* that a link of 1 stands for, across a voxel's shortest side */
    double side[3];  /* a voxel's, over its shortest */
};

/* False if the problem is past the limits. */
bool pw_layout_init(struct layout *layout, const struct image_problem *problem);

/* The codes of the block at a place. False if they are all insulators. */
bool pw_layout_codes(const struct layout *layout, const uint32_t place[3],
                     uint16_t codes[BLOCK_LANES]);

/* The links that a period has along an axis, or that lie between two electrodes' worth of it. The
 * potential rises by this much along the image. */
static inline uint32_t layout_span(const struct layout *layout, int axis) {
    return layout->periodic ? 2 * layout->extent[axis] : layout->shape[axis];
}

static inline uint64_t layout_voxels(const struct layout *layout) {
    return (uint64_t)layout->shape[0] * layout->shape[1] * layout->shape[2];
}

static inline uint32_t layout_longest_side(const struct layout *layout) {
    uint32_t longest = layout->shape[0] > layout->shape[1] ? layout->shape[0] : layout->shape[1];
    return longest > layout->shape[2] ? longest : layout->shape[2];
}

#endif
