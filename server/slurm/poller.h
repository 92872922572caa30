/* The poller is the one thread that deals with Slurm and the shared folder, for all jobs.
 *
 * It works in rounds: one squeue if it is due, then for each run its new parts, its lost
 * tasks and one sbatch. Whatever blocks there delays only the next round. The calls below are for
 * the loop thread, and do not block.
 */
#ifndef PERCWALK_SLURM_POLLER_H
#define PERCWALK_SLURM_POLLER_H

#include "slurm/run.h"

struct poller;

/* NULL for want of memory or a thread. The options' strings must outlive the poller. */
struct poller *poller_start(const struct slurm_options *options);

/* Takes over a run, and frees it some time after its orders have ceased to be ACTION_RUN. */
void poller_add(struct poller *poller, struct slurm_run *run);

/* Says that some run's action has changed. */
void poller_alert(struct poller *poller);

/* Ends the thread and frees the poller. If storage holds the thread for two seconds, it is left to
 * the end of the process instead, and the result is false. */
bool poller_stop(struct poller *poller);

#endif
