/* libpercwalk: the Walker Diffusion Method (C. DeW. Van Siclen, "Conductivity exponents at the
 * percolation threshold", 2021). Equation numbers are that paper's.
 *
 * A plan says what to measure. A job cuts a plan into chunks, a walker turns chunks into parts,
 * and the job adds the parts up:
 *
 *     while (!pw_job_done(job)) {
 *         while (pw_walker_appetite(walker) > 0 && pw_job_next(job, 1000, &chunk))
 *             pw_walker_feed(walker, chunk);
 *         pw_walker_run(walker, 1000000);
 *         while ((part = pw_walker_take(walker)))
 *             pw_job_accept(job, part);
 *     }
 *     pw_job_result(job, &result);
 *
 * A part is a pure function of its plan and chunk, and parts add in integers. So the series and
 * the result depend on the plan and pw_stream() alone, to the last bit: not on the CPU, on how the
 * work was cut, or on the order in which it came back.
 *
 * The library has no I/O, threads, clocks or global state. Use an object from one thread at a
 * time; a sealed pw_medium may be shared freely. Start structs from their _default function.
 */
#ifndef PERCWALK_H
#define PERCWALK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Versions, limits and errors ------------------------------------------------------------ */

const char *pw_version(void);

/* Goes up when a release changes which random walks a seed stands for. */
int pw_stream(void);

#define PW_MAX_DIMENSION 6
#define PW_MAX_LEVEL 20
#define PW_MAX_SETS 100
#define PW_MAX_PHASES 256
#define PW_MAX_LAPS 64
#define PW_MAX_TIMES 37
#define PW_MAX_WARNINGS 8
#define PW_MAX_CLUSTERS UINT64_C(1000000000000)
#define PW_MIN_WALK_TIME 0.01
#define PW_MAX_WALK_TIME 1e12
#define PW_MIN_R 1e-12 /* the smallest r above 0, and the widest contrast between phases */

typedef enum pw_status {
    PW_OK,
    PW_INVALID,      /* an argument makes no sense; for a plan, pw_plan_check says why */
    PW_NO_MEMORY,    /* an allocation failed */
    PW_MEMORY_LIMIT, /* one walk alone needs more than the walker's memory limit */
    PW_NO_SURVIVORS, /* almost every cluster is finite, so the job would never end */
    PW_DAMAGED,      /* bytes that are truncated or altered */
    PW_FOREIGN,      /* bytes that belong to another plan, stream or a newer format */
    PW_STOPPED       /* the caller asked to stop */
} pw_status;

/* A sentence for users: the cause and, where there is one, the remedy. */
const char *pw_status_message(pw_status status);

/* Bytes that the caller releases with free(). */
typedef struct pw_bytes {
    uint8_t *data;
    size_t size;
} pw_bytes;

/* ---- Images --------------------------------------------------------------------------------- */

#define PW_MAX_VOXELS UINT64_C(4000000000)
#define PW_MAX_SIDE (UINT32_C(1) << 30)
#define PW_MAX_ASPECT 1000.0 /* a voxel's longest side over its shortest */

typedef enum pw_boundary { PW_MIRROR, PW_PERIODIC } pw_boundary;

/* A digitised composite that tiles all space. Axes are the array's, slowest first. */
typedef struct pw_medium pw_medium;

typedef struct pw_medium_layout {
    int dimension; /* 1 to 3 */
    uint32_t shape[3];
    double spacing[3]; /* a voxel's sides, in any one unit */
    pw_boundary boundary;
    int phases;
    double sigma[PW_MAX_PHASES]; /* each phase's conductivity, in any one unit */
} pw_medium_layout;

/* The most memory that building and holding such a medium takes. */
size_t pw_medium_memory(const pw_medium_layout *layout);

/* A medium all of phase 0. PW_INVALID past the limits above, if a sigma that is not 0 is less than
 * PW_MIN_R times the largest, or if a voxel more on each face would make 2^32 of them. */
pw_status pw_medium_new(const pw_medium_layout *layout, pw_medium **medium);
void pw_medium_free(pw_medium *medium);

/* Sets the phases of `count` voxels from number `first` on, counted with the last axis fastest. */
pw_status pw_medium_fill(pw_medium *medium, uint64_t first, const uint8_t *phases, size_t count);

