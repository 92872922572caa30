/* The inside of the worker that solves an image: it turns the multigrid solver's axes into parts.
 *
 * The functions are those of pw_worker, and threads may share them as percwalk/worker.h says.
 */
#ifndef ENGINE_AXIS_WORKER_H
#define ENGINE_AXIS_WORKER_H

#include "percwalk.h"

struct axis_worker;

/* NULL for no memory. The plan must outlive it. */
struct axis_worker *pw_axis_worker_new(const pw_plan *plan, const pw_worker_options *options);
void pw_axis_worker_free(struct axis_worker *worker);

pw_status pw_axis_worker_feed(struct axis_worker *worker, pw_chunk chunk);
pw_status pw_axis_worker_run(struct axis_worker *worker, uint64_t effort);
pw_part *pw_axis_worker_take(struct axis_worker *worker);
bool pw_axis_worker_idle(const struct axis_worker *worker);
size_t pw_axis_worker_memory(const struct axis_worker *worker);

#endif
