/* Runs a call's slow work on libuv's pool, and keeps the two apart: the work outlives a client
 * that hangs up, and a server that stops need not wait for it to reply. */
#include <stdlib.h>

#include "api/call.h"

enum { MOST_OFFLOADS = 256 };

struct task {
    uv_work_t work;
    struct api *api;
    struct call *call; /* NULL once it has been replied to */
    const struct offload *offload;
    void *context;
    atomic_bool stop;
};

static void on_work(uv_work_t *work) {
    struct task *task = work->data;
    task->offload->work(task->context, &task->stop);
}

static void on_done(uv_work_t *work, int status) {
    (void)status; /* it is only ever cancelled along with its call */
    struct task *task = work->data;
    task->api->offloads--;
    task->offload->done(task->context, task->call);
    free(task);
}

void call_explain_interruption(struct call *call, enum http_interruption why) {
    const char *cause = why == HTTP_STOPPING    ? "the server is stopping"
                        : why == HTTP_DISPLACED ? "the server is full"
                                                : "the request took too long";
    problem_set(&call->problem, 503, NULL, "%s; try again later", cause);
}

static void on_interrupt(void *context, enum http_interruption why) {
    struct task *task = context;
    atomic_store(&task->stop, true);
    uv_cancel((uv_req_t *)&task->work);
    call_explain_interruption(task->call, why);
    call_fail(task->call);
    task->call = NULL;
}

/* NULL if the call has been refused. */
static struct task *admit(struct call *call, double seconds) {
    struct task *task = NULL;
    if (call->api->offloads >= MOST_OFFLOADS)
        problem_set(&call->problem, 429, NULL, "the server is busy; try again shortly");
    else if (!(task = calloc(1, sizeof *task)))
        problem_no_memory(&call->problem);

    if (!task)
        call_fail(call);
    else if (http_defer(call->request, seconds, on_interrupt, task))
        return task;
    free(task);
    return NULL;
}

void call_offload(struct call *call, double seconds, const struct offload *offload, void *context) {
    struct task *task = admit(call, seconds);
    if (!task) {
        offload->done(context, NULL);
        return;
    }
    task->work.data = task;
    task->api = call->api;
    task->call = call;
    task->offload = offload;
    task->context = context;
    atomic_init(&task->stop, false);
    call->api->offloads++;
    uv_queue_work(call->api->loop, &task->work, on_work, on_done);
}
