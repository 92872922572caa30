/* The fatal-signal handler and its record; see crash.h. The handler makes only calls that are
 * safe in one, and then lets the signal take its course, core dump and all. */
#include "pool/crash.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

#include "base/file.h"
#include "pool/machine.h"

/* The record is a file of these. The same machine reads it back within moments. */
struct suspect {
    int64_t job;
    int64_t strikes;
};

static const int fatal_signals[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT};
enum { SIGNAL_COUNT = sizeof fatal_signals / sizeof *fatal_signals };

static struct sigaction earlier[SIGNAL_COUNT];
static char record_path[PATH_MAX + sizeof "/crash"];
static _Thread_local _Atomic int64_t own_job;
static _Atomic int64_t thread_jobs[MACHINE_MAX_THREADS];

void crash_note(int64_t job) {
    atomic_store(&own_job, job);
}

void crash_note_thread(int index, int64_t job) {
    crash_note(job);
    atomic_store(&thread_jobs[index], job);
}

static void write_suspect(int record, int64_t job, int strikes) {
    file_write_all(record, &(struct suspect){job, strikes}, sizeof(struct suspect));
}

static void write_bystanders(int record) {
    for (int i = 0; i < MACHINE_MAX_THREADS; i++) {
        int64_t job = atomic_load(&thread_jobs[i]);
        for (int before = 0; job != 0 && before < i; before++)
            if (atomic_load(&thread_jobs[before]) == job)
                job = 0;
        if (job != 0)
            write_suspect(record, job, 1);
    }
}

static void on_fatal_signal(int signal_number) {
    int saved_errno = errno;
    /* O_EXCL: when several threads fault at once, the first one speaks. */
    int record = open(record_path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (record >= 0) {
        int64_t job = atomic_load(&own_job);
        if (job != 0)
            write_suspect(record, job, 2);
        else
            write_bystanders(record);
        close(record);
    }
    crash_unwatch();
    raise(signal_number);
    errno = saved_errno;
}

bool crash_watch(const char *folder, void (*blame)(void *context, int64_t job, int strikes),
                 void *context) {
    snprintf(record_path, sizeof record_path, "%s/crash", folder);
    int record = open(record_path, O_RDONLY | O_CLOEXEC);
    if (record >= 0) {
        struct suspect suspect;
        while (read(record, &suspect, sizeof suspect) == sizeof suspect)
            blame(context, suspect.job, (int)suspect.strikes);
        close(record);
        unlink(record_path);
    }

    struct sigaction action = {.sa_handler = on_fatal_signal};
    sigemptyset(&action.sa_mask);
    for (int i = 0; i < SIGNAL_COUNT; i++)
        sigaction(fatal_signals[i], &action, &earlier[i]);
    return record >= 0;
}

void crash_unwatch(void) {
    for (int i = 0; i < SIGNAL_COUNT; i++)
        sigaction(fatal_signals[i], &earlier[i], NULL);
}