/* Ends the filling and decides which axes conduct. It calls `stop`, if given, many times a second
 * and gives up with PW_STOPPED once that returns true. After a failure the medium can only be
 * freed. */
pw_status pw_medium_seal(pw_medium *medium, bool (*stop)(void *context), void *context);

/* The volume fraction of a phase in a sealed medium. */
double pw_medium_fraction(const pw_medium *medium, int phase);

/* The bytes that a sealed medium holds: from one bit a voxel to about one byte. */
size_t pw_medium_held(const pw_medium *medium);

/* ---- Plans ---------------------------------------------------------------------------------- */

typedef enum pw_percolation { PW_SITE, PW_BOND } pw_percolation;
typedef enum pw_lattice { PW_HYPERCUBIC, PW_TRIANGULAR, PW_SIERPINSKI } pw_lattice;
typedef enum pw_ensemble { PW_PERCOLATING, PW_ALL } pw_ensemble;
typedef enum pw_start { PW_UNIFORM, PW_EQUILIBRIUM } pw_start;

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
} pw_model;

typedef struct pw_plan {
    pw_model model;
    double walk_time;    /* T, or PW_AUTO */
    double bias_limit;   /* the relative bias that PW_AUTO aims below; 0 for the default */
    uint64_t clusters;   /* per set; with target_error an upper bound, or 0 for none */
    double target_error; /* 0 for none */
    uint32_t sets;
    uint64_t seed;
} pw_plan;

/* Sites at threshold with r = 0, one set. Dimension, walk time and clusters are left to fill in. */
pw_plan pw_plan_default(void);

/* Why a plan makes no sense: the field to blame, by its name above, and what to do instead. */
typedef struct pw_objection {
    const char *field;
    const char *message;
} pw_objection;

/* Whether the plan can be run. If not, and `objection` is given, says why. */
bool pw_plan_check(const pw_plan *plan, pw_objection *objection);

/* The bias limit in force: the plan's own, or the default for the precision that it asks for. */
double pw_plan_bias_limit(const pw_plan *plan);

/* The lattice's percolation threshold; NaN for images and the Sierpinski array. */
double pw_model_threshold(const pw_model *model);

typedef enum pw_regime {
    PW_DIFFUSIVE, /* <R^2> grows as t in the end: there is a conductivity */
    PW_ANOMALOUS, /* r = 0 at threshold: there are exponents */
    PW_TRAPPED    /* r = 0 below threshold: every cluster is finite */
} pw_regime;

pw_regime pw_model_regime(const pw_model *model);

/* ---- Chunks and parts ----------------------------------------------------------------------- */

/* A range of units. Unit u is cluster u / sets of set u % sets, so that all sets grow together. */
typedef struct pw_chunk {
    uint32_t stage; /* 0 for the measurement; trial runs in search of a walk time count from 1 */
    double walk_time;
    uint64_t first;
    uint64_t count;
} pw_chunk;

/* The tally of one chunk. */
typedef struct pw_part pw_part;

pw_chunk pw_part_chunk(const pw_part *part);
void pw_part_free(pw_part *part);

/* Adds `next`, which must start where `part` ends in the same stage, to `part`. */
pw_status pw_part_join(pw_part *part, const pw_part *next);

/* Portable bytes with a checksum, marked with the stream and all of the plan that shapes a walk. */
pw_status pw_part_save(const pw_part *part, pw_bytes *bytes);
pw_status pw_part_load(const pw_plan *plan, const uint8_t *data, size_t size, pw_part **part);

/* ---- Walkers -------------------------------------------------------------------------------- */

typedef enum pw_cpu { PW_CPU_BEST, PW_CPU_PORTABLE, PW_CPU_AVX2, PW_CPU_AVX512 } pw_cpu;

bool pw_cpu_supported(pw_cpu cpu);

/* "portable", "avx2" or "avx512"; for PW_CPU_BEST, the name of the path it stands for here. */
const char *pw_cpu_name(pw_cpu cpu);

typedef struct pw_walker_options {
    pw_cpu cpu;
    size_t memory_limit; /* bytes; near it, fewer walks run side by side */
} pw_walker_options;

