/* Chunks of work, their parts, and what turns one into the other. Part of <percwalk.h>. */
#ifndef PERCWALK_WORKER_H
#define PERCWALK_WORKER_H

#include "plan.h"

/* ---- Chunks and parts ------------------------------------------------------------------------ */

/* A range of units. Unit u is cluster u / sets of set u % sets, so that all sets grow together. */
typedef struct pw_chunk {
    uint32_t stage; /* 0 for the measurement; trial runs in search of a walk time count from 1 */
    double walk_time;
    uint64_t first;
    uint64_t count;
} pw_chunk;

/* The tally of one chunk. While an image's axis is being solved there are also parts of no units,
 * which bring the estimate so far. No part of a solved image can be joined or saved. */
typedef struct pw_part pw_part;

pw_chunk pw_part_chunk(const pw_part *part);
void pw_part_free(pw_part *part);

/* Adds `next`, which must start where `part` ends in the same stage, to `part`. */
pw_status pw_part_join(pw_part *part, const pw_part *next);

/* Portable bytes with a checksum, marked with the stream and all of the plan that shapes a walk.
 * Parts of earlier streams load and join too, and a job that adds one up warns of it. */
pw_status pw_part_save(const pw_part *part, pw_bytes *bytes);
pw_status pw_part_load(const pw_plan *plan, const uint8_t *data, size_t size, pw_part **part);

/* ---- Workers --------------------------------------------------------------------------------- */

typedef enum pw_cpu { PW_CPU_BEST, PW_CPU_PORTABLE, PW_CPU_AVX2, PW_CPU_AVX512 } pw_cpu;

bool pw_cpu_supported(pw_cpu cpu);

/* "portable", "avx2" or "avx512"; for PW_CPU_BEST, the name of the path it stands for here. */
const char *pw_cpu_name(pw_cpu cpu);

/* The solution along one axis of an image, for `count` voxels from number `first` on. */
typedef struct pw_field_piece {
    int axis;
    uint64_t first;
    size_t count;

    /* It falls by 1 along the image, from 1 to 0 between mirrors. NaN outside the clusters that
     * cross the image along this axis. */
    const float *potential;
    /* The current density in a unit field: each voxel's components in turn. */
    const float *flux;
} pw_field_piece;

/* Takes every piece of an axis in order, before that axis's part is made. It is called within
 * pw_worker_run, from one thread at a time. False fails the worker with PW_FIELDS_LOST. */
typedef struct pw_field_sink {
    bool (*take)(void *context, const pw_field_piece *piece);
    void *context;
} pw_field_sink;

typedef struct pw_worker_options {
    pw_cpu cpu;
    size_t memory_limit;  /* bytes; near it, fewer walks run side by side */
    pw_field_sink fields; /* for a solved image, if they are wanted */
} pw_worker_options;

pw_worker_options pw_worker_options_default(void);

/* One thread's engine. It keeps dozens of units in flight, across the ends of chunks, so small
 * chunks cost nothing as long as it is kept fed. It may be set aside between calls to
 * pw_worker_run and taken up by another thread. Freeing it drops its unfinished chunks.
 *
 * An image is solved by one worker that all threads share. Once it has been fed, any number may be
 * in pw_worker_run, _idle and _appetite, while one at a time makes the other calls. Its chunks
 * must come in ascending order. */
typedef struct pw_worker pw_worker;

pw_status pw_worker_new(const pw_plan *plan, const pw_worker_options *options, pw_worker **worker);
void pw_worker_free(pw_worker *worker);

/* Queues a chunk. One from another stage than the last drops the chunks before it. */
pw_status pw_worker_feed(pw_worker *worker, pw_chunk chunk);

/* How many more units it takes to fill every lane, counting those already queued. */
uint64_t pw_worker_appetite(const pw_worker *worker);

/* Works for about `effort` nanoseconds, judged by counting work and good to a factor of a few.
 * It returns sooner if a lane needs a unit and none is queued, but always makes some headway.
 * After an error the worker can only be freed. After PW_SURPLUS, try again in a millisecond. */
pw_status pw_worker_run(pw_worker *worker, uint64_t effort);

/* A finished chunk's part, now the caller's, or NULL. */
pw_part *pw_worker_take(pw_worker *worker);

/* Whether no chunk is unfinished. */
bool pw_worker_idle(const pw_worker *worker);

/* The bytes that it holds now. */
size_t pw_worker_memory(const pw_worker *worker);

/* The same by its name in release 1, when every unit was a walk. */
#define pw_walker pw_worker
#define pw_walker_options pw_worker_options
#define pw_walker_options_default pw_worker_options_default
#define pw_walker_new pw_worker_new
#define pw_walker_free pw_worker_free
#define pw_walker_feed pw_worker_feed
#define pw_walker_appetite pw_worker_appetite
#define pw_walker_run pw_worker_run
#define pw_walker_take pw_worker_take
#define pw_walker_idle pw_worker_idle
#define pw_walker_memory pw_worker_memory

#endif
