/* An image's conductivity by multigrid, bracketed from both sides, on any number of threads.
 *
 * Voxels are joined by the harmonic mean of their sigmas, as for walks. Between mirrors, half a
 * voxel joins each end of the axis to a face of fixed potential.
 *
 * Conjugate gradients (descent.h), preconditioned by aggregation multigrid (cycle.h), lower the
 * energy of a potential, which is an upper bound on the conductivity. A current with no divergence
 * (image/route_levels.h) gives a lower bound. The upper is the result, and the gap between them,
 * with an allowance for rounding, its error.
 *
 * The finest level has no matrix, and holds only the 2 x 2 x 2 blocks in which something conducts:
 * about 30 bytes a voxel of those. It is in floats where they can reach the target, and otherwise
 * in doubles, which take half as much again and twice the time. An image of two axes fills only
 * half of each block, and one of one axis a quarter.
 *
 * The axes are solved in ascending order on one set-up. An axis's iterations and result depend on
 * the problem and target_error alone, to the last bit: not on the threads, the CPU path, or which
 * other axes are solved.
 *
 * Every function but _free may be called from any thread at any time, also during _work.
 */
#ifndef ENGINE_IMAGE_SOLVER_H
#define ENGINE_IMAGE_SOLVER_H

#include "percwalk.h"

#define IMAGE_LEAST_TARGET 1e-10
enum { IMAGE_MOST_ITERATIONS = 300 }; /* of one axis */

/* Axes are the array's, slowest first. Entries past the dimension are ignored. */
struct image_problem {
    int dimension; /* 1 to 3 */
    uint32_t shape[3];
    double spacing[3];
    pw_boundary boundary;
    int phase_count;
    double sigma[PW_MAX_PHASES][3]; /* by phase and axis, in any one unit */
    const uint8_t *phases;          /* last axis fastest; it must outlive the solver */
};

struct image_options {
    unsigned axes;       /* bit a asks for axis a */
    double target_error; /* relative, from IMAGE_LEAST_TARGET up */
    bool fields;         /* wait after each axis, so that its potential and flux can be read */
    pw_cpu cpu;
    size_t memory_limit; /* bytes, or 0 for none; rather than pass it, the solve fails */
};

/* An upper bound on the bytes that solving takes, the phases aside. It allocates nothing. With
 * `phases` it reads them once, at a few nanoseconds a voxel. With NULL it answers at once, for
 * an image that conducts everywhere and whose grains are several voxels wide; noise can take more.
 * The coarsest levels are allowed for rather than counted, so set memory_limit too.
 * 0 if the problem is invalid. */
size_t pw_image_solver_memory(const struct image_problem *problem,
                              const struct image_options *options);

struct image_solver;

/* Returns at once: the set-up is part of the work. It copies both structs. PW_INVALID past the
 * limits of pw_medium_new or those above. */
pw_status pw_image_solver_new(const struct image_problem *problem,
                              const struct image_options *options, struct image_solver **solver);

/* Once no other call is in progress. To cancel a solve, stop calling _work and free it. */
void pw_image_solver_free(struct image_solver *solver);

/* ---- Working -------------------------------------------------------------------------------- */

enum image_state {
    IMAGE_WORKING, /* there is more to do: call again */
    IMAGE_SURPLUS, /* other threads hold all the work there is; more may come in a millisecond */
    IMAGE_FIELDS,  /* an axis is solved, and nothing moves until pw_image_solver_continue */
    IMAGE_DONE,
    IMAGE_FAILED /* pw_image_solver_progress says why */
};

/* Works for about `effort` nanoseconds, as pw_walker_run does, beside any other threads that are
 * in this call. It leaves no work half done, so a thread need never come back. A thread is told
 * IMAGE_SURPLUS only while another holds work, so never when it is alone. */
enum image_state pw_image_solver_work(struct image_solver *solver, uint64_t effort);

struct image_progress {
    enum image_state state; /* never IMAGE_SURPLUS */
    pw_status status;       /* PW_NO_MEMORY or PW_MEMORY_LIMIT after a failure */
    int axis;               /* being solved, or whose fields wait; -1 in the set-up */
    double share;           /* of all the work that is done, 0 to 1: a forecast that never falls */
    size_t memory;          /* bytes held now */
};

struct image_progress pw_image_solver_progress(const struct image_solver *solver);

/* ---- Results -------------------------------------------------------------------------------- */

/* The true conductivity is within `error` of `conductivity`. The lower bound costs an iteration,
 * so it is sought only near the end, and until then `error` is as large as the value itself. */
struct image_iteration {
    double conductivity, error;
    double likely_error; /* a forecast from the rate of convergence, at most `error`: no bound */
};

/* Copies up to `most` of an axis's iterations so far, from number `first` (from 0) on, and returns
 * how many. They never change. A blocked axis has none. */
size_t pw_image_solver_iterations(const struct image_solver *solver, int axis, size_t first,
                                  struct image_iteration *iterations, size_t most);

struct image_axis {
    bool percolates; /* if not, the conductivity and its error are exactly 0 */
    bool stalled;    /* it stopped improving short of target_error; the errors still hold */
    int iterations;
    /* The mean current along each axis in a unit field along this one, with bounds on their errors.
     * Entry `axis` is the conductivity. The others are NaN unless the image is periodic. */
    pw_estimate column[3];
    uint64_t connected_voxels; /* in the clusters that cross the image along this axis */
};

/* False until the axis is solved. */
bool pw_image_solver_axis(const struct image_solver *solver, int axis, struct image_axis *result);

/* ---- Fields: only in the state IMAGE_FIELDS, for `count` voxels from number `first` on ------- */

/* It falls by 1 along the image, from 1 to 0 between mirrors. NaN outside the clusters that cross
 * the image along this axis. */
void pw_image_solver_potential(const struct image_solver *solver, uint64_t first, size_t count,
                               float *potential);

/* The current density in a unit field, `dimension` components for each voxel in turn: each is the
 * mean over two opposite faces. Its mean over the image tends to the axis's column. */
void pw_image_solver_flux(const struct image_solver *solver, uint64_t first, size_t count,
                          float *flux);

/* Gives up the fields and lets the work go on. Call it once, when no thread is reading them. */
void pw_image_solver_continue(struct image_solver *solver);

#endif
