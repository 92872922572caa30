#include "work/queue.h"

#include <stdlib.h>

#include "work/part.h"

/* A unit that uses up its attempts fails the job. Below threshold that takes a survival chance
 * under about 1e-3; elsewhere survival falls only as a small power of the walk time. */
enum { MOST_ATTEMPTS_TRAPPED = 20000, MOST_ATTEMPTS = 10000000 };

struct queued_chunk {
    struct queued_chunk *next;
    pw_part *part;
    uint64_t started, finished;
};

static bool is_finished(const struct queued_chunk *chunk) {
    return chunk->finished == chunk->part->chunk.count;
}

pw_status pw_queue_add(struct queue *queue, pw_chunk chunk) {
    struct queued_chunk *added = calloc(1, sizeof *added);
    if (!added)
        return PW_NO_MEMORY;
    added->part = pw_part_new(queue->plan, chunk);
    if (!added->part) {
        free(added);
        return PW_NO_MEMORY;
    }
    struct queued_chunk **link = &queue->chunks;
    while (*link)
        link = &(*link)->next;
    *link = added;
    queue->unstarted += chunk.count;
    queue->unfinished += chunk.count;
    return PW_OK;
}

/* Unlinks the oldest chunk that is, or is not, finished, and returns its part. */
static pw_part *remove_first(struct queue *queue, bool finished) {
    for (struct queued_chunk **link = &queue->chunks; *link; link = &(*link)->next) {
        struct queued_chunk *chunk = *link;
        if (is_finished(chunk) == finished) {
            pw_part *part = chunk->part;
            *link = chunk->next;
            free(chunk);
            return part;
        }
    }
    return NULL;
}

pw_part *pw_queue_take(struct queue *queue) {
    return remove_first(queue, true);
}

void pw_queue_drop(struct queue *queue) {
    for (pw_part *part; (part = remove_first(queue, false));)
        pw_part_free(part);
    queue->unstarted = queue->unfinished = 0;
    queue->retry_count = 0;
}

bool pw_queue_next(struct queue *queue, struct attempt *attempt, struct seeds *seeds) {
    if (queue->retry_count > 0) {
        *attempt = queue->retries[--queue->retry_count];
    } else if (queue->unstarted > 0) {
        struct queued_chunk *chunk = queue->chunks;
        while (chunk->started == chunk->part->chunk.count)
            chunk = chunk->next;
        *attempt = (struct attempt){chunk, chunk->part->chunk.first + chunk->started++, 0};
        queue->unstarted--;
    } else {
        return false;
    }
    uint32_t sets = queue->plan->sets;
    *seeds = pw_seeds_for(queue->plan->seed, attempt->chunk->part->chunk.stage,
                          (uint32_t)(attempt->unit % sets), attempt->unit / sets, attempt->number);
    return true;
}

pw_status pw_queue_report(struct queue *queue, struct attempt attempt,
                          const struct outcome *outcome) {
    pw_part *part = attempt.chunk->part;
    pw_part_record(part, attempt.unit, outcome);
    if (outcome->sampled == part->tally->shape.row_count) {
        attempt.chunk->finished++;
        queue->unfinished--;
        return PW_OK;
    }
    attempt.number++;
    if (attempt.number == MOST_ATTEMPTS || (attempt.number == MOST_ATTEMPTS_TRAPPED &&
                                            pw_model_regime(&queue->plan->model) == PW_TRAPPED))
        return PW_NO_SURVIVORS;
    pw_queue_return(queue, attempt);
    return PW_OK;
}

void pw_queue_return(struct queue *queue, struct attempt attempt) {
    queue->retries[queue->retry_count++] = attempt;
}
