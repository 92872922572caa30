/* Keeps the waiting polls; see polls.h.
 *
 * A change only marks the polls of its id. They are looked at on the loop's next turn, because the
 * job service may be in the midst of something when it reports the change.
 */
#include "api/polls.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "jobs/jobs.h"

struct poll {
    struct call *call;
    bool (*ready)(struct call *call);
    void (*answer)(struct call *call);
    bool marked;
    LIST_ENTRY(poll) link;
};

struct polls {
    struct jobs *jobs;
    uv_idle_t review;
    LIST_HEAD(, poll) waiting;
    unsigned count, most;
};

static void finish(struct poll *poll) {
    LIST_REMOVE(poll, link);
    poll->call->api->polls->count--;
    poll->answer(poll->call);
    free(poll);
}

static void give_way(struct call *call) {
    problem_set(&call->problem, 429, "wait",
                "the server is full, and this poll gave way to a client that has fewer waiting; "
                "ask without wait, or later");
    call_fail(call);
}

static void displace(struct poll *poll) {
    poll->answer = give_way;
    finish(poll);
}

static void on_review(uv_idle_t *idle) {
    struct polls *polls = idle->data;
    uv_idle_stop(idle);
    for (struct poll *poll = LIST_FIRST(&polls->waiting), *next; poll; poll = next) {
        next = LIST_NEXT(poll, link);
        bool marked = poll->marked;
        poll->marked = false;
        if (marked && poll->ready(poll->call))
            finish(poll);
    }
}

static void on_change(void *context, const char *id) {
    struct polls *polls = context;
    struct poll *poll;
    LIST_FOREACH(poll, &polls->waiting, link) {
        if (!strcmp(poll->call->id, id)) {
            poll->marked = true;
            uv_idle_start(&polls->review, on_review);
        }
    }
}

static void on_interrupt(void *context, enum http_interruption why) {
    if (why == HTTP_DISPLACED)
        displace(context);
    else
        finish(context);
}

/* Whether a client with more polls than this call's has given up its newest. */
static bool make_room(struct polls *polls, const struct call *call) {
    struct share share = {0};
    struct poll *poll;
    LIST_FOREACH(poll, &polls->waiting, link) {
        share_add(&share, http_client(poll->call->request), poll);
    }
    poll = share_choose(&share, http_client(call->request));
    share_free(&share);
    if (!poll)
        return false;
    displace(poll);
    return true;
}

static void hold(const struct poll *wanted, double seconds) {
    struct call *call = wanted->call;
    struct polls *polls = call->api->polls;
    if (polls->count >= polls->most && !make_room(polls, call)) {
        problem_set(&call->problem, 429, "wait",
                    "the server has its limit of %u polls waiting; ask without wait, or later",
                    polls->most);
        call_fail(call);
        return;
    }
    struct poll *poll = malloc(sizeof *poll);
    if (!poll) {
        wanted->answer(call); /* an early answer is still a right one */
    } else if (http_defer(call->request, seconds, on_interrupt, poll)) {
        *poll = *wanted;
        LIST_INSERT_HEAD(&polls->waiting, poll, link);
        polls->count++;
    } else {
        free(poll);
    }
}

void polls_answer(struct call *call, bool (*ready)(struct call *), void (*answer)(struct call *)) {
    double seconds = 0;
    if (!query_seconds(&call->query, "wait", &seconds, &call->problem))
        call_fail(call);
    else if (seconds == 0 || ready(call))
        answer(call);
    else
        hold(&(struct poll){.call = call, .ready = ready, .answer = answer},
             fmin(seconds, POLLS_MAX_SECONDS));
}

struct polls *polls_open(uv_loop_t *loop, struct jobs *jobs, unsigned most) {
    struct polls *polls = malloc(sizeof *polls);
    if (!polls)
        return NULL;
    *polls = (struct polls){.jobs = jobs, .most = most};
    uv_idle_init(loop, &polls->review);
    polls->review.data = polls;
    jobs_listen(jobs, on_change, polls);
    return polls;
}

static void on_closed(uv_handle_t *handle) {
    free(handle->data);
}

void polls_close(struct polls *polls) {
    jobs_listen(polls->jobs, NULL, NULL);
    uv_close((uv_handle_t *)&polls->review, on_closed);
}

unsigned polls_waiting(const struct polls *polls) {
    return polls->count;
}
