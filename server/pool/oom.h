/* Tells a kill for want of memory from any other, and which job was to blame.
 *
 * Such a kill runs no handler, so the evidence is kept up to date in the data folder beforehand:
 * which jobs hold much memory, and the size of the process. It was for memory if the kernel's count
 * of its own kills has risen, or if the process was growing, as when a supervisor enforces a limit.
 * The large jobs then become suspects, which are to run one at a time. A job gets strikes only for
 * kills at which no other was large, one after another, and at about the same size. Any other end
 * of the daemon wipes the slate.
 */
#ifndef PERCWALK_POOL_OOM_H
#define PERCWALK_POOL_OOM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "pool/machine.h"

#define OOM_LARGE_BYTES ((size_t)16 << 20)
#define OOM_MAX_JOBS 128

/* A kill is worth four if the kernel owns to it; else three, or one if the job had stored work. */
#define OOM_STRIKE_LIMIT 12

/* What earlier kills suggest. */
struct oom_suspicion {
    int64_t jobs[OOM_MAX_JOBS];
    int64_t count;
    int64_t chief; /* the largest at the last kill */
    int64_t strikes;
    uint64_t fatal_bytes; /* the size of the process then */
    double fatal_seconds; /* that it took to get there */
};

/* The jobs that are large at present. */
struct oom_load {
    int64_t jobs[OOM_MAX_JOBS];
    int64_t count;
    int64_t largest;
    int64_t has_advanced; /* whether that one has stored any work since it was loaded */
};

/* The file's contents: without padding, so that two can be compared. */
struct oom_evidence {
    struct machine_history machine;
    uint64_t peak_bytes;
    double peak_seconds;
    int64_t is_growing;
    struct oom_load load;
    struct oom_suspicion suspicion;
};

struct oom_watch {
    struct oom_suspicion suspicion; /* the caller may clear it */
    int file;
    struct oom_evidence written;
    struct machine_history machine;
    double machine_read_at, grew_at, peak_seconds;
    uint64_t peak_bytes;
};

struct oom_suspicion oom_judge(const struct oom_evidence *evidence,
                               const struct machine_history *now);
bool oom_suspects(const struct oom_suspicion *suspicion, int64_t job);

/* Judges what the last daemon left, unless that is known to have crashed. */
void oom_watch_open(struct oom_watch *watch, const char *folder, bool crashed);

/* Call it often while jobs run, which they have done for `seconds`. */
void oom_watch_note(struct oom_watch *watch, const struct oom_load *load, double seconds);

void oom_watch_close(struct oom_watch *watch);

#endif
