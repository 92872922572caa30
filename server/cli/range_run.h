/* A range run computes a range of units and saves as it goes: the work of a shard, or of a Slurm
 * task.
 *
 * It saves soon after it starts, then at doubling intervals, and always when it ends, also after
 * a signal or a failure. For the main thread only.
 */
#ifndef PERCWALK_CLI_RANGE_RUN_H
#define PERCWALK_CLI_RANGE_RUN_H

#include "pool/batch.h"
#include "slurm/part_file.h"

struct range_run {
    const pw_plan *plan;
    struct batch_options options;
    double walk_time;
    double save_seconds; /* the longest interval */

    /* The units held, or NULL, and their cost. They may be set beforehand, to add to them, and are
     * the caller's to free afterwards. */
    pw_part *part;
    struct part_file_label label;

    /* Saves what is held. It may then call range_run_drop, so that the next save starts afresh. */
    bool (*save)(struct range_run *run, struct problem *problem);
    const char *path; /* for `save` */
};

bool range_run_compute(struct range_run *run, struct range units, struct problem *problem);

void range_run_drop(struct range_run *run);

#endif
