/* Draws periodic samples of a lattice and solves them, a few microseconds at a time.
 *
 * A conductor in an insulator is pruned, cut down to its backbone, and reduced by removing nodes.
 * Whatever that leaves, and every other kind of sample, goes to the iterative solver.
 */
#ifndef ENGINE_SAMPLER_H
#define ENGINE_SAMPLER_H

#include "solve/multigrid/network_solver.h"
#include "solve/removal/backbone.h"
#include "solve/removal/removal.h"
#include "solve/sample/clusters.h"

struct solved_sample {
    unsigned wrapped; /* a bit for each axis round which a sigma1 cluster winds */
    bool stalled;     /* the iterative solver stopped short of its tolerance */
    /* Along each axis the conductivity or, in the superconductor limit, the resistivity. */
    double values[PW_MAX_DIMENSION];
};

enum sampler_stage {
    SAMPLER_DONE,
    SAMPLER_MAP,
    SAMPLER_DRAW,
    SAMPLER_REVERSE,
    SAMPLER_PRUNE,
    SAMPLER_LINK,
    SAMPLER_BACKBONE,
    SAMPLER_REMOVE,
    SAMPLER_LABEL,
    SAMPLER_JOIN,
    SAMPLER_ITERATE
};

struct sampler {
    const pw_plan *plan;
    const struct plane_passes *passes;
    struct torus toruses[PW_MAX_SIZES];

    enum sampler_stage stage;
    struct torus *torus; /* of the sample in hand */
    size_t next_block;
    int prunings_left;
    struct solved_sample solved;

    /* Sized for the largest torus. */
    uint64_t *plane_store;
    uint32_t *labels;
    struct planes planes;

    struct backbone backbone;
    struct removal removal;
    struct clusters clusters;
    struct network network;
    struct network_solver *solver;
};

/* For a checked plan, which must outlive it, and a supported path. NULL if memory runs out. */
struct sampler *pw_sampler_new(const pw_plan *plan, pw_cpu cpu);
void pw_sampler_free(struct sampler *sampler);

/* Turns to the samples that a unit has of one of the plan's sizes. They depend on the model, the
 * seed, the unit's set and cluster, and the side: not on the other sizes. */
void pw_sampler_choose(struct sampler *sampler, uint64_t unit, int size_index);

/* Starts on the next of those samples. */
void pw_sampler_next(struct sampler *sampler);

/* Carries on until the stage is SAMPLER_DONE, and `solved` is filled in, or until `effort`, to
 * which it adds, has reached `most`. It always makes some headway. */
pw_status pw_sampler_run(struct sampler *sampler, uint64_t *effort, uint64_t most);

size_t pw_sampler_bytes(const struct sampler *sampler);

#endif
