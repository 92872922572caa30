/* The evidence of a kill, and its reading; see oom.h. The file is overwritten in place and never
 * synced, so it costs little, works on a full disk, and says nothing after a power cut. */
#include "pool/oom.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>
#include <uv.h>

#include "base/clock.h"
#include "base/file.h"

/* The process is growing for so long after it has passed its greatest size by so much. */
#define GROWING_SECONDS 0.5
#define GROWTH_BYTES (256 << 10)

#define SAME_SIZE_RATIO 1.5
#define MACHINE_SECONDS 1.0

bool oom_suspects(const struct oom_suspicion *suspicion, int64_t job) {
    for (int64_t i = 0; i < suspicion->count; i++)
        if (suspicion->jobs[i] == job)
            return true;
    return false;
}

static void add_suspects(struct oom_suspicion *suspicion, const int64_t *jobs, int64_t count) {
    for (int64_t i = 0; i < count && i < OOM_MAX_JOBS && suspicion->count < OOM_MAX_JOBS; i++)
        if (!oom_suspects(suspicion, jobs[i]))
            suspicion->jobs[suspicion->count++] = jobs[i];
}

static bool are_alike(uint64_t a, uint64_t b) {
    return (double)a <= SAME_SIZE_RATIO * (double)b && (double)b <= SAME_SIZE_RATIO * (double)a;
}

struct oom_suspicion oom_judge(const struct oom_evidence *evidence,
                               const struct machine_history *now) {
    const struct oom_load *load = &evidence->load;
    const struct oom_suspicion *before = &evidence->suspicion;
    bool by_kernel = now->oom_kills > evidence->machine.oom_kills;
    if (load->count <= 0 || memcmp(now->boot, evidence->machine.boot, sizeof now->boot) != 0 ||
        !(by_kernel || evidence->is_growing))
        return (struct oom_suspicion){0};

    struct oom_suspicion after = {.chief = load->largest,
                                  .fatal_bytes = evidence->peak_bytes,
                                  .fatal_seconds = evidence->peak_seconds};
    add_suspects(&after, load->jobs, load->count);
    add_suspects(&after, before->jobs, before->count);
    if (load->count > 1)
        return after;
    after.strikes = by_kernel ? 4 : load->has_advanced ? 1 : 3;
    if (after.chief == before->chief && are_alike(after.fatal_bytes, before->fatal_bytes))
        after.strikes += before->strikes;
    return after;
}

static void write_evidence(struct oom_watch *watch, const struct oom_evidence *evidence) {
    if (pwrite(watch->file, evidence, sizeof *evidence, 0) == sizeof *evidence)
        watch->written = *evidence;
}

void oom_watch_open(struct oom_watch *watch, const char *folder, bool crashed) {
    *watch = (struct oom_watch){.file = file_open_in(folder, "memory", O_RDWR | O_CREAT)};
    struct oom_evidence left;
    if (!crashed && pread(watch->file, &left, sizeof left, 0) == sizeof left &&
        left.load.count > 0) {
        watch->machine = machine_history();
        watch->suspicion = oom_judge(&left, &watch->machine);
    }
    write_evidence(watch, &(struct oom_evidence){0});
}

static void measure(struct oom_watch *watch, double seconds, struct oom_evidence *evidence) {
    double now = clock_seconds();
    size_t resident;
    if (uv_resident_set_memory(&resident) == 0 && resident >= watch->peak_bytes + GROWTH_BYTES) {
        watch->peak_bytes = resident;
        watch->peak_seconds = seconds;
        watch->grew_at = now;
    }
    if (now - watch->machine_read_at >= MACHINE_SECONDS) {
        watch->machine = machine_history();
        watch->machine_read_at = now;
    }
    evidence->machine = watch->machine;
    evidence->peak_bytes = watch->peak_bytes;
    evidence->peak_seconds = watch->peak_seconds;
    evidence->is_growing = now - watch->grew_at < GROWING_SECONDS;
}

void oom_watch_note(struct oom_watch *watch, const struct oom_load *load, double seconds) {
    struct oom_evidence evidence = {0};
    if (load->count > 0) {
        measure(watch, seconds, &evidence);
        evidence.load = *load;
        evidence.suspicion = watch->suspicion;
    }
    if (memcmp((const char *)&evidence, (const char *)&watch->written, sizeof evidence) != 0)
        write_evidence(watch, &evidence);
}

void oom_watch_close(struct oom_watch *watch) {
    oom_watch_note(watch, &(struct oom_load){0}, 0);
    if (watch->file >= 0)
        close(watch->file);
}
