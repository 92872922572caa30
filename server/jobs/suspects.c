/* The jobs that may have ended the last daemon, by a crash (pool/crash.h) or by their memory
 * (pool/oom.h): failing those that are known to, and having the rest take turns. See internal.h. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "base/clock.h"
#include "base/log.h"
#include "jobs/internal.h"
#include "pool/crash.h"

#define SAMPLE_MS 10
#define LEAST_TURN_SECONDS 1.0
#define ACQUITTAL_SECONDS 3600.0
#define LONGEST_DELAY_SECONDS 60.0

static const char CRASHED[] = "the daemon crashed again and again while it ran this job, so the "
                              "job was given up; please report this, with the job's spec";
static const char WAITING[] = "its turn among the jobs that may have used up the memory";

static bool find_unfinished(struct jobs *jobs, int64_t number, struct job_record *record) {
    struct problem problem;
    return records_find_number(jobs->store, number, record, &problem) &&
           (record->state == JOB_QUEUED || record->state == JOB_RUNNING);
}

/* `error` is NULL for a job that may carry on. */
static void store_verdict(struct jobs *jobs, struct job_record *record, const char *error) {
    struct problem problem;
    if (!lifecycle_change(jobs, record, error ? JOB_FAILED : record->state, error,
                          TRANSACTION_DURABLE, &problem))
        log_warning("cannot note that against job %s: %s", record->id, problem.detail);
}

static void blame_for_crash(void *context, int64_t number, int strikes) {
    struct job_record record;
    if (!find_unfinished(context, number, &record))
        return;
    log_warning("the last daemon crashed while it ran job %s", record.id);
    record.strikes += strikes;
    store_verdict(context, &record, record.strikes >= CRASH_STRIKE_LIMIT ? CRASHED : NULL);
}

static void blame_for_memory(struct jobs *jobs, struct oom_suspicion *suspicion) {
    struct job_record record;
    if (!find_unfinished(jobs, suspicion->chief, &record))
        return;
    uint64_t mebibytes = suspicion->fatal_bytes >> 20;
    log_warning("the last daemon was killed at %" PRIu64 " MiB, perhaps for want of memory; job %s "
                "held the most",
                mebibytes, record.id);
    if (suspicion->strikes < OOM_STRIKE_LIMIT)
        return;
    char error[400];
    snprintf(error, sizeof error,
             "the daemon was killed again and again as this job's memory took it to about %" PRIu64
             " MiB, so the job was given up; submit a smaller one, or have the operator give the "
             "daemon more memory or a --memory of %" PRIu64 "M at most, and then extend this job "
             "or submit it again",
             mebibytes, mebibytes / 2);
    store_verdict(jobs, &record, error);
    suspicion->strikes = 0;
}

void suspects_open(struct jobs *jobs, uv_loop_t *loop) {
    struct suspects *suspects = &jobs->suspects;
    struct oom_suspicion *suspicion = &suspects->watch.suspicion;
    const char *folder = store_folder(jobs->store);
    oom_watch_open(&suspects->watch, folder, crash_watch(folder, blame_for_crash, jobs));
    blame_for_memory(jobs, suspicion);

    /* Kills that come by the clock can meet a growing job at the same size too. Unlike those for
     * memory, they still come if it starts late. */
    suspects->begun_at = clock_seconds();
    if (suspicion->strikes >= OOM_STRIKE_LIMIT / 2)
        suspects->begun_at +=
            fmin(LONGEST_DELAY_SECONDS, fmax(LEAST_TURN_SECONDS, suspicion->fatal_seconds));
    suspects->turn = suspicion->chief;
    suspects->turn_seconds = fmax(LEAST_TURN_SECONDS, 2 * suspicion->fatal_seconds);
    suspects->turn_ends_at = suspects->begun_at + suspects->turn_seconds;
    uv_timer_init(loop, &suspects->timer);
    suspects->timer.data = jobs;
}

void suspects_close(struct jobs *jobs) {
    oom_watch_close(&jobs->suspects.watch);
    uv_close((uv_handle_t *)&jobs->suspects.timer, NULL);
}

