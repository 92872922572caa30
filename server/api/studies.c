/* The routes of /v1/studies. On the loop's thread. */
#include "api/handlers.h"
#include "api/polls.h"
#include "api/resource.h"
#include "base/json.h"
#include "spec/study.h"

static bool submit(struct call *call, const struct submission *submission,
                   struct receipt *receipt) {
    struct study study;
    if (!study_parse(buffer_text(&call->body), call->body.size, 0, &study, &call->problem))
        return false;
    bool submitted = studies_submit(call->api->jobs, &study, submission, receipt, &call->problem);
    study_free(&study);
    return submitted;
}

static bool get_text(struct jobs *jobs, const char *id, struct buffer *out,
                     struct problem *problem) {
    json_t *document = studies_get(jobs, id, problem);
    if (!document)
        return false;
    bool written = json_write(out, document, JSON_LAYOUT_COMPACT);
    json_decref(document);
    return written || problem_no_memory(problem);
}

static const struct resource STUDY = {
    .noun = "study",
    .collection = "/v1/studies",
    .status = studies_status,
    .get = get_text,
    .list = studies_list,
    .act = studies_act,
    .rename = studies_rename,
    .remove = studies_delete,
    .next_ended = studies_next_ended,
    .add_to_group = group_add_study,
    .submit = submit,
};

void api_studies_submit(struct call *call) {
    resource_submit(call, &STUDY);
}

void api_studies_list(struct call *call) {
    resource_list(call, &STUDY);
}

static bool ended(struct call *call) {
    return resource_ended(call, &STUDY);
}

static void answer_study(struct call *call) {
    resource_answer(call, &STUDY);
}

static void answer_table(struct call *call) {
    if (!resource_modified(call, &STUDY))
        return;
    json_t *document = studies_get(call->api->jobs, call->id, &call->problem);
    if (document)
        call_reply_json(call, 200, json_incref(json_object_get(document, "table")));
    else
        call_fail(call);
    json_decref(document);
}

void api_studies_get(struct call *call) {
    if (call_choose_any_format(call))
        polls_answer(call, ended, answer_study);
    else
        call_fail(call);
}

/* A study's CSV is its table's. */
void api_studies_table(struct call *call) {
    if (call_choose_format(call))
        polls_answer(call, ended, call->format == CALL_CSV ? answer_study : answer_table);
    else
        call_fail(call);
}

void api_studies_cancel(struct call *call) {
    resource_act(call, &STUDY, JOB_CANCEL);
}

void api_studies_pause(struct call *call) {
    resource_act(call, &STUDY, JOB_PAUSE);
}

void api_studies_resume(struct call *call) {
    resource_act(call, &STUDY, JOB_RESUME);
}

void api_studies_rename(struct call *call) {
    resource_rename(call, &STUDY);
}

void api_studies_delete(struct call *call) {
    resource_delete(call, &STUDY);
}

void api_studies_bulk(struct call *call) {
    resource_bulk(call, &STUDY);
}
