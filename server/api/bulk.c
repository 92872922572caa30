/* Deleting or cancelling many jobs or studies in one request; see resource.h.
 *
 * One group is done at each turn of the loop, so that other clients are answered in between.
 */
#include <stdlib.h>
#include <string.h>

#include "api/resource.h"
#include "api/selection.h"
#include "base/json.h"
#include "base/log.h"

enum { LONGEST_SECONDS = 3600 };

struct place {
    size_t index;              /* in the selection's ids */
    struct ended_cursor ended; /* if it has none */
    bool finished;
};

struct bulk {
    uv_idle_t turn;
    struct call *call;
    const struct resource *resource;
    struct selection selection;
    struct place place;
    int group_size;
    json_t *done, *refused;
};

/* ---- One group ------------------------------------------------------------------------------ */

/* Sets `finished` instead if there are no more. */
static bool next_id(struct bulk *bulk, const char **id, struct problem *problem) {
    struct place *place = &bulk->place;
    if (bulk->selection.ids)
        *id = json_string_value(json_array_get(bulk->selection.ids, place->index++));
    else if (bulk->resource->next_ended(bulk->call->api->jobs, &place->ended, problem))
        *id = place->ended.id[0] ? place->ended.id : NULL;
    else
        return false;
    place->finished = !*id;
    return true;
}

static bool check_owner(const struct bulk *bulk, const char *id, struct problem *problem) {
    const char *noun = bulk->resource->noun, *wanted = bulk->selection.owner;
    struct job_status status;
    return bulk->resource->status(bulk->call->api->jobs, id, &status, problem) &&
           identity_may_change(&bulk->call->who, noun, status.owner, problem) &&
           (!wanted[0] || !strcmp(wanted, status.owner) ||
            problem_set(problem, 409, NULL, "this %s belongs to %s, not to %s", noun, status.owner,
                        wanted));
}

/* A refusal is noted, and the rest go on; only the server's own failure ends the request. */
static bool consider(struct bulk *bulk, const char *id, struct job_group *group, json_t *accepted,
                     struct problem *problem) {
    if (check_owner(bulk, id, problem) &&
        bulk->resource->add_to_group(bulk->call->api->jobs, group, id, problem))
        return json_push(accepted, json_from_text(id)) || problem_no_memory(problem);
    if (problem->status >= 500)
        return false;
    json_t *refusal = json_pack("{s:s, s:i, s:s}", "id", id, "status", problem->status, "detail",
                                problem->detail);
    return json_push(bulk->refused, refusal) || problem_no_memory(problem);
}

static bool apply(struct bulk *bulk, const struct job_group *group, const json_t *ids,
                  struct problem *problem) {
    if (!group_apply(bulk->call->api->jobs, group, problem))
        return false;
    for (size_t i = 0; i < json_array_size(ids); i++)
        resource_log(bulk->call, bulk->resource, json_string_value(json_array_get(ids, i)),
                     selection_verb(&bulk->selection));
    return true;
}

static bool do_group(struct bulk *bulk, struct problem *problem) {
    struct job_group group = {.action = bulk->selection.action};
    json_t *accepted = json_array();
    bool sound = true;
    for (int seen = 0;
         sound && !bulk->place.finished && seen < bulk->group_size && !group_is_full(&group);
         seen++) {
        const char *id = NULL;
        sound =
            next_id(bulk, &id, problem) && (!id || consider(bulk, id, &group, accepted, problem));
    }
    sound = sound && (bulk->selection.dry_run || apply(bulk, &group, accepted, problem)) &&
            (json_array_extend(bulk->done, accepted) == 0 || problem_no_memory(problem));
    json_decref(accepted);
    return sound;
}

/* A full disk may have room for the log of one deletion, though not for a group's. */
static bool do_group_or_shrink(struct bulk *bulk, struct problem *problem) {
    const struct place place = bulk->place;
    size_t refusals = json_array_size(bulk->refused);
    if (do_group(bulk, problem))
        return true;
    if (problem->status != 507 || bulk->group_size == 1)
        return false;
    bulk->group_size = 1;
    bulk->place = place;
    while (json_array_size(bulk->refused) > refusals)
        json_array_remove(bulk->refused, refusals);
    return true;
}

/* ---- The request ---------------------------------------------------------------------------- */

static void on_closed(uv_handle_t *handle) {
    free(handle->data);
}

static void release(struct bulk *bulk) {
    json_decref(bulk->selection.ids);
    json_decref(bulk->done);
    json_decref(bulk->refused);
    uv_close((uv_handle_t *)&bulk->turn, on_closed);
}

static void fail(struct bulk *bulk) {
    struct problem *problem = &bulk->call->problem;
    size_t count = json_array_size(bulk->done);
    if (count > 0 && !bulk->selection.dry_run)
        problem_set(problem, problem->status, NULL,
                    "stopped after %zu were done; the same request carries on: %s", count,
                    problem->detail);
    call_fail(bulk->call);
    release(bulk);
}

static void succeed(struct bulk *bulk) {
    call_reply_json(bulk->call, 200,
                    json_pack("{s:I, s:O, s:O}", "count", (json_int_t)json_array_size(bulk->done),
                              "ids", bulk->done, "refused", bulk->refused));
    release(bulk);
}

static void on_turn(uv_idle_t *turn) {
    struct bulk *bulk = turn->data;
    if (!do_group_or_shrink(bulk, &bulk->call->problem))
        fail(bulk);
    else if (bulk->place.finished)
        succeed(bulk);
}

static void on_interrupt(void *context, enum http_interruption why) {
    struct bulk *bulk = context;
    call_explain_interruption(bulk->call, why);
    fail(bulk);
}

static bool prepare(struct bulk *bulk, struct problem *problem) {
    const struct call *call = bulk->call;
    struct selection *selection = &bulk->selection;
    if (!selection_parse(buffer_text(&call->body), call->body.size, selection, problem))
        return false;
    const char *scope = identity_scope(&call->who);
    const char *owner = selection->owner[0] ? selection->owner : scope;
    if (scope && strcmp(owner, scope) != 0)
        return problem_set(problem, 403, "owner", "only an admin may change what %s owns", owner);
    bulk->place.ended = (struct ended_cursor){.owner = owner, .before = selection->ended_before};
    bulk->done = json_array();
    bulk->refused = json_array();
    return (bulk->done && bulk->refused) || problem_no_memory(problem);
}

void resource_bulk(struct call *call, const struct resource *resource) {
    struct bulk *bulk = malloc(sizeof *bulk);
    if (!bulk) {
        problem_no_memory(&call->problem);
        call_fail(call);
        return;
    }
    *bulk = (struct bulk){.call = call, .resource = resource, .group_size = GROUP_FULL};
    uv_idle_init(call->api->loop, &bulk->turn);
    bulk->turn.data = bulk;
    if (!prepare(bulk, &call->problem))
        fail(bulk);
    else if (http_defer(call->request, LONGEST_SECONDS, on_interrupt, bulk))
        uv_idle_start(&bulk->turn, on_turn);
    else
        release(bulk);
}
