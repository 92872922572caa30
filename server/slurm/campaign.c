/* One job's dealings with its folder and the controller; see campaign.h. */
#include "slurm/campaign.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/random.h"

#define SAVES_PER_TIME_LIMIT 40
#define LONGEST_SAVE_SECONDS 600
#define QUOTA_WAIT_SECONDS 30
#define LOG_TAIL_SIZE 900

struct campaign *campaign_new(const char *root, const char *name, uv_async_t *bell,
                              const pw_plan *plan, struct orders orders) {
    struct campaign *campaign = calloc(1, sizeof *campaign);
    if (!campaign || asprintf(&campaign->folder, "%s/%s", root, name) < 0) {
        free(campaign);
        return NULL;
    }
    snprintf(campaign->name, sizeof campaign->name, "%s", name);
    mailbox_init(&campaign->mailbox, bell, plan, orders);
    return campaign;
}

void campaign_free(struct campaign *campaign) {
    roster_free(&campaign->roster);
    free(campaign->image);
    free(campaign->spec);
    mailbox_destroy(&campaign->mailbox);
    free(campaign->folder);
    free(campaign);
}

/* Counts a failure to deliver `unit`: it delays the next attempt, or in the end fails the job. */
static void strike(struct campaign *campaign, uint64_t unit, const char *cause) {
    if (campaign->given_up || !roster_strike(&campaign->roster, unit))
        return;
    unsigned strikes = campaign->roster.strikes;
    log_warning("slurm: %s: attempt %u of %d failed: %s", campaign->name, strikes,
                ROSTER_MAX_STRIKES, cause);
    campaign->not_before = clock_seconds() + (strikes - 1) * (strikes - 1);
    if (strikes < ROSTER_MAX_STRIKES)
        return;
    char message[MAILBOX_FAILURE_SIZE];
    snprintf(message, sizeof message, "the same work failed on Slurm %u times in a row; last: %s",
             strikes, cause);
    mailbox_post_failure(&campaign->mailbox, message);
    campaign->given_up = true;
}

static void strike_for(struct campaign *campaign, const struct problem *problem) {
    struct range missing = pw_ranges_gap(&campaign->roster.received, EVERY_UNIT);
    strike(campaign, missing.first, problem->detail);
}

/* ---- Opening and finishing ------------------------------------------------------------------ */

static bool inherit_array(void *context, const char *name, struct problem *problem) {
    struct campaign *campaign = context;
    char id[ARRAY_ID_SIZE];
    struct array array;
    struct problem unreadable;
    if (!folder_names_array(name, id))
        return true;
    if (!folder_read_array(campaign->folder, id, &array, &unreadable)) {
        log_warning("slurm: %s; its units will be submitted again", unreadable.detail);
        return true;
    }
    return roster_enlist(&campaign->roster, &array, true) || problem_no_memory(problem);
}

bool campaign_open(struct campaign *campaign) {
    if (campaign->opened || campaign->given_up || clock_seconds() < campaign->not_before)
        return campaign->opened;
    struct problem problem;
    campaign->roster.count = 0;
    campaign->opened =
        folder_prepare(campaign->folder, campaign->spec, campaign->image, &problem) &&
        folder_list(campaign->folder, inherit_array, campaign, &problem);
    if (!campaign->opened)
        strike_for(campaign, &problem);
    else if (campaign->roster.count > 0)
        log_info("slurm: %s: found %zu earlier tasks", campaign->name, campaign->roster.count);
    return campaign->opened;
}

static bool forget_array(void *folder, const char *name, struct problem *problem) {
    (void)problem;
    char id[ARRAY_ID_SIZE];
    if (folder_names_array(name, id))
        folder_remove_array(folder, id);
    return true;
}

bool campaign_finish(struct campaign *campaign) {
    struct problem problem;
    if (campaign->orders.wish == WISH_PAUSE) {
        /* An array that stays costs the next campaign a moment to find it dead, and no more. */
        folder_list(campaign->folder, forget_array, campaign->folder, &problem);
        return true;
    }
    if (folder_remove(campaign->folder, &problem))
        return true;
    log_warning("slurm: %s", problem.detail);
    return ++campaign->roster.strikes > 2 * ROSTER_MAX_STRIKES; /* then the next start sweeps it */
}

/* ---- Parts ---------------------------------------------------------------------------------- */

static void refuse(struct campaign *campaign, struct range units, const struct problem *problem) {
    struct folder_path path = folder_part(campaign->folder, units);
    problem_set(&campaign->last_refusal, 422, NULL, "the part %s was refused: %s",
                strrchr(path.text, '/') + 1, problem->detail);
    log_warning("slurm: %s: %s", campaign->name, campaign->last_refusal.detail);
    unlink(path.text);
    struct task *task = roster_holder(&campaign->roster, units.first);
    if (task)
        task->spoiled = true;
}

/* False if there is no point in going on to other parts now. */
static bool receive(struct campaign *campaign, struct range units) {
    struct roster *roster = &campaign->roster;
    struct problem problem;
    struct parcel parcel = {0};
    bool posted =
        parcel_read(folder_part(campaign->folder, units).text, &parcel, &problem) &&
        mailbox_post_parcel(&campaign->mailbox, &parcel, units, campaign->walk_time, &problem);
    double seconds = parcel.label.seconds;
    parcel_free(&parcel);

    if (!posted) {
        if (problem.status == 422 || problem.status == 413)
            refuse(campaign, units, &problem);
        else if (problem.status != 410)
            campaign->last_refusal = problem; /* it may be readable next time */
        return problem.status != 410;
    }
    roster->timed_units += (double)range_size(units);
    roster->timed_seconds += fmax(seconds, 1e-6);
    return pw_ranges_add(&roster->received, units); /* if not, the job drops the second copy */
}

