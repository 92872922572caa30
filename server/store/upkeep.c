/* The check and the sweep that follow a start; see upkeep.h. The sweep comes second because a
 * damaged database might disown a file that is wanted. */
#include "store/upkeep.h"

#include <fcntl.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/log.h"
#include "fields/stored.h"
#include "media/uploads.h"
#include "store/internal.h"
#include "store/media.h"
#include "store/records.h"

#define TICK_MS 50
#define FILES_A_TICK 500
#define CHECK_RETRY_SECONDS 10.0

/* In doubt a file stays, here and in the next. */
static bool is_stray_upload(struct store *store, const char *name) {
    struct problem problem;
    if (!uploads_is_id(name))
        return uploads_is_abandoned(name);
    return !store_media_get(store, name, NULL, NULL, &problem) && problem.status == 404;
}

static bool is_stray_field(struct store *store, const char *name) {
    char job[RANDOM_ID_SIZE];
    struct job_record record;
    struct problem problem;
    if (!fields_find_job(name, job))
        return fields_is_abandoned(name);
    return !records_find(store, job, &record, &problem) && problem.status == 404;
}

static const struct {
    const char *name;
    bool (*is_stray)(struct store *store, const char *name);
} folders[] = {{UPLOADS_FOLDER, is_stray_upload}, {FIELDS_FOLDER, is_stray_field}};
enum { FOLDER_COUNT = sizeof folders / sizeof *folders };

static DIR *open_folder(const struct store *store, const char *name) {
    int descriptor = file_open_in(store->folder, name, O_RDONLY | O_DIRECTORY);
    DIR *folder = descriptor >= 0 ? fdopendir(descriptor) : NULL;
    if (!folder && descriptor >= 0)
        close(descriptor);
    return folder;
}

static void leave_folder(struct upkeep *upkeep) {
    if (upkeep->sweeping)
        closedir(upkeep->sweeping);
    upkeep->sweeping = NULL;
    upkeep->swept++;
}

/* Returns whether there is more to do, as does the next. */
static bool sweep(struct upkeep *upkeep) {
    for (int i = 0; i < FILES_A_TICK && upkeep->swept < FOLDER_COUNT; i++) {
        if (!upkeep->sweeping)
            upkeep->sweeping = open_folder(upkeep->store, folders[upkeep->swept].name);
        const struct dirent *entry = upkeep->sweeping ? readdir(upkeep->sweeping) : NULL;
        if (!entry)
            leave_folder(upkeep);
        else if (folders[upkeep->swept].is_stray(upkeep->store, entry->d_name))
            unlinkat(dirfd(upkeep->sweeping), entry->d_name, 0);
    }
    return upkeep->swept < FOLDER_COUNT;
}

/* A check gives way when the disk is full, and is begun again. */
static bool check(struct upkeep *upkeep) {
    struct store *store = upkeep->store;
    struct problem problem;
    if (store->check && check_has_ended(store)) {
        check_finish(store);
        transaction_settle(store);
    } else if (!store->check && !store->checked && clock_seconds() >= upkeep->check_at) {
        upkeep->check_at = clock_seconds() + CHECK_RETRY_SECONDS;
        if (!check_start(store, &problem))
            log_warning("cannot check the database yet: %s", problem.detail);
    }
    return !store->checked;
}

static void on_tick(uv_timer_t *timer) {
    struct upkeep *upkeep = timer->data;
    if (!check(upkeep) && (store_damage(upkeep->store) || !sweep(upkeep)))
        uv_timer_stop(timer);
}

void upkeep_start(struct upkeep *upkeep, uv_loop_t *loop, struct store *store) {
    *upkeep = (struct upkeep){.store = store};
    uv_timer_init(loop, &upkeep->timer);
    upkeep->timer.data = upkeep;
    if (!store->checked || sweep(upkeep))
        uv_timer_start(&upkeep->timer, on_tick, TICK_MS, TICK_MS);
}

void upkeep_stop(struct upkeep *upkeep) {
    check_finish(upkeep->store);
    leave_folder(upkeep);
    uv_close((uv_handle_t *)&upkeep->timer, NULL);
}
