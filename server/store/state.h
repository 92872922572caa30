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

#endif
