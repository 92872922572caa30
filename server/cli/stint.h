/* A stint walks a range of units and saves as it goes: the work of a shard, or of a Slurm task.
 *
 * It saves soon after it starts, then at doubling intervals, and always when it ends, also after
 * a signal or a failure. For the main thread only.
 */
#ifndef PERCWALK_CLI_STINT_H
#define PERCWALK_CLI_STINT_H

#include "jobs/batch.h"
#include "slurm/parcel.h"

struct stint {
    const pw_plan *plan;
    struct batch_options options;
    double walk_time;
    double save_seconds; /* the longest interval */

    /* The walks held, or NULL, and their cost. They may be set beforehand, to add to them, and are
     * the caller's to free afterwards. */
    pw_part *part;
    struct parcel_label label;

    /* Saves what is held. It may then call stint_drop, so that the next save starts afresh. */
    bool (*save)(struct stint *stint, struct problem *problem);
    const char *path; /* for `save` */
};

bool stint_walk(struct stint *stint, struct range units, struct problem *problem);

void stint_drop(struct stint *stint);

#endif
