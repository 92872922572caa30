/* The ledger of a plan. Part of <percwalk.h>. */
#ifndef PERCWALK_JOB_H
#define PERCWALK_JOB_H

#include "result.h"
#include "worker.h"

/* The ledger of one plan: it hands out chunks, adds parts up in order, and decides the walk time
 * and when to stop. It takes each decision at a count fixed by the plan. */
typedef struct pw_job pw_job;

/* PW_NO_SURVIVORS at once where p and the walk time show that the job would never end. */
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

/* A walk on an image that conducts along no axis is done from the start, with a result but no
 * units. */
bool pw_job_done(const pw_job *job);

typedef struct pw_progress {
    uint32_t stage;   /* as in pw_chunk */
    double walk_time; /* of that stage */
    uint64_t done;    /* units of that stage added up so far, with no gap */
    uint64_t total;   /* units that it needs; with target_error, a forecast */
} pw_progress;

pw_progress pw_job_progress(const pw_job *job);

/* The share of the work from this stage on that is done, from 0 to 1. It also moves within an
 * image's axis. In a trial it is a forecast, and the search may yet need longer walks. */
double pw_job_share(const pw_job *job);

/* Moves up to `most` of the series rows made since the last call into `rows`; returns how many. */
size_t pw_job_take_rows(pw_job *job, pw_series_row *rows, size_t most);

/* Ends each set's series at its present count, for a job that is given up before it is done. */
pw_status pw_job_close_series(pw_job *job);

/* The estimate so far. False while there are no data, and during trial stages. */
bool pw_job_result(const pw_job *job, pw_result *result);

/* The same or, during the search for a walk time, the latest trial's, marked `provisional`. */
bool pw_job_latest_result(const pw_job *job, pw_result *result);

/* All that has been added up with no gap, as portable bytes. Take the series rows first. */
pw_status pw_job_save(const pw_job *job, pw_bytes *bytes);

/* Carries on from saved bytes, also ones from an earlier release or stream. To extend a job, load
 * it with a plan that has more clusters and no target_error; fewer than it has is PW_INVALID. */
pw_status pw_job_load(const pw_plan *plan, const uint8_t *data, size_t size, pw_job **job);

#endif
