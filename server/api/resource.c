/* Submitting, reading, listing, changing and deleting, for jobs and studies alike. */
#include "api/resource.h"

#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/convert.h"
#include "base/json.h"
#include "base/log.h"
#include "base/words.h"
#include "report/source.h"
#include "spec/decode.h"
#include "spec/name.h"

enum { LONGEST_KEY = 255, DIGEST_SIZE = 16 };

/* ---- Submitting ----------------------------------------------------------------------------- */

static bool check_key(const char *key, struct problem *problem) {
    size_t length = 0;
    while (key[length] >= ' ' && key[length] <= '~')
        length++;
    return (length > 0 && length <= LONGEST_KEY && !key[length]) ||
           problem_set(problem, 400, "Idempotency-Key",
                       "Idempotency-Key must be 1 to %d printable ASCII characters, such as a UUID",
                       LONGEST_KEY);
}

/* A digest of what the body says, so that a retry may order its keys or space them otherwise.
 * These are stored: the recipe must not change. */
static bool take_fingerprint(struct call *call, char fingerprint[2 * DIGEST_SIZE + 1]) {
    json_t *object = decode_object(buffer_text(&call->body), call->body.size, &call->problem);
    if (!object)
        return false;
    char *text = json_dumps(object, JSON_COMPACT | JSON_SORT_KEYS);
    json_decref(object);
    if (!text)
        return problem_no_memory(&call->problem);

    unsigned char digest[DIGEST_SIZE];
    crypto_generichash(digest, sizeof digest, (unsigned char *)text, strlen(text), NULL, 0);
    sodium_bin2hex(fingerprint, 2 * DIGEST_SIZE + 1, digest, sizeof digest);
    free(text);
    return true;
}

void resource_submit(struct call *call, const struct resource *resource) {
    const char *key = http_header(call->request, "Idempotency-Key");
    char fingerprint[2 * DIGEST_SIZE + 1];
    const struct submission submission = {call->who.name, key, key ? fingerprint : NULL};
    struct receipt receipt;
    if ((key && !(check_key(key, &call->problem) && take_fingerprint(call, fingerprint))) ||
        !resource->submit(call, &submission, &receipt)) {
        call_fail(call);
        return;
    }
    snprintf(call->id, sizeof call->id, "%s", receipt.id);
    call_set_location(call, resource->collection, call->id);
    if (receipt.repeated)
        http_set_header(call->request, "Idempotent-Replayed", "true");
    resource_reply(call, resource, 201);
}

/* ---- Reading -------------------------------------------------------------------------------- */

bool resource_ended(struct call *call, const struct resource *resource) {
    struct job_status status;
    return !resource->status(call->api->jobs, call->id, &status, &call->problem) ||
           job_state_ended(status.state);
}

bool resource_modified(struct call *call, const struct resource *resource) {
    struct job_status status;
    if (resource->status(call->api->jobs, call->id, &status, &call->problem))
        return !call_reply_known(call, status.version);
    call_fail(call);
    return false;
}

void resource_reply(struct call *call, const struct resource *resource, int status) {
    struct buffer text = {0};
    call_reply_or_fail(call, resource->get(call->api->jobs, call->id, &text, &call->problem),
                       status, &text);
}

void resource_answer(struct call *call, const struct resource *resource) {
    struct buffer text = {0};
    if (resource_modified(call, resource))
        convert_reply(call, resource->get(call->api->jobs, call->id, &text, &call->problem), &text);
}

json_t *resource_job_source(struct call *call) {
    struct buffer text = {0};
    bool found = jobs_get(call->api->jobs, call->id, &text, &call->problem);
    json_t *job = found ? json_read_text(text.data) : NULL;
    json_t *source = job ? source_of(job) : NULL;
    if (found && !source)
        problem_no_memory(&call->problem);
    json_decref(job);
    buffer_free(&text);
    return source;
}

static bool read_states(struct call *call, unsigned *states) {
    const char *list = query_text(&call->query, "state");
    for (struct word word; words_next(&list, &word);) {
        enum job_state state = 0;
        while (state < JOB_STATE_COUNT && !word_is(word, job_state_name(state)))
            state++;
        if (state == JOB_STATE_COUNT)
            return problem_set(&call->problem, 400, "state",
                               "state must be queued, running, paused, succeeded, failed or "
                               "cancelled, or several of them between commas, not \"%.*s\"",
                               word.length < 60 ? (int)word.length : 60, word.text);
        *states |= 1u << state;
    }
    return true;
}

void resource_list(struct call *call, const struct resource *resource) {
    struct listing listing = {.owner = query_text(&call->query, "owner"),
                              .name = query_text(&call->query, "name"),
                              .search = query_text(&call->query, "search"),
                              .study = query_text(&call->query, "study"),
                              .after = query_text(&call->query, "after")};
    size_t size;
    if (!call_choose_any_format(call) || !read_states(call, &listing.states) ||
        !query_time(&call->query, "ended_before", &listing.ended_before, &call->problem) ||
        !call_page_size(call, &size)) {
        call_fail(call);
        return;
    }
    listing.limit = (int)size;
    /* The cache keeps no headers, and the other formats have their cursor in one. */
    if (call->format == CALL_JSON && call_reply_known(call, jobs_version(call->api->jobs)))
        return;
    struct buffer text = {0};
    convert_reply(call, resource->list(call->api->jobs, &listing, &text, &call->problem), &text);
}

/* ---- Changing ------------------------------------------------------------------------------- */

bool resource_may_change(struct call *call, const struct resource *resource) {
    struct job_status status;
    return resource->status(call->api->jobs, call->id, &status, &call->problem) &&
           identity_may_change(&call->who, resource->noun, status.owner, &call->problem);
}

void resource_log(const struct call *call, const struct resource *resource, const char *id,
                  const char *verb) {
    log_info("%s %s: %s, asked by %s", resource->noun, id, verb, call->who.name);
}

void resource_act(struct call *call, const struct resource *resource, enum job_action action) {
    static const char *const VERBS[] = {
        [JOB_CANCEL] = "cancel", [JOB_PAUSE] = "pause", [JOB_RESUME] = "resume"};
    if (!resource_may_change(call, resource) ||
        !resource->act(call->api->jobs, call->id, action, &call->problem)) {
        call_fail(call);
        return;
    }
    resource_log(call, resource, call->id, VERBS[action]);
    resource_reply(call, resource, 200);
}

void resource_rename(struct call *call, const struct resource *resource) {
    char name[SPEC_NAME_SIZE];
    if (!resource_may_change(call, resource) ||
        !name_parse(buffer_text(&call->body), call->body.size, name, &call->problem) ||
        !resource->rename(call->api->jobs, call->id, name, &call->problem)) {
        call_fail(call);
        return;
    }
    resource_log(call, resource, call->id, "rename");
    resource_reply(call, resource, 200);
}

void resource_delete(struct call *call, const struct resource *resource) {
    if (!resource_may_change(call, resource) ||
        !resource->remove(call->api->jobs, call->id, &call->problem)) {
        call_fail(call);
        return;
    }
    resource_log(call, resource, call->id, "delete");
    call_reply_empty(call);
}