pw_walker_options pw_walker_options_default(void);

/* One thread's engine. It keeps dozens of walks in flight, across the ends of chunks, so small
 * chunks cost nothing as long as it is kept fed. It may be set aside between calls to
 * pw_walker_run and taken up by another thread. Freeing it drops its unfinished chunks. */
typedef struct pw_walker pw_walker;

pw_status pw_walker_new(const pw_plan *plan, const pw_walker_options *options, pw_walker **walker);
void pw_walker_free(pw_walker *walker);

/* Queues a chunk. One from another stage than the last drops the chunks before it. */
pw_status pw_walker_feed(pw_walker *walker, pw_chunk chunk);

/* How many more units it takes to fill every lane, counting those already queued. */
uint64_t pw_walker_appetite(const pw_walker *walker);

/* Walks for about `effort` nanoseconds, judged by counting work and good to a factor of a few.
 * It returns sooner if a lane needs a unit and none is queued, but always makes some headway.
 * After an error the walker can only be freed. */
pw_status pw_walker_run(pw_walker *walker, uint64_t effort);

/* A finished chunk's part, now the caller's, or NULL. */
pw_part *pw_walker_take(pw_walker *walker);

/* Whether no chunk is unfinished. */
bool pw_walker_idle(const pw_walker *walker);

/* The bytes that it holds now. */
size_t pw_walker_memory(const pw_walker *walker);

/* ---- Results -------------------------------------------------------------------------------- */

/* A value and its standard error. Either is NaN where it does not apply or is not known yet. */
typedef struct pw_estimate {
    double value;
    double error;
} pw_estimate;

/* The quantities of the paper's Sec. V at one time. */
typedef struct pw_time_row {
    double walk_time;
    uint64_t walks, n_pc, n_fc, n_inactive;
    pw_estimate mean_t, mean_r, mean_r2, mean_moves, mean_sites;
    pw_estimate percolating_fraction; /* Eqs. 39 and A12 */
    pw_estimate diffusivity;          /* Eq. 4 */
    pw_estimate local_d_w;            /* from the slope between this row and an earlier one */
    pw_estimate conductivity;         /* what a job that ended at this time would report */
    pw_estimate axis_conductivity[3]; /* the same for each axis of an image */
} pw_time_row;

typedef struct pw_exponents {
    pw_estimate d_w, t_over_nu, t, d_s, visited_dimension;
    pw_estimate beta_over_nu;    /* from <R> */
    pw_estimate beta_over_nu_r2; /* from <R^2> */
} pw_exponents;

typedef struct pw_axis {
    bool percolates;
    pw_estimate conductivity, tortuosity, formation_factor;
} pw_axis;

typedef struct pw_warning {
    const char *code;
    char message[320];
} pw_warning;

typedef struct pw_result {
    int time_count;
    pw_time_row times[PW_MAX_TIMES]; /* ascending; the last is at the job's walk time */
    pw_estimate conductivity;

    bool has_exponents;
    pw_exponents paper; /* as the paper forms them */
    pw_exponents slope; /* from the last decade of time */
    pw_exponents drift; /* `slope` less its value a decade earlier */

    int axis_count; /* 0 unless the model is an image */
    pw_axis axes[3];
    pw_estimate off_diagonal[3]; /* axes 0-1, 0-2 and 1-2 of a periodic image */

    int warning_count;
    pw_warning warnings[PW_MAX_WARNINGS];
} pw_result;

/* A point of a set's convergence curve (Figs. 2 and 3). */
typedef struct pw_series_row {
    uint64_t seq; /* from 1, over all sets */
    uint32_t set; /* from 0 */
    uint64_t walks, n_pc, n_fc;
    pw_estimate mean_r2;
} pw_series_row;

/* ---- Jobs ----------------------------------------------------------------------------------- */

/* The ledger of one plan: it hands out chunks, adds parts up in order, and decides the walk time
 * and when to stop. It takes each decision at a count fixed by the plan. */
typedef struct pw_job pw_job;

pw_status pw_job_new(const pw_plan *plan, pw_job **job);
void pw_job_free(pw_job *job);

