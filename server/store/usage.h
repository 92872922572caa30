/* CPU time and disk by owner. The database keeps the totals up to date by itself, but for the files
 * of fields, which it cannot see. */
#ifndef PERCWALK_STORE_USAGE_H
#define PERCWALK_STORE_USAGE_H

#include "store/listing.h"
#include "store/store.h"

struct usage {
    char owner[JOB_OWNER_SIZE];
    int64_t jobs;           /* stored now */
    double cpu_seconds;     /* ever, so it never falls */
    int64_t database_bytes; /* an estimate */
    int64_t media_bytes, field_bytes;
};

struct usage_list {
    struct usage *rows; /* by owner; release them with free() */
    size_t count;
};

/* Of one owner, or for NULL of all. One who has never stored anything has no row. */
bool usage_read(struct store *store, const char *owner, struct usage_list *list,
                struct problem *problem);

/* Within a transaction: what all of a job's fields now take. */
bool usage_note_fields(struct store *store, int64_t job, uint64_t bytes, struct problem *problem);

#endif
