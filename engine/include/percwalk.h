/* libpercwalk: the Walker Diffusion Method (C. DeW. Van Siclen, "Conductivity exponents at the
 * percolation threshold", 2021). Equation numbers are that paper's.
 *
 * A plan says what to measure. A job cuts a plan into chunks, a worker turns chunks into parts,
 * and the job adds the parts up:
 *
 *     while (!pw_job_done(job)) {
 *         while (pw_worker_appetite(worker) > 0 && pw_job_next(job, 1000, &chunk))
 *             pw_worker_feed(worker, chunk);
 *         pw_worker_run(worker, 1000000);
 *         while ((part = pw_worker_take(worker)))
 *             pw_job_accept(job, part);
 *     }
 *     pw_job_result(job, &result);
 *
 * A part is a pure function of its plan and chunk, and parts add in integers. So the series and
 * the result depend on the plan and pw_stream() alone, to the last bit: not on the CPU, on how the
 * work was cut, or on the order in which it came back.
 *
 * The library has no I/O, threads, clocks or global state. Use an object from one thread at a
 * time; a sealed pw_medium may be shared freely, and the worker that solves one as worker.h says.
 * Start structs from their _default function.
 */
#ifndef PERCWALK_H
#define PERCWALK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#include "percwalk/base.h"
#include "percwalk/cost.h"
#include "percwalk/fit.h"
#include "percwalk/job.h"
#include "percwalk/medium.h"
#include "percwalk/plan.h"
#include "percwalk/result.h"
#include "percwalk/trace.h"
#include "percwalk/worker.h"

#ifdef __cplusplus
}
#endif

#endif