/* Hands out up to `most` units that nobody holds, lowest first. False if there are none for now. */
bool pw_job_next(pw_job *job, uint64_t most, pw_chunk *chunk);

/* How many units pw_job_next could hand out now. */
uint64_t pw_job_available(const pw_job *job);

/* Takes back a chunk whose part will not come, to hand it out again. */
pw_status pw_job_return(pw_job *job, pw_chunk chunk);

/* The end of the longest chunk that may start at unit `first` of a stage: no part may straddle a
 * count at which the job takes a decision. For those who cut chunks without pw_job_next. */
uint64_t pw_plan_chunk_end(const pw_plan *plan, uint32_t stage, uint64_t first);

/* Takes a part, whatever it returns. Parts may come in any order, handed out or not. One that is
 * no longer needed, or overlaps what the job has, is dropped: nothing is ever counted twice. One
 * of another plan is PW_FOREIGN, and one that passes pw_plan_chunk_end is PW_INVALID. After
 * PW_NO_MEMORY the job takes no more parts safely, but may still be read and saved. */
pw_status pw_job_accept(pw_job *job, pw_part *part);

/* An image that conducts along no axis is done from the start, with a result but no units. */
bool pw_job_done(const pw_job *job);

typedef struct pw_progress {
    uint32_t stage;   /* as in pw_chunk */
    double walk_time; /* of that stage */
    uint64_t done;    /* units of that stage added up so far, with no gap */
    uint64_t total;   /* units that it needs; with target_error, a forecast */
} pw_progress;

pw_progress pw_job_progress(const pw_job *job);

/* Moves up to `most` of the series rows made since the last call into `rows`; returns how many. */
size_t pw_job_take_rows(pw_job *job, pw_series_row *rows, size_t most);

/* Ends each set's series at its present count, for a job that is given up before it is done. */
pw_status pw_job_close_series(pw_job *job);

/* The estimate so far. False while there are no data, and during trial stages. */
bool pw_job_result(const pw_job *job, pw_result *result);

/* All that has been added up with no gap, as portable bytes. Take the series rows first. */
pw_status pw_job_save(const pw_job *job, pw_bytes *bytes);

/* Carries on from saved bytes, also ones from an earlier release or stream. To extend a job, load
 * it with a plan that has more clusters and no target_error; fewer than it has is PW_INVALID. */
pw_status pw_job_load(const pw_plan *plan, const uint8_t *data, size_t size, pw_job **job);

/* ---- Power laws ----------------------------------------------------------------------------- */

typedef struct pw_point {
    double x;
    pw_estimate y;
} pw_point;

/* y = amplitude * x^exponent. */
typedef struct pw_fit {
    pw_estimate exponent, amplitude;
    double chi2;
    int degrees_of_freedom;
} pw_fit;

/* A weighted fit to the points whose x, y and error are all positive. False if fewer than two
 * different x remain. */
bool pw_fit_power_law(const pw_point *points, size_t count, pw_fit *fit);

/* What the paper conjectures for a dimension; NaN where its formulas say nothing. */
typedef struct pw_conjectures {
    double u;        /* Eq. 15 */
    double t;        /* Eq. 29 */
    double s;        /* Eq. 27, with that t and u */
    double t_over_s; /* Eq. 28 */
} pw_conjectures;

pw_conjectures pw_conjectures_for(int dimension);

/* ---- A picture of one walk ------------------------------------------------------------------ */

typedef struct pw_visit {
    int32_t
        x[PW_MAX_DIMENSION]; /* along the lattice's axes; triangular ones are 60 degrees apart */
    double time;             /* of the first visit */
} pw_visit;

typedef struct pw_trace {
    pw_visit *visits; /* in order of time; release with free() */
    size_t count;
    double time;   /* how far the replay got */
    bool complete; /* false if a bound cut it short */
} pw_trace;

/* Replays the walk that a lattice job with r = 0 counted for `unit`, up to `most_sites` sites and
 * for at most `effort`, as in pw_walker_run. The plan's walk time must not be PW_AUTO. */
pw_status pw_trace_walk(const pw_plan *plan, uint64_t unit, size_t most_sites, uint64_t effort,
                        pw_trace *trace);

#ifdef __cplusplus
}
#endif

#endif
