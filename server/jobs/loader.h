/* Loads jobs' images off the loop, within the pool's memory budget. Call it on the loop thread,
 * but for loading_release. */
#ifndef PERCWALK_JOBS_LOADER_H
#define PERCWALK_JOBS_LOADER_H

#include <uv.h>

#include "fields/writer.h"
#include "pool/pool.h"
#include "spec/spec.h"
#include "store/records.h"

struct loader {
    struct pool *pool;
    const char *data_folder;
    uv_async_t *alarm; /* sent when a loading that is still wanted has ended */
    int busy;
};

/* An image, loaded or on its way, with the writer of its job's fields. It goes, and its memory
 * returns to the budget, with the last of those who hold it. */
struct loading;

/* Starts on the image of a job, which takes `memory`. If it has to wait for its turn or
 * for room, it succeeds and sets `*started` to NULL. */
bool loading_start(struct loader *loader, const struct job_record *job, const struct spec *spec,
                   size_t memory, struct loading **started, struct problem *problem);

const char *loading_path(const struct loading *loading);
bool loading_has_ended(const struct loading *loading);

/* Once it has ended: the image, or NULL and why not. */
const struct loaded_image *loading_result(const struct loading *loading, struct problem *problem);

/* Then also: the writer, or NULL if the job keeps no fields. */
struct fields_writer *loading_fields(const struct loading *loading);

/* A further hold, for one that has ended, and its release from any thread. */
void loading_hold(struct loading *loading);
void loading_release(void *held);

/* The starter's release, which also cuts the loading and the writing short. Safe on NULL. */
void loading_abandon(struct loading *loading);

#endif
