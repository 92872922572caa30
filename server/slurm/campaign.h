/* A campaign is one stretch of one job's life on the cluster, from a start to the stop after it.
 *
 * It remembers nothing that its folder does not hold, so a restart, a resumption and an extension
 * each simply begin a new campaign in the same folder. The files say what is done; Slurm is asked
 * only who is alive. The loop thread makes a campaign and afterwards uses only its mailbox; the
 * rest is the agent's, and blocks.
 */
#ifndef PERCWALK_SLURM_CAMPAIGN_H
#define PERCWALK_SLURM_CAMPAIGN_H

#include "slurm/controller.h"
#include "slurm/mailbox.h"
#include "slurm/roster.h"

#define CAMPAIGN_NAME_SIZE 64

struct campaign {
    struct campaign *next;
    struct mailbox mailbox;

    /* Fixed before the agent sees it. */
    char name[CAMPAIGN_NAME_SIZE]; /* of its folder; the names of its arrays start with it */
    char *folder;
    char *spec;  /* JSON text; NULL if the campaign is only there to stop an earlier one's tasks */
    char *image; /* the stored image's path, or NULL */
    double walk_time;
    uint64_t probe; /* as in roster_order */

    struct orders orders; /* as they stood when the agent's round began */
    struct roster roster;
    bool opened, waiting, begun, given_up;
    size_t alive;                /* tasks that Slurm last listed as not ended */
    double not_before;           /* no submission until then */
    struct problem last_refusal; /* of a part or a submission; status 0 for none */
};

/* NULL for no memory. */
struct campaign *campaign_new(const char *root, const char *name, uv_async_t *bell,
                              const pw_plan *plan, struct orders orders);
void campaign_free(struct campaign *campaign);

/* Makes the folder, or takes over the arrays in it. Returns whether the campaign is open. */
bool campaign_open(struct campaign *campaign);

/* Posts the parts that are new, and removes those that are no longer needed. */
void campaign_collect(struct campaign *campaign);

/* Dismisses the tasks that have delivered or are lost, and returns whether any was lost. After too
 * many failures it fails the job. `cluster_busy` says that some task of this daemon is alive. */
bool campaign_judge(struct campaign *campaign, bool cluster_busy);

/* Submits up to `most` more tasks as one array. False if sbatch failed. */
bool campaign_submit(struct campaign *campaign, const struct controller *controller, size_t share,
                     size_t most);

/* Leaves the folder as the orders want it, once no task is alive. False if that must be retried. */
bool campaign_finish(struct campaign *campaign);

#endif
