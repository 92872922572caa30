/* What every lattice kernel keeps: which attempt walks in which lane, and how far it has got.
 *
 * A kernel moves all its lanes through a round of steps with no test of any kind, and then attends
 * to those that need it, one at a time. The roster fills the lanes, samples the rows and reports.
 */
#ifndef ENGINE_ROSTER_H
#define ENGINE_ROSTER_H

#include "walk/kernel.h"
#include "walk/lattice.h"

enum { ROSTER_LANES = 32 };

struct walk {
    fixed clock; /* in ticks */
    uint64_t moves;
    struct attempt attempt;
    struct outcome outcome;
};

/* The first member of a kernel's state. */
struct roster {
    struct kernel kernel;
    const struct task *task;
    uint32_t busy;   /* a bit for each lane in use */
    int width;       /* how many may be */
    uint64_t effort; /* spent in this call to `run`, in rough nanoseconds */
    uint32_t ticks_per_time;
    struct lattice lattice;
    struct lane_randoms random;
    struct deadline deadlines[PW_MAX_TIMES];
    struct walk walks[ROSTER_LANES];
};

/* A kernel's state of `size` bytes, zero beyond the roster, or NULL. Release it with free(). */
void *pw_roster_new(size_t size, const struct task *task, struct kernel kernel);

void pw_roster_set_clock(struct roster *roster, uint32_t ticks_per_time);

/* Gives the lowest free lane to the queue's next attempt. Returns the lane, or -1 if none waits. */
int pw_roster_admit(struct roster *roster, struct seeds *seeds);

/* Samples every row that is due. */
void pw_roster_sample(struct roster *roster, int lane, const int64_t x[PW_MAX_DIMENSION],
                      uint32_t sites, bool percolating);

/* Tells the task's observer, if it has one, of a first visit `ticks` after the walk's clock. */
void pw_roster_observe(const struct roster *roster, int lane, uint32_t ticks,
                       struct first_visit visit);

/* These free the lane. The first reports its attempt as ended, and the second puts it back in the
 * queue. The third is for r = 0 and a seed with no conducting neighbour. */
pw_status pw_roster_report(struct roster *roster, int lane);
void pw_roster_give_back(struct roster *roster, int lane);
pw_status pw_roster_report_lone_seed(struct roster *roster, int lane);

/* Gives up a free lane for good. */
static inline void roster_narrow(struct roster *roster) {
    roster->width--;
    roster->kernel.free_lanes--;
}

static inline bool roster_is_sampled(const struct roster *roster, int lane) {
    return roster->walks[lane].outcome.sampled == roster->task->row_count;
}

/* The ticks until the next row is due, up to `most`; 0 if it is. There must be a row left. */
static inline uint64_t roster_ticks_left(const struct roster *roster, int lane, uint64_t most) {
    const struct walk *walk = &roster->walks[lane];
    fixed due = roster->deadlines[walk->outcome.sampled].ticks;
    return walk->clock >= due ? 0 : due - walk->clock < most ? (uint64_t)(due - walk->clock) : most;
}

static inline bool roster_row_is_due(const struct roster *roster, int lane) {
    return !roster_is_sampled(roster, lane) && roster_ticks_left(roster, lane, 1) == 0;
}

/* Whether a walk ends once it has visited the whole of its cluster. */
static inline bool roster_drops_finite(const struct roster *roster) {
    return roster->task->plan->model.ensemble == PW_PERCOLATING;
}

/* Takes the lowest lane out of a set of them. */
static inline int next_lane(uint32_t *lanes) {
    int lane = __builtin_ctz(*lanes);
    *lanes &= *lanes - 1;
    return lane;
}

struct roster_calls {
    pw_status (*reserve)(struct roster *roster); /* makes room for a round; may be NULL */
    pw_status (*start)(struct roster *roster, int lane, const struct seeds *seeds);
    pw_status (*take_round)(struct roster *roster);
};

/* A kernel's `run`. Inlined, so that the calls are too. */
static inline __attribute__((always_inline)) pw_status
roster_run(struct kernel *kernel, uint64_t effort, const struct roster_calls calls) {
    struct roster *roster = (struct roster *)kernel;
    const struct queue *queue = roster->task->queue;
    const uint64_t unfinished = queue->unfinished;
    roster->effort = 0;
    for (;;) {
        pw_status status = calls.reserve ? calls.reserve(roster) : PW_OK;
        /* Attempts can end as they start, so this too has to mind the effort. */
        while (status == PW_OK && kernel->free_lanes > 0 && roster->effort <= effort) {
            struct seeds seeds;
            int lane = pw_roster_admit(roster, &seeds);
            if (lane < 0)
                break;
            status = calls.start(roster, lane, &seeds);
        }
        if (status == PW_OK)
            status = calls.take_round(roster);
        bool starved =
            queue->unfinished < unfinished && queue_waiting(queue) < (uint64_t)kernel->free_lanes;
        if (status != PW_OK || roster->effort >= effort || starved)
            return status;
    }
}

#endif
