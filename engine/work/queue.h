/* A worker's chunks, seen by its kernel as a stream of attempts.
 *
 * A unit is attempted again, each time with a new random stream, until an attempt is averaged at
 * the walk time. Which walk a unit stands for therefore never depends on which finishes first.
 */
#ifndef ENGINE_QUEUE_H
#define ENGINE_QUEUE_H

#include "base/random.h"
#include "tally/tally.h"

enum { MAX_LANES = 128 }; /* units that a kernel may have in flight */

struct attempt {
    struct queued_chunk *chunk;
    uint64_t unit;
    uint32_t number;
};

/* Start from {.plan = plan}. */
struct queue {
    const pw_plan *plan;
    struct queued_chunk *chunks; /* oldest first; finished ones stay until they are taken */
    uint64_t unstarted;          /* units */
    uint64_t unfinished;

    /* Retries go before new units, so there are never more of them than a kernel has lanes. */
    struct attempt retries[MAX_LANES];
    int retry_count;
};

pw_status pw_queue_add(struct queue *queue, pw_chunk chunk);

/* The part of a finished chunk, or NULL. */
pw_part *pw_queue_take(struct queue *queue);

/* Drops the unfinished chunks. No kernel may still hold an attempt. */
void pw_queue_drop(struct queue *queue);

/* The next attempt to make, and its random numbers. False if there is none. */
bool pw_queue_next(struct queue *queue, struct attempt *attempt, struct seeds *seeds);

/* Tallies an attempt that has ended, and queues the unit's next one if it needs another. */
pw_status pw_queue_report(struct queue *queue, struct attempt attempt,
                          const struct outcome *outcome);

/* Takes back an attempt that the kernel gave up unfinished, to start it afresh later. */
void pw_queue_return(struct queue *queue, struct attempt attempt);

static inline uint64_t queue_waiting(const struct queue *queue) {
    return queue->unstarted + (uint64_t)queue->retry_count;
}

#endif