/* ---- Taking turns --------------------------------------------------------------------------- */

static bool is_suspect(const struct run *run) {
    return !run->is_remote &&
           oom_suspects(&run->jobs->suspects.watch.suspicion, run->record.number);
}

bool suspects_hold_back(struct run *run, double now) {
    const struct suspects *suspects = &run->jobs->suspects;
    bool has_turn = run->record.number == suspects->turn;
    bool waits = is_suspect(run) && (!has_turn || now < suspects->begun_at);
    if (!run->is_remote && waits != (run->waiting_for[0] != '\0'))
        lifecycle_note_wait(run, waits ? WAITING : "");
    struct problem ignored; /* it is tried again */
    if (waits && !has_turn && run->record.state == JOB_RUNNING)
        lifecycle_change(run->jobs, &run->record, JOB_QUEUED, NULL, TRANSACTION_REDOABLE, &ignored);
    return waits;
}

/* Round and round by number; 0 if no other waits. */
static int64_t next_in_line(const struct jobs *jobs) {
    uint64_t turn = (uint64_t)jobs->suspects.turn, next = turn;
    for (const struct run *run = jobs->runs; run; run = run->next) {
        uint64_t number = (uint64_t)run->record.number;
        if (is_suspect(run) && number != turn && (next == turn || number - turn < next - turn))
            next = number;
    }
    return next == turn ? 0 : (int64_t)next;
}

/* A turn lasts until it has yielded something, unless others have had all the threads. */
static bool may_give_way(const struct run *run) {
    return !run->failed && !run->news.ended &&
           (run->saved_parts > 0 || (run->task && run->news.started_at == 0));
}

struct run *suspects_pass_turn(struct jobs *jobs, double now) {
    struct suspects *suspects = &jobs->suspects;
    if (now - suspects->begun_at > ACQUITTAL_SECONDS + 4 * suspects->watch.suspicion.fatal_seconds)
        suspects->watch.suspicion = (struct oom_suspicion){0};
    int64_t next = next_in_line(jobs);
    if (next == 0)
        return NULL;

    struct run *holder = jobs->runs;
    while (holder && (holder->record.number != suspects->turn || holder->is_remote))
        holder = holder->next;
    struct problem ignored;
    if (holder && (now < suspects->turn_ends_at || !may_give_way(holder) ||
                   !checkpoint_save(holder, JOB_QUEUED, TRANSACTION_REDOABLE, &ignored)))
        return NULL;
    if (holder && next < suspects->turn) /* so that a job that grows slowly is found too */
        suspects->turn_seconds *= 2;
    suspects->turn = next;
    suspects->turn_ends_at = now + suspects->turn_seconds;
    return holder;
}

/* ---- Keeping the evidence ------------------------------------------------------------------- */

static size_t memory_of(struct run *run) {
    checkpoint_gather_news(run);
    return (run->task ? run->news.memory : 0) +
           (run->image && !run->is_remote ? run->memory.image + run->memory.solver : 0);
}

static void on_sample(uv_timer_t *timer) {
    suspects_watch(timer->data);
}

void suspects_watch(struct jobs *jobs) {
    struct suspects *suspects = &jobs->suspects;
    struct oom_load load = {0};
    size_t most = 0;
    for (struct run *run = jobs->runs; run && load.count < OOM_MAX_JOBS; run = run->next) {
        size_t memory = memory_of(run);
        if (memory < OOM_LARGE_BYTES)
            continue;
        load.jobs[load.count++] = run->record.number;
        if (memory > most) {
            most = memory;
            load.largest = run->record.number;
            load.has_advanced = run->saved_parts > 0;
        }
    }
    oom_watch_note(&suspects->watch, &load, clock_seconds() - suspects->begun_at);

    bool is_computing = false;
    for (const struct run *run = jobs->runs; run && !is_computing; run = run->next)
        is_computing = !run->is_remote;
    if (is_computing)
        uv_timer_start(&suspects->timer, on_sample, SAMPLE_MS, 0);
}
