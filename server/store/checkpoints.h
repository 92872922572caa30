/* What a job has yielded: its checkpoint, result, times and series; and its executor's note.
 * Jobs are named by number. Calls that write belong inside a transaction. */
#ifndef PERCWALK_STORE_CHECKPOINTS_H
#define PERCWALK_STORE_CHECKPOINTS_H

#include <jansson.h>
#include <percwalk.h>

#include "store/store.h"

struct checkpoint {
    pw_bytes ledger;
    char *result, *times;      /* JSON text; NULL while there are no data */
    const pw_series_row *rows; /* those that are not stored yet */
    size_t row_count;
};

/* Also marks the job as this engine's. */
bool checkpoints_write(struct store *store, int64_t job, const struct checkpoint *checkpoint,
                       struct problem *problem);

/* The ledger as last checkpointed, or a new one. */
pw_job *checkpoints_load_ledger(struct store *store, int64_t job, const pw_plan *plan,
                                struct problem *problem);

/* [] while there are none. */
json_t *checkpoints_read_times(struct store *store, int64_t job, struct problem *problem);

/* Calls `visit` for the rows after seq `after`, ascending, until it returns false. */
bool checkpoints_read_series(struct store *store, int64_t job, uint64_t after,
                             bool (*visit)(void *context, const pw_series_row *row), void *context,
                             struct problem *problem);

/* Deletes all that a job has yielded, in small transactions of its own. */
bool checkpoints_discard(struct store *store, int64_t job, struct problem *problem);

/* NULL is no note. One that was read is the caller's, to free(). */
bool checkpoints_write_note(struct store *store, int64_t job, const char *note,
                            struct problem *problem);
bool checkpoints_read_note(struct store *store, int64_t job, char **note, struct problem *problem);

#endif
