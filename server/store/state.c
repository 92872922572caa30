/* The table of a job's states; see state.h. */
#include "store/state.h"

#include <string.h>

#define TO(state) (1u << JOB_##state)
#define TO_ANY_END (TO(SUCCEEDED) | TO(FAILED) | TO(CANCELLED))

static const struct {
    const char *name;
    unsigned successors;
} states[JOB_STATE_COUNT] = {
    /* A short job ends before it was ever stored as running. */
    [JOB_QUEUED] = {"queued", TO(QUEUED) | TO(RUNNING) | TO(PAUSED) | TO_ANY_END},
    /* A running job is queued again when it gives way to others. */
    [JOB_RUNNING] = {"running", TO(QUEUED) | TO(RUNNING) | TO(PAUSED) | TO_ANY_END},
    [JOB_PAUSED] = {"paused", TO(QUEUED) | TO(PAUSED) | TO(CANCELLED)},
    /* Only an extension revives a job that has ended. */
    [JOB_SUCCEEDED] = {"succeeded", TO(QUEUED)},
    [JOB_FAILED] = {"failed", TO(QUEUED)},
    [JOB_CANCELLED] = {"cancelled", TO(QUEUED)},
};

const char *job_state_name(enum job_state state) {
    return states[state].name;
}

bool job_state_parse(const char *name, enum job_state *state) {
    for (int i = 0; name && i < JOB_STATE_COUNT; i++) {
        if (!strcmp(name, states[i].name)) {
            *state = (enum job_state)i;
            return true;
        }
    }
    return false;
}

bool job_state_ended(enum job_state state) {
    return TO_ANY_END & (1u << state);
}

bool job_state_is_stopped(enum job_state state) {
    return (TO(PAUSED) | TO(CANCELLED) | TO(FAILED)) & (1u << state);
}

bool job_state_may_become(enum job_state from, enum job_state to) {
    return states[from].successors & (1u << to);
}
