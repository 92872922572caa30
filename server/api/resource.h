/* What the routes of jobs and of studies have in common. On the loop's thread. */
#ifndef PERCWALK_API_RESOURCE_H
#define PERCWALK_API_RESOURCE_H

#include "api/call.h"
#include "jobs/group.h"

/* Jobs or studies: a name, and that half of the job service. */
struct resource {
    const char *noun;
    const char *collection; /* the path */
    bool (*status)(struct jobs *, const char *id, struct job_status *, struct problem *);
    bool (*get)(struct jobs *, const char *id, struct buffer *, struct problem *);
    bool (*list)(struct jobs *, const struct listing *, struct buffer *, struct problem *);
    bool (*act)(struct jobs *, const char *id, enum job_action, struct problem *);
    bool (*rename)(struct jobs *, const char *id, const char *name, struct problem *);
    bool (*remove)(struct jobs *, const char *id, struct problem *);
    bool (*next_ended)(struct jobs *, struct ended_cursor *, struct problem *);
    bool (*add_to_group)(struct jobs *, struct job_group *, const char *id, struct problem *);

    /* Parses the call's body and submits it. */
    bool (*submit)(struct call *, const struct submission *, struct receipt *);
};

extern const struct resource resource_job;

/* Whether a poll for the end is over: it has ended, or it cannot be read. */
bool resource_ended(struct call *call, const struct resource *resource);
bool resource_job_ended(struct call *call);

/* The record of report/source.h for the call's job. NULL sets the call's problem. */
json_t *resource_job_source(struct call *call);

/* Whether the call still needs its body. If not, it has had a known reply or an error. */
bool resource_modified(struct call *call, const struct resource *resource);

/* Whether the caller is its owner or an admin. */
bool resource_may_change(struct call *call, const struct resource *resource);

/* Logs who did what. */
void resource_log(const struct call *call, const struct resource *resource, const char *id,
                  const char *verb);

/* These reply. A submission honours Idempotency-Key. */
void resource_submit(struct call *call, const struct resource *resource);
void resource_reply(struct call *call, const struct resource *resource, int status);
void resource_answer(struct call *call, const struct resource *resource); /* in call->format */
void resource_list(struct call *call, const struct resource *resource);
void resource_act(struct call *call, const struct resource *resource, enum job_action action);
void resource_rename(struct call *call, const struct resource *resource);
void resource_delete(struct call *call, const struct resource *resource);
void resource_bulk(struct call *call, const struct resource *resource);

#endif
