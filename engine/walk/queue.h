/* A walker's chunks, seen by its kernel as a stream of attempts.
 *
 * A unit is attempted again, each time with a new random stream, until an attempt is averaged at
 * the walk time. Which walk a unit stands for therefore never depends on which finishes first.
 */
#ifndef ENGINE_QUEUE_H
#define ENGINE_QUEUE_H

#include "tally/tally.h"
#include "walk/random.h"

struct queue;

struct attempt {
    struct queued_chunk *chunk;
    uint64_t unit;
    uint32_t number;
};

/* The next attempt to walk, and its random numbers. False if there is none. */
bool pw_queue_next(struct queue *queue, struct attempt *attempt, struct seeds *seeds);

/* Tallies an attempt that has ended, and queues the unit's next one if it needs another. */
pw_status pw_queue_report(struct queue *queue, struct attempt attempt,
                          const struct outcome *outcome);

/* Takes back an attempt that the kernel gave up unfinished, to start it afresh later. */
void pw_queue_return(struct queue *queue, struct attempt attempt);

#endif
