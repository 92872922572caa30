/* The queue: the jobs that are queued or running, as the scheduler looks through them. Each call
 * costs the same however many there are. */
#ifndef PERCWALK_STORE_QUEUE_H
#define PERCWALK_STORE_QUEUE_H

#include "spec/spec.h"
#include "store/listing.h"
#include "store/store.h"

struct queue_entry {
    int64_t number;
    int priority;
    double cpu_seconds;
};

/* Both put the highest priority first. */
enum queue_order {
    QUEUE_OLDEST,
    QUEUE_LEAST_SERVED /* and among equals, the newest */
};

/* As it is stored. */
const char *queue_executor_name(enum spec_executor executor);

/* The first owner after `after`, or the very first for NULL, who has jobs for an executor. */
bool queue_next_owner(struct store *store, enum spec_executor executor, const char *after,
                      char owner[JOB_OWNER_SIZE], bool *found, struct problem *problem);

/* Up to `*count` of an owner's jobs; then `*count` is how many there were. */
bool queue_peek(struct store *store, enum spec_executor executor, const char *owner,
                enum queue_order order, struct queue_entry *entries, size_t *count,
                struct problem *problem);

/* The first job after number `after` that is stored as running, or 0. */
bool queue_next_running(struct store *store, int64_t after, int64_t *number,
                        struct problem *problem);

#endif
