/* The routes of /v1/jobs, but for a job's rows and its walks. On the loop's thread. */
#include "api/handlers.h"
#include "api/polls.h"
#include "api/resource.h"
#include "spec/spec.h"

static bool submit(struct call *call, const struct submission *submission,
                   struct receipt *receipt) {
    struct spec spec;
    return spec_parse(buffer_text(&call->body), call->body.size, 0, &spec, &call->problem) &&
           jobs_submit(call->api->jobs, &spec, submission, receipt, &call->problem);
}

const struct resource resource_job = {
    .noun = "job",
    .collection = "/v1/jobs",
    .status = jobs_status,
    .get = jobs_get,
    .list = jobs_list,
    .act = jobs_act,
    .rename = jobs_rename,
    .remove = jobs_delete,
    .next_ended = jobs_next_ended,
    .add_to_group = group_add_job,
    .submit = submit,
};

void api_jobs_submit(struct call *call) {
    resource_submit(call, &resource_job);
}

void api_jobs_list(struct call *call) {
    resource_list(call, &resource_job);
}

bool resource_job_ended(struct call *call) {
    return resource_ended(call, &resource_job);
}

static void answer(struct call *call) {
    resource_answer(call, &resource_job);
}

void api_jobs_get(struct call *call) {
    if (call_choose_any_format(call))
        polls_answer(call, resource_job_ended, answer);
    else
        call_fail(call);
}

void api_jobs_cancel(struct call *call) {
    resource_act(call, &resource_job, JOB_CANCEL);
}

void api_jobs_pause(struct call *call) {
    resource_act(call, &resource_job, JOB_PAUSE);
}

void api_jobs_resume(struct call *call) {
    resource_act(call, &resource_job, JOB_RESUME);
}

void api_jobs_extend(struct call *call) {
    uint64_t clusters;
    if (!resource_may_change(call, &resource_job) ||
        !spec_parse_extension(buffer_text(&call->body), call->body.size, &clusters,
                              &call->problem) ||
        !jobs_extend(call->api->jobs, call->id, clusters, &call->problem)) {
        call_fail(call);
        return;
    }
    resource_log(call, &resource_job, call->id, "extend");
    resource_reply(call, &resource_job, 200);
}

void api_jobs_rename(struct call *call) {
    resource_rename(call, &resource_job);
}

void api_jobs_delete(struct call *call) {
    resource_delete(call, &resource_job);
}

void api_jobs_bulk(struct call *call) {
    resource_bulk(call, &resource_job);
}
