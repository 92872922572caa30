/* Images are loaded on libuv's work threads; see loader.h. */
#include "jobs/loader.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "fields/stored.h"
#include "media/uploads.h"
#include "pool/crash.h"

/* libuv has four work threads, and uploads need them too. */
#define MOST_AT_ONCE 2

struct loading {
    uv_work_t work;
    struct loader *loader;
    int64_t job;
    size_t memory;
    atomic_int holders;
    atomic_bool abandoned;
    bool ended;

    /* The work thread's until it has ended. */
    char path[PATH_MAX];
    struct image_setup setup;
    struct loaded_image loaded;
    char fields_of[RANDOM_ID_SIZE]; /* the job's id if it keeps them, or "" */
    struct fields_writer *fields;
    bool succeeded;
    struct problem problem;
};

static bool is_abandoned(void *context) {
    struct loading *loading = context;
    return atomic_load(&loading->abandoned);
}

static bool prepare_fields(struct loading *loading) {
    struct fields_target target;
    if (!fields_prepare(loading->loader->data_folder, loading->fields_of, &target,
                        &loading->problem))
        return false;
    loading->fields = fields_writer_new(&target, &loading->loaded.shape);
    return loading->fields || problem_no_memory(&loading->problem);
}

static void load(uv_work_t *work) {
    struct loading *loading = work->data;
    crash_note(loading->job);
    loading->succeeded = image_load(&(struct image_source){.path = loading->path}, &loading->setup,
                                    &(struct image_stop){is_abandoned, loading}, &loading->loaded,
                                    &loading->problem) &&
                         (!loading->fields_of[0] || prepare_fields(loading));
    crash_note(0);
}

static void after_load(uv_work_t *work, int status) {
    (void)status;
    struct loading *loading = work->data;
    loading->ended = true;
    loading->loader->busy--;
    if (!is_abandoned(loading))
        uv_async_send(loading->loader->alarm);
    loading_release(loading);
}

bool loading_start(struct loader *loader, const struct job_record *job, const struct spec *spec,
                   size_t memory, struct loading **started, struct problem *problem) {
    *started = NULL;
    if (loader->busy == MOST_AT_ONCE || !pool_reserve(loader->pool, memory))
        return true;
    struct loading *loading = calloc(1, sizeof *loading);
    if (!loading) {
        pool_unreserve(loader->pool, memory);
        return problem_no_memory(problem);
    }
    loading->work.data = loading;
    loading->loader = loader;
    loading->job = job->number;
    if (spec->keeps_fields)
        memcpy(loading->fields_of, job->id, sizeof loading->fields_of);
    loading->memory = memory;
    loading->setup = spec->setup;
    atomic_init(&loading->holders, 1);
    if (!uploads_path(loader->data_folder, spec->medium, loading->path, problem)) {
        loading_release(loading);
        return false;
    }
    loading_hold(loading);
    loader->busy++;
    uv_queue_work(loader->alarm->loop, &loading->work, load, after_load);
    *started = loading;
    return true;
}

const char *loading_path(const struct loading *loading) {
    return loading->path;
}

bool loading_has_ended(const struct loading *loading) {
    return loading->ended;
}

const struct loaded_image *loading_result(const struct loading *loading, struct problem *problem) {
    if (loading->succeeded)
        return &loading->loaded;
    *problem = loading->problem;
    return NULL;
}

struct fields_writer *loading_fields(const struct loading *loading) {
    return loading->fields;
}

void loading_hold(struct loading *loading) {
    atomic_fetch_add(&loading->holders, 1);
}

void loading_release(void *held) {
    struct loading *loading = held;
    if (atomic_fetch_sub(&loading->holders, 1) > 1)
        return;
    fields_writer_free(loading->fields);
    image_unload(&loading->loaded);
    pool_unreserve(loading->loader->pool, loading->memory);
    free(loading);
}

void loading_abandon(struct loading *loading) {
    if (!loading)
        return;
    atomic_store(&loading->abandoned, true);
    if (loading->ended)
        fields_writer_abandon(loading->fields);
    loading_release(loading);
}
