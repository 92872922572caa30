/* What to measure. Part of <percwalk.h>. */
#ifndef PERCWALK_PLAN_H
#define PERCWALK_PLAN_H

#include "medium.h"

typedef enum pw_percolation { PW_SITE, PW_BOND } pw_percolation;
typedef enum pw_lattice { PW_HYPERCUBIC, PW_TRIANGULAR, PW_SIERPINSKI } pw_lattice;
typedef enum pw_ensemble { PW_PERCOLATING, PW_ALL } pw_ensemble;
typedef enum pw_start { PW_UNIFORM, PW_EQUILIBRIUM } pw_start;

/* What r = 0 stands for: conductivities of 1 and 0, or of infinity and 1. */
typedef enum pw_limit { PW_INSULATOR, PW_SUPERCONDUCTOR } pw_limit;

#define PW_CRITICAL (-1.0) /* as p: the lattice's threshold */
#define PW_AUTO 0.0        /* as walk_time: let the job find one */

/* What the walkers walk on: an endless lattice or, if `medium` is set, an image. */
typedef struct pw_model {
    int dimension;
    pw_percolation percolation;
    pw_lattice lattice;
    int level; /* of the Sierpinski triangles */
    double p;  /* the fraction of sigma1, or PW_CRITICAL */
    double r;  /* sigma2 / sigma1 */
    pw_ensemble ensemble;
    pw_start start;

    const pw_medium *medium; /* sealed; it must outlive every job and walker that uses it */
    int laps; /* an image walk lasts this many walk times; above 1, time origins are averaged */

    pw_limit limit; /* walks have only PW_INSULATOR */
} pw_model;

/* The sides of periodic samples, ascending. */
typedef struct pw_sizes {
    int count;
    uint32_t sides[PW_MAX_SIZES];
} pw_sizes;

typedef struct pw_plan {
    pw_model model;
    double walk_time;    /* T, or PW_AUTO */
    double bias_limit;   /* the relative bias that PW_AUTO aims below; 0 for the default */
    uint64_t clusters;   /* per set; with target_error an upper bound, or 0 for none */
    double target_error; /* 0 for none */
    uint32_t sets;
    uint64_t seed;

    /* To solve a lattice, leave walk_time 0. A cluster is then one periodic sample of the largest
     * size, together with pw_plan_samples of each smaller one. To solve an image, give
     * target_error and leave clusters and sizes 0 too. Its units are its measured axes. */
    pw_method method;
    pw_sizes sizes;
} pw_plan;

/* Sites at threshold with r = 0, one set. Dimension, walk time and clusters are left to fill in. */
pw_plan pw_plan_default(void);

/* Whether it solves an image. Such a job differs from all others: see worker.h. */
bool pw_plan_solves_image(const pw_plan *plan);

/* Why a plan makes no sense: the field to blame, by its name above, and what to do instead. */
typedef struct pw_objection {
    const char *field;
    const char *message;
} pw_objection;

/* Whether the plan can be run. If not, and `objection` is given, says why. */
bool pw_plan_check(const pw_plan *plan, pw_objection *objection);

/* The bias limit in force: the plan's own, or the default for the precision that it asks for. */
double pw_plan_bias_limit(const pw_plan *plan);

/* Sizes that suit a plan's model and the precision that it asks for. */
pw_sizes pw_plan_default_sizes(const pw_plan *plan);

/* How many samples of the size with this index a cluster has. */
uint64_t pw_plan_samples(const pw_plan *plan, int index);

/* Rough guesses, for planning work at a stage's walk time: the CPU time of a unit, which errs on
 * the long side, and the memory that a worker needs. */
double pw_plan_unit_seconds(const pw_plan *plan, double walk_time);
size_t pw_plan_worker_memory(const pw_plan *plan, double walk_time);

/* The same guess at the memory, for solving an image that is not at hand. It is linear in both. It
 * is for a plain image: one of three axes between mirrors, solved to a few digits. In others, each
 * conducting voxel counts as so many; NaN if the layout is invalid. */
size_t pw_image_solve_memory(uint64_t voxels, uint64_t conducting_voxels);
double pw_image_solve_weight(const pw_medium_layout *layout, const pw_medium_use *use,
                             double target_error);

/* The lattice's percolation threshold; NaN for images and the Sierpinski array. */
double pw_model_threshold(const pw_model *model);

typedef enum pw_regime {
    PW_DIFFUSIVE, /* <R^2> grows as t in the end: there is a conductivity */
    PW_ANOMALOUS, /* r = 0 at threshold: there are exponents */
    PW_TRAPPED    /* r = 0 below threshold: every cluster is finite */
} pw_regime;

pw_regime pw_model_regime(const pw_model *model);

#endif