void campaign_collect(struct campaign *campaign) {
    struct range *parts;
    size_t count;
    struct problem problem;
    if (!folder_list_parts(campaign->folder, &parts, &count, &problem)) {
        log_warning("slurm: %s", problem.detail);
        campaign->opened = false;
        return;
    }
    for (size_t i = 0; i < count; i++) {
        uint64_t fresh = range_size(pw_ranges_gap(&campaign->roster.received, parts[i]));
        if (fresh == range_size(parts[i])) {
            if (!receive(campaign, parts[i]))
                break;
            continue;
        }
        /* A task that ran twice leaves parts that overlap others. They cannot be counted, and must
         * not pass for done. And a requeued task goes by its files, so those stay while it may. */
        bool overlaps = fresh > 0;
        if (overlaps || (parts[i].end <= campaign->orders.saved &&
                         !roster_holder(&campaign->roster, parts[i].first))) {
            struct task *task = overlaps ? roster_holder(&campaign->roster, parts[i].first) : NULL;
            if (task)
                task->spoiled = true;
            unlink(folder_part(campaign->folder, parts[i]).text);
        }
    }
    free(parts);
}

/* ---- Tasks ---------------------------------------------------------------------------------- */

static void explain_loss(const struct campaign *campaign, const struct task *task,
                         struct buffer *cause) {
    const struct problem *refusal = &campaign->last_refusal;
    if (!task->seen && refusal->status != 0) {
        buffer_append_text(cause, refusal->detail);
        return;
    }
    buffer_append_text(cause, task->verdict);
    if (!task->failed && refusal->status != 0)
        buffer_printf(cause, "; %s", refusal->detail);
    char tail[LOG_TAIL_SIZE];
    folder_read_log(campaign->folder, task->array, task->index, tail, sizeof tail);
    if (tail[0])
        buffer_printf(cause, "; its log ends: %s", tail);
    else
        buffer_append_text(cause, "; it left no log: do the nodes share the --slurm folder?");
}

static void mourn(struct campaign *campaign, const struct task *task, uint64_t unit,
                  bool cluster_busy) {
    if (task->inherited)
        return;
    if (!task->seen && cluster_busy) {
        /* Slurm takes other tasks of ours, so this is a quota that will clear as they end. */
        campaign->not_before = clock_seconds() + QUOTA_WAIT_SECONDS;
        return;
    }
    struct buffer cause = {0};
    explain_loss(campaign, task, &cause);
    strike(campaign, unit, buffer_text(&cause));
    buffer_free(&cause);
}

/* The task with the lowest units that is lost, or that has delivered; roster->count if none. */
static size_t next_to_dismiss(const struct roster *roster, double now) {
    size_t lowest = roster->count;
    for (size_t i = 0; i < roster->count; i++) {
        const struct task *task = &roster->tasks[i];
        if (range_size(pw_ranges_gap(&roster->received, task->units)) == 0)
            return i;
        if (task_is_lost(task, now) &&
            (lowest == roster->count || task->units.first < roster->tasks[lowest].units.first))
            lowest = i;
    }
    return lowest;
}

bool campaign_judge(struct campaign *campaign, bool cluster_busy) {
    struct roster *roster = &campaign->roster;
    double now = clock_seconds();
    bool lost = false;
    for (size_t i; (i = next_to_dismiss(roster, now)) < roster->count;) {
        struct task task = roster->tasks[i];
        struct range missing = pw_ranges_gap(&roster->received, task.units);
        if (range_size(missing) > 0) {
            mourn(campaign, &task, missing.first, cluster_busy);
            lost = true;
        }
        folder_remove_log(campaign->folder, task.array, task.index);
        if (!roster_dismiss(roster, i))
            folder_remove_array(campaign->folder, task.array);
    }
    return lost;
}

bool campaign_submit(struct campaign *campaign, const struct controller *controller, size_t share,
                     size_t most) {
    struct orders orders = mailbox_orders(&campaign->mailbox);
    if (orders.wish != WISH_RUN || campaign->given_up || clock_seconds() < campaign->not_before)
        return true;
    struct roster_order order = {.horizon = orders.horizon,
                                 .probe = campaign->probe,
                                 .time_limit = 60.0 * controller->options.minutes,
                                 .share = share,
                                 .most = most};
    struct array array = {.walk_time = campaign->walk_time,
                          .save_seconds =
                              fmin(order.time_limit / SAVES_PER_TIME_LIMIT, LONGEST_SAVE_SECONDS)};
    if (!roster_plan(&campaign->roster, &order, &array) || array.count == 0)
        return true;
    char id[RANDOM_ID_SIZE];
    random_id(id);
    memcpy(array.id, id, ARRAY_ID_SIZE - 1);

    /* It is on record before sbatch runs, which may submit it and yet fail, or outlive us. */
    struct problem problem;
    if (!folder_write_array(campaign->folder, &array, &problem)) {
        strike_for(campaign, &problem);
        return true;
    }
    if (!roster_enlist(&campaign->roster, &array, false))
        return true;
    if (controller_submit(controller, campaign->name, campaign->folder, &array, campaign->image,
                          &campaign->last_refusal))
        return true;
    log_warning("slurm: %s: %s", campaign->name, campaign->last_refusal.detail);
    return false;
}
