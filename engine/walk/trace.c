/* A picture of one walk: the kernel runs the unit again, and tells us of each first visit. */
#include <stdlib.h>

#include "model/model.h"
#include "walk/kernels.h"
#include "walk/lattice.h"
#include "work/part.h"

enum { SLICE_EFFORT = 100000 };

/* The first visits of the latest attempt. */
struct log {
    struct first_visit *visits;
    size_t count, capacity;
    bool overflowed;
};

static void observe(void *context, const struct first_visit *visit) {
    struct log *log = context;
    if (log->overflowed)
        return;
    if (visit->parent == 0)
        log->count = 0;
    log->overflowed = log->count == log->capacity;
    if (!log->overflowed)
        log->visits[log->count++] = *visit;
}

static pw_status replay(const pw_plan *plan, pw_chunk chunk, uint64_t effort, struct log *log,
                        bool *complete) {
    struct queue queue = {.plan = plan};
    struct task task = {.plan = plan,
                        .memory_limit = pw_worker_options_default().memory_limit,
                        .queue = &queue,
                        .observe = observe,
                        .context = log};
    task.rows = pw_walk_rows(&plan->model, plan->walk_time);
    struct kernel *kernel = pw_walk_kernel_new(&task, PW_CPU_BEST);
    if (!kernel)
        return PW_NO_MEMORY;
    pw_status status = pw_queue_add(&queue, chunk);
    for (uint64_t spent = 0;
         status == PW_OK && queue.unfinished > 0 && !log->overflowed && spent <= effort;
         spent += SLICE_EFFORT)
        status = kernel->run(kernel, SLICE_EFFORT);
    *complete = queue.unfinished == 0 && !log->overflowed;
    kernel->destroy(kernel);
    pw_part_free(pw_queue_take(&queue));
    pw_queue_drop(&queue);
    return status;
}

struct place {
    uint32_t id;
    size_t index;
};

static int by_id(const void *a, const void *b) {
    uint32_t left = ((const struct place *)a)->id, right = ((const struct place *)b)->id;
    return (left > right) - (left < right);
}

/* A site lies one step from its parent, which was visited before it. */
static pw_visit *place_visits(const pw_model *model, const struct log *log) {
    pw_visit *visits = calloc(log->count + 1, sizeof *visits);
    struct place *places = calloc(log->count + 1, sizeof *places);
    if (!visits || !places) {
        free(places);
        free(visits);
        return NULL;
    }
    for (size_t i = 0; i < log->count; i++)
        places[i] = (struct place){log->visits[i].id, i};
    qsort(places, log->count, sizeof *places, by_id);

    struct lattice lattice;
    pw_lattice_init(&lattice, model);
    for (size_t i = 1; i < log->count; i++) {
        const struct first_visit *visit = &log->visits[i];
        const struct place *parent = bsearch(&(struct place){.id = visit->parent}, places,
                                             log->count, sizeof *places, by_id);
        for (int axis = 0; axis < lattice.dimension; axis++)
            visits[i].x[axis] =
                visits[parent->index].x[axis] + lattice.delta[visit->direction][axis];
        visits[i].time = visit->time;
    }
    free(places);
    return visits;
}

pw_status pw_trace_walk(const pw_plan *plan, uint64_t unit, size_t most_sites, uint64_t effort,
                        pw_trace *trace) {
    pw_chunk chunk = {.walk_time = plan->walk_time, .first = unit, .count = 1};
    if (!pw_plan_check(plan, NULL) || !pw_model_has_clusters(&plan->model) ||
        !pw_chunk_fits(plan, chunk) || most_sites == 0)
        return PW_INVALID;
    struct log log = {.visits = calloc(most_sites, sizeof *log.visits), .capacity = most_sites};
    if (!log.visits)
        return PW_NO_MEMORY;

    bool complete = false;
    pw_status status = replay(plan, chunk, effort, &log, &complete);
    pw_visit *visits = status == PW_OK ? place_visits(&plan->model, &log) : NULL;
    if (visits) {
        double last = visits[log.count ? log.count - 1 : 0].time;
        *trace = (pw_trace){visits, log.count, complete ? plan->walk_time : last, complete};
    } else if (status == PW_OK) {
        status = PW_NO_MEMORY;
    }
    free(log.visits);
    return status;
}
