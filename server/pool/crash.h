/* Tells a crash from a kill, and which job was to blame.
 *
 * Threads note which job they are working on. On a fatal signal a handler writes that down in the
 * data folder, and the next daemon reads it. A kill writes nothing, and is for oom.h to judge.
 * Signal handlers belong to the whole process, and so does this state.
 */
#ifndef PERCWALK_POOL_CRASH_H
#define PERCWALK_POOL_CRASH_H

#include <stdbool.h>
#include <stdint.h>

/* The job that the faulting thread was working on gets two strikes. If there was none, each job
 * that was being computed gets one. */
#define CRASH_STRIKE_LIMIT 6

/* The calling thread now works on the job with this number; 0 for none. */
void crash_note(int64_t job);

/* The same for the pool's thread number `index`. */
void crash_note_thread(int index, int64_t job);

/* Calls `blame` for each job that the last daemon's crash counts against, then starts watching.
 * Returns whether there was a crash. */
bool crash_watch(const char *folder, void (*blame)(void *context, int64_t job, int strikes),
                 void *context);

/* Puts the earlier handlers back. */
void crash_unwatch(void);

#endif
