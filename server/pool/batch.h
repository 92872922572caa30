/* Work done on the spot, with no daemon, by the same thread pool that the daemon uses.
 *
 * These calls block. Their callbacks run on the calling thread.
 */
#ifndef PERCWALK_POOL_BATCH_H
#define PERCWALK_POOL_BATCH_H

#include <percwalk.h>
#include <stdatomic.h>

struct batch_options {
    int threads;             /* 0 for machine_threads() */
    pw_cpu cpu;              /* which kernels to use */
    size_t memory;           /* for all the workers together; 0 for machine_memory_budget() */
    const atomic_bool *stop; /* if given, work ends with PW_STOPPED soon after this is set */
    pw_field_sink fields;    /* as in pw_worker_options */
    double *cpu_seconds;     /* if given, kept up to date with the CPU time spent on units */

    /* If given, it follows each batch_tick, with the same context. The threads work on meanwhile,
     * so it may write files. */
    void (*after_tick)(void *context);
};

/* Called ten times a second, and once at the end however that came. The threads cannot touch the
 * ledger meanwhile, so be brief: read its progress, take its rows. */
typedef void (*batch_tick)(void *context, pw_job *ledger);

/* Runs a ledger of `plan` until it is done. It stays the caller's, and after PW_STOPPED or a
 * failure holds what was added up until then. `tick` may be NULL. */
pw_status batch_run_job(const pw_plan *plan, pw_job *ledger, const struct batch_options *options,
                        batch_tick tick, void *context);

/* Takes over a part. Anything but PW_OK ends the work with that status. */
typedef pw_status (*batch_sink)(void *context, pw_part *part);

/* Computes the units of `range`. About ten times a second, and at the end however that came, it
 * passes on what is finished: in order, with no gap, and in parts that never straddle a
 * pw_plan_chunk_end. The threads work on meanwhile, so `sink` may write files. */
pw_status batch_run_range(const pw_plan *plan, pw_chunk range, const struct batch_options *options,
                          batch_sink sink, void *context);

#endif
