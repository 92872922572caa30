/* Planning an array, and handing it to sbatch; see submit.h. */
#include "slurm/submit.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/random.h"

#define SAVES_PER_TIME_LIMIT 40
#define LONGEST_SAVE_SECONDS 600

static bool plan_array(struct slurm_run *run, const struct controller *controller, size_t share,
                       size_t most, struct array *array) {
    struct orders orders = mailbox_orders(&run->mailbox);
    if (orders.action != ACTION_RUN || run->given_up || clock_seconds() < run->not_before)
        return false;
    struct array_request order = {.horizon = orders.horizon,
                                  .probe = run->probe,
                                  .time_limit = 60.0 * controller->options.minutes,
                                  .share = share,
                                  .most = most};
    *array = (struct array){.walk_time = run->walk_time,
                            .save_seconds =
                                fmin(order.time_limit / SAVES_PER_TIME_LIMIT, LONGEST_SAVE_SECONDS),
                            .mebibytes = run->mebibytes};
    char id[RANDOM_ID_SIZE];
    random_id(id);
    memcpy(array->id, id, ARRAY_ID_SIZE - 1);
    return task_table_plan(&run->table, &order, array) && array->count > 0;
}

static void handle_refusal(struct slurm_run *run, const struct array *array,
                           struct attempt *attempt) {
    const char *complaint = attempt->problem.detail;
    attempt->refusal = reason_for_refusal(complaint, attempt->limit);
    if (attempt->refusal == REFUSAL_UNCLEAR) { /* a listing will show whether it went in */
        log_warning("slurm: %s: %s", run->name, complaint);
        run->last_refusal = attempt->problem;
        return;
    }
    run->table.count -= array->count;
    folder_remove_array(run->folder, array->id);

    if (attempt->refusal == REFUSAL_MEMORY && array->mebibytes > 0) {
        /* Where Slurm does not manage memory, its nodes are often on record as having 1 MB. */
        log_warning("slurm: %s: asking for no memory, since %zu MiB was refused: %s", run->name,
                    array->mebibytes, complaint);
        run->mebibytes = 0;
    } else if (attempt->refusal == REFUSAL_MEMORY || attempt->refusal == REFUSAL_FINAL ||
               (attempt->refusal == REFUSAL_ARRAY_SIZE && array->count == 1)) {
        attempt->refusal = REFUSAL_FINAL;
        slurm_run_blame_settings(run, complaint);
    }
}

struct attempt submit_array(struct slurm_run *run, const struct controller *controller,
                            size_t share, size_t most) {
    struct attempt attempt = {0};
    struct array array;
    if (!plan_array(run, controller, share, most, &array))
        return attempt;
    attempt.count = array.count;

    /* It is on record before sbatch runs, which may submit it and yet fail, or outlive us. */
    struct problem problem;
    if (!folder_write_array(run->folder, &array, &problem))
        slurm_run_count_failure(run, &problem);
    else if (task_table_add(&run->table, &array, false) &&
             !controller_submit(controller, run->name, run->folder, &array, run->image,
                                &attempt.problem))
        handle_refusal(run, &array, &attempt);
    return attempt;
}
