/* A job's states, and the changes between them that are allowed. Safe on any thread. */
#ifndef PERCWALK_STORE_STATE_H
#define PERCWALK_STORE_STATE_H

#include <stdbool.h>

enum job_state {
    JOB_QUEUED,
    JOB_RUNNING,
    JOB_PAUSED,
    JOB_SUCCEEDED,
    JOB_FAILED,
    JOB_CANCELLED,
    JOB_STATE_COUNT
};

const char *job_state_name(enum job_state state);
bool job_state_parse(const char *name, enum job_state *state);
bool job_state_ended(enum job_state state);

/* Paused, cancelled or failed: it does not run, though it has work left. */
bool job_state_is_stopped(enum job_state state);

/* Staying in a state is allowed only until the job has ended. */
bool job_state_may_become(enum job_state from, enum job_state to);

#endif
