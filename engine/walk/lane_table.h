/* What every lattice kernel keeps: which attempt walks in which lane, and how far it has got.
 *
 * A kernel moves all its lanes through a round of steps with no test of any kind, and then attends
 * to those that need it, one at a time. The table fills the lanes, samples the rows and reports.
 */
#ifndef ENGINE_LANE_TABLE_H
#define ENGINE_LANE_TABLE_H

#include "walk/kernels.h"
#include "walk/lanes.h"
#include "walk/lattice.h"

/* A bit for each lane. */
typedef uint64_t lane_set;

struct walk {
    fixed clock; /* in ticks */
    uint64_t moves;
    struct attempt attempt;
    struct outcome outcome;
};

/* The first member of a kernel's state. */
struct lane_table {
    struct kernel kernel;
    const struct task *task;
    lane_set busy;   /* the lanes in use */
    int width;       /* how many may be */
    uint64_t effort; /* spent in this call to `run`, in rough nanoseconds */
    uint32_t ticks_per_time;
    struct lattice lattice;
    struct lane_randoms random;
    struct deadline deadlines[PW_MAX_TIMES];
    struct walk *walks; /* one for each lane, after the kernel's state */
};

/* A kernel's state of `size` bytes, zero beyond the table, or NULL. Release it with free(). */
void *pw_lane_table_new(size_t size, const struct task *task, struct kernel kernel);

void pw_lane_table_set_clock(struct lane_table *table, uint32_t ticks_per_time);

/* Gives the lowest free lane to the queue's next attempt. Returns the lane, or -1 if none waits. */
int pw_lane_table_admit(struct lane_table *table, struct seeds *seeds);

/* Samples every row that is due. */
void pw_lane_table_sample(struct lane_table *table, int lane, const int64_t x[PW_MAX_DIMENSION],
                          uint32_t sites, bool percolating);

/* Tells the task's observer, if it has one, of a first visit `ticks` after the walk's clock. */
void pw_lane_table_observe(const struct lane_table *table, int lane, uint32_t ticks,
                           struct first_visit visit);

/* These free the lane. The first reports its attempt as ended, and the second puts it back in the
 * queue. The third is for r = 0 and a seed with no conducting neighbour. */
pw_status pw_lane_table_report(struct lane_table *table, int lane);
void pw_lane_table_give_back(struct lane_table *table, int lane);
pw_status pw_lane_table_report_lone_seed(struct lane_table *table, int lane);

/* Gives up a free lane for good. */
static inline void lane_table_narrow(struct lane_table *table) {
    table->width--;
    table->kernel.free_lanes--;
}

static inline bool lane_table_is_sampled(const struct lane_table *table, int lane) {
    return table->walks[lane].outcome.sampled == table->task->rows.row_count;
}

/* The ticks until the next row is due, up to `most`; 0 if it is. There must be a row left. */
static inline uint64_t lane_table_ticks_left(const struct lane_table *table, int lane,
                                             uint64_t most) {
    const struct walk *walk = &table->walks[lane];
    fixed due = table->deadlines[walk->outcome.sampled].ticks;
    return walk->clock >= due ? 0 : due - walk->clock < most ? (uint64_t)(due - walk->clock) : most;
}

static inline bool lane_table_row_is_due(const struct lane_table *table, int lane) {
    return !lane_table_is_sampled(table, lane) && lane_table_ticks_left(table, lane, 1) == 0;
}

/* Whether a walk ends once it has visited the whole of its cluster. */
static inline bool lane_table_drops_finite(const struct lane_table *table) {
    return table->task->plan->model.ensemble == PW_PERCOLATING;
}

/* Takes the lowest lane out of a set of them. */
static inline int next_lane(lane_set *lanes) {
    int lane = __builtin_ctzll(*lanes);
    *lanes &= *lanes - 1;
    return lane;
}

struct lane_table_calls {
    pw_status (*reserve)(struct lane_table *table); /* makes room for a round; may be NULL */
    pw_status (*start)(struct lane_table *table, int lane, const struct seeds *seeds);
    pw_status (*take_round)(struct lane_table *table);
};

/* A kernel's `run`. Inlined, so that the calls are too. */
static inline __attribute__((always_inline)) pw_status
lane_table_run(struct kernel *kernel, uint64_t effort, const struct lane_table_calls calls) {
    struct lane_table *table = (struct lane_table *)kernel;
    const struct queue *queue = table->task->queue;
    const uint64_t unfinished = queue->unfinished;
    table->effort = 0;
    for (;;) {
        pw_status status = calls.reserve ? calls.reserve(table) : PW_OK;
        /* Attempts can end as they start, so this too has to mind the effort. */
        while (status == PW_OK && kernel->free_lanes > 0 && table->effort <= effort) {
            struct seeds seeds;
            int lane = pw_lane_table_admit(table, &seeds);
            if (lane < 0)
                break;
            status = calls.start(table, lane, &seeds);
        }
        if (status == PW_OK)
            status = calls.take_round(table);
        bool starved =
            queue->unfinished < unfinished && queue_waiting(queue) < (uint64_t)kernel->free_lanes;
        if (status != PW_OK || table->effort >= effort || starved)
            return status;
    }
}

#endif
