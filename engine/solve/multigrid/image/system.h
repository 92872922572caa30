/* The equations of one axis of an image, and the kernels that work on them.
 *
 * The whole potential is a voxel's place along the axis, in voxels of the padded image, plus what
 * the vectors hold. So a link's drop is their difference, plus 1 if it goes up that axis. Voxels
 * outside the clusters that cross the axis count as insulators.
 */
#ifndef ENGINE_IMAGE_SYSTEM_H
#define ENGINE_IMAGE_SYSTEM_H

#include "solve/multigrid/image/clusters.h"

/* What kernels add up. z is the trial less the potential, p the last step and r the residual. */
enum image_sum {
    SUM_ENERGY,
    SUM_ZAZ,
    SUM_ZAP,
    SUM_ZR,
    SUM_PR,
    SUM_GAP,     /* the energy of a flow that carries off the residual */
    SUM_TRAFFIC, /* the currents in the links along the axis, without their signs */
    SUM_VOXELS,
    SUM_CURRENT,                       /* in the links along each axis */
    SUM_CONDUCTANCE = SUM_CURRENT + 3, /* of the links along each axis */
    IMAGE_SUMS = SUM_CONDUCTANCE + 3
};

struct image_system {
    struct blocks blocks;
    struct clusters clusters;
    const struct image_kernel *kernel;
    float single_resistance[3][MOST_CODES];
    int axis;

    /* Eight reals a block. A cycle improves the trial, which starts as the potential. */
    void *potential, *trial, *last_step;
    double of_new, of_last;
    double (*tile_sums)[IMAGE_SUMS];
};

/* Steps over the tiles of the blocks, whose context is the system, but for the last two. */
struct image_kernel {
    const struct smoother *smoother;
    step_function *sweep_up, *restrict_residual, *prolong, *sweep_down; /* as in smoother.h */
    step_function *measure;                                             /* SUM_ENERGY to SUM_PR */
    step_function *move;     /* takes a step, and makes the trial the potential */
    step_function *evaluate; /* SUM_ENERGY, SUM_TRAFFIC, SUM_CURRENT and SUM_CONDUCTANCE */

    step_function *route_in_blocks;               /* SUM_GAP: see route_blocks.h */
    step_function *gather_residual, *route_level; /* of a level: see route_levels.h */
};

extern const struct image_kernel pw_image_single_portable, pw_image_single_avx2;
extern const struct image_kernel pw_image_double_portable, pw_image_double_avx2;

/* The bytes of the trial, whose memory also serves for the drops across every level's links. */
size_t pw_system_trial_size(size_t real_size, uint64_t blocks, uint64_t links);

/* Takes the vectors, once the clusters are found. False if the agenda has failed. */
bool pw_system_take_vectors(struct image_system *system);

/* Adds the steps that set up the axis, from a uniform field. They count SUM_VOXELS. */
void pw_system_add_start(struct image_system *system);

/* Adds those of a cycle, and `measure`. */
void pw_system_add_cycle(struct image_system *system);

/* Adds those that find SUM_GAP. They spoil the trial. */
void pw_system_add_routing(struct image_system *system);

/* Adds the one that makes the trial the potential again. */
void pw_system_add_restoring(struct image_system *system);

/* Over the tiles, in order. */
double pw_system_sum(const struct image_system *system, int sum);

/* What a potential that rises by 1 a link along an axis stands for, as a field of 1. */
static inline double system_length(const struct image_system *system, int axis) {
    const struct layout *layout = &system->blocks.layout;
    return layout->side[axis] * layout->shape[axis] / layout_span(layout, axis);
}

#endif
