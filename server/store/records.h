/* The rows of jobs and studies: finding, adding, changing and deleting them.
 *
 * An unknown id is a 404. Calls that write belong inside a transaction.
 */
#ifndef PERCWALK_STORE_RECORDS_H
#define PERCWALK_STORE_RECORDS_H

#include "base/random.h"
#include "spec/study.h"
#include "store/listing.h"
#include "store/state.h"
#include "store/store.h"

/* A plain value: all of a job's row but its texts. A time of 0 and a NaN are NULL. */
struct job_record {
    int64_t number;
    char id[RANDOM_ID_SIZE];
    char owner[JOB_OWNER_SIZE];
    char study[RANDOM_ID_SIZE]; /* "" for none */
    enum job_state state;
    int64_t version;
    int64_t started_ms, finished_ms;
    pw_progress progress;
    double eta_seconds, cpu_seconds;
    uint64_t last_seq;
    int strikes;
};

bool records_find(struct store *store, const char *id, struct job_record *record,
                  struct problem *problem);
bool records_find_number(struct store *store, int64_t number, struct job_record *record,
                         struct problem *problem);

/* Adds a queued job. `study` may be NULL. */
bool records_add(struct store *store, const char *id, const char *owner, const char *study,
                 const struct spec *spec, struct problem *problem);

/* Writes all that can change, and brings the job's study up to date. `error` may be NULL. */
bool records_update(struct store *store, const struct job_record *record, const char *error,
                    struct problem *problem);

bool records_read_spec(struct store *store, int64_t number, struct spec *spec,
                       struct problem *problem);
bool records_write_spec(struct store *store, int64_t number, const struct spec *spec,
                        struct problem *problem);

/* Its results, checkpoint, series and idempotency key go with it. */
bool records_delete(struct store *store, int64_t number, struct problem *problem);

/* The second reads the owner's part of an index. */
bool records_count(struct store *store, uint64_t counts[JOB_STATE_COUNT], struct problem *problem);
bool records_count_unended(struct store *store, const char *owner, uint64_t *count,
                           struct problem *problem);

struct study_record {
    char owner[JOB_OWNER_SIZE];
    enum job_state state;
    int64_t version;
};

bool records_find_study(struct store *store, const char *id, struct study_record *record,
                        struct problem *problem);

/* Adds the study alone; its jobs follow. */
bool records_add_study(struct store *store, const char *id, const char *owner,
                       const struct study *study, struct problem *problem);

/* The numbers of its jobs, in the order of its values. */
bool records_study_jobs(struct store *store, const char *id, int64_t numbers[STUDY_MAX_JOBS],
                        size_t *count, struct problem *problem);

/* Raises its version. */
bool records_touch_study(struct store *store, const char *id, struct problem *problem);

/* Its jobs go with it. */
bool records_delete_study(struct store *store, const char *id, struct problem *problem);

/* These move the cursor on by one. A study's jobs are passed over. */
bool records_next_ended(struct store *store, struct ended_cursor *cursor, struct problem *problem);
bool records_next_ended_study(struct store *store, struct ended_cursor *cursor,
                              struct problem *problem);

/* The 404 for a job's or a study's id, where `kind` says which. */
bool records_not_found(const char *kind, const char *id, struct problem *problem);

#endif
