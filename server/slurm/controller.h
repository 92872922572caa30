/* What the daemon asks of Slurm's controller, through sbatch, squeue and scancel.
 *
 * Their arguments come from the operator's options and from names that the daemon drew, never from
 * a spec. The calls block until a deadline, or until `stop` is set.
 */
#ifndef PERCWALK_SLURM_CONTROLLER_H
#define PERCWALK_SLURM_CONTROLLER_H

#include <stdatomic.h>

#include "base/buffer.h"
#include "slurm/folder.h"
#include "slurm/slurm.h"

#define CONTROLLER_MAX_CANCELS 256
#define CONTROLLER_ID_SIZE 32

struct controller {
    struct slurm_options options; /* with the program and an absolute folder filled in */
    atomic_bool stop;
};

enum squeue_state {
    SQUEUE_PENDING,
    SQUEUE_BLOCKED, /* pending for a reason that waiting will not mend */
    SQUEUE_HELD,    /* requeued, and held until a person releases it */
    SQUEUE_RUNNING,
    SQUEUE_COMPLETED,
    SQUEUE_FAILED
};

/* A task as squeue shows it. The strings point into the listing. */
struct squeue_row {
    const char *owner; /* the `name` that it was submitted under; "" if it cannot be ours */
    const char *array; /* the id of its struct array */
    unsigned index;
    const char *slurm_id; /* of the array */
    enum squeue_state state;
    const char *state_text, *reason;
    int exit_status, signal; /* of a task that has ended; the signal is 0 if it exited */
};

/* Whether the operator's flags say how much memory a task gets. */
bool controller_has_memory_flag(const struct slurm_options *options);

/* Submits an array that has been written to `folder`, as the Slurm job "NAME-ID". A failure does
 * not prove that it was not submitted: look for it in the next listing. */
bool controller_submit(const struct controller *controller, const char *name, const char *folder,
                       const struct array *array, bool has_image, struct problem *problem);

/* Lists this user's jobs and tasks, also those that have just ended. */
bool controller_list(const struct controller *controller, struct buffer *listing,
                     struct problem *problem);

/* Takes the next task from a listing, which it cuts up. False at the end. */
bool controller_next_row(char **listing, struct squeue_row *row);

/* Arrays and tasks to cancel with one command. Start from {0}. */
struct cancellation {
    size_t count;
    char ids[CONTROLLER_MAX_CANCELS][CONTROLLER_ID_SIZE];
};

/* Adds a task, or its whole array. What does not fit must wait for the next listing. */
void cancellation_add(struct cancellation *cancellation, const struct squeue_row *row,
                      bool whole_array);

bool controller_cancel(const struct controller *controller, const struct cancellation *cancellation,
                       struct problem *problem);

#endif
