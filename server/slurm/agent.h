/* The agent is the one thread that deals with Slurm and the shared folder, for all jobs.
 *
 * It works in rounds: one squeue if it is due, then for each campaign its new parts, its lost
 * tasks and one sbatch. Whatever blocks there delays only the next round. The calls below are for
 * the loop thread, and do not block.
 */
#ifndef PERCWALK_SLURM_AGENT_H
#define PERCWALK_SLURM_AGENT_H

#include "slurm/campaign.h"

struct agent;

/* NULL for want of memory or a thread. The options' strings must outlive the agent. */
struct agent *agent_start(const struct slurm_options *options);

/* Takes over a campaign, and frees it some time after its orders have ceased to be WISH_RUN. */
void agent_add(struct agent *agent, struct campaign *campaign);

/* Says that some campaign's wish has changed. */
void agent_alert(struct agent *agent);

/* Ends the thread and frees the agent. If storage holds the thread for two seconds, it is left to
 * the end of the process instead, and the result is false. */
bool agent_stop(struct agent *agent);

#endif
