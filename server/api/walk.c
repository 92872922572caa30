/* A picture of one of a job's walks: the sites that it visited, and when it first did.
 *
 * Nothing is stored for this. The walk is replayed from the job's seed, off the loop's thread,
 * with bounds on its sites, its work and how many are replayed at once.
 */
#include <stdlib.h>

#include "api/handlers.h"
#include "base/number.h"
#include "jobs/jobs.h"
#include "spec/spec.h"

enum { DEFAULT_SITES = 20000, MOST_SITES = 200000, MOST_REPLAYS = 3, REPLAY_SECONDS = 60 };

#define EFFORT UINT64_C(500000000) /* nanoseconds, roughly */

struct replay {
    struct api *api;
    struct spec spec;
    uint64_t set, cluster; /* from 1 */
    uint64_t most_sites;
    pw_status status;
    struct buffer text;
};

/* ---- On a pool thread ----------------------------------------------------------------------- */

/* These arrays have up to a million numbers: too many to make a JSON value of each. */
static void write_visits(struct buffer *text, const pw_trace *trace, int dimension) {
    buffer_append_text(text, "\"coordinates\":[");
    for (int axis = 0; axis < dimension; axis++) {
        buffer_append_text(text, axis ? ",[" : "[");
        for (size_t i = 0; i < trace->count; i++)
            buffer_printf(text, "%s%d", i ? "," : "", (int)trace->visits[i].x[axis]);
        buffer_append_char(text, ']');
    }
    buffer_append_text(text, "],\"first_visit\":[");
    for (size_t i = 0; i < trace->count; i++)
        buffer_printf(text, "%s%s", i ? "," : "", number_format(trace->visits[i].time).text);
    buffer_append_char(text, ']');
}

static void write_trace(struct replay *replay, const pw_trace *trace) {
    static const char *const LATTICES[] = {[PW_HYPERCUBIC] = "hypercubic",
                                           [PW_TRIANGULAR] = "triangular",
                                           [PW_SIERPINSKI] = "sierpinski"};
    const pw_plan *plan = &replay->spec.plan;
    buffer_printf(&replay->text,
                  "{\"set\":%llu,\"cluster\":%llu,\"dimension\":%d,\"lattice\":\"%s\","
                  "\"walk_time\":%s,\"time\":%s,\"complete\":%s,\"sites\":%zu,",
                  (unsigned long long)replay->set, (unsigned long long)replay->cluster,
                  plan->model.dimension, LATTICES[plan->model.lattice],
                  number_format(plan->walk_time).text, number_format(trace->time).text,
                  trace->complete ? "true" : "false", trace->count);
    write_visits(&replay->text, trace, plan->model.dimension);
    buffer_append_char(&replay->text, '}');
}

static void replay_walk(void *context, const atomic_bool *stop) {
    struct replay *replay = context;
    const pw_plan *plan = &replay->spec.plan;
    uint64_t unit = (replay->cluster - 1) * plan->sets + replay->set - 1;
    pw_trace trace;
    replay->status = pw_trace_walk(plan, unit, (size_t)replay->most_sites, EFFORT, &trace);
    if (replay->status != PW_OK)
        return;
    if (!atomic_load(stop))
        write_trace(replay, &trace);
    free(trace.visits);
}

/* ---- On the loop's thread ------------------------------------------------------------------- */

static void finish_replay(void *context, struct call *call) {
    struct replay *replay = context;
    replay->api->replays--;
    if (call && replay->status == PW_OK) {
        call_reply_json_text(call, 200, &replay->text);
    } else if (call) {
        problem_from_engine(&call->problem, replay->status);
        call_fail(call);
    }
    buffer_free(&replay->text);
    free(replay);
}

static bool read_plan(struct call *call, struct spec *spec) {
    pw_progress progress;
    if (!jobs_spec(call->api->jobs, call->id, spec, &progress, &call->problem))
        return false;
    if (spec->plan.method != PW_WALK)
        return problem_set(&call->problem, 409, NULL,
                           "this job solves, and has no walks; for a picture of one, submit a job "
                           "with \"method\": \"walk\"");
    if (spec->is_image || spec->plan.model.r != 0)
        return problem_set(&call->problem, 409, NULL,
                           "only the walks of lattice jobs with r = 0 have a picture");
    if (spec->plan.walk_time != PW_AUTO)
        return true;
    if (progress.stage != 0 || !(progress.walk_time > 0))
        return problem_set(&call->problem, 409, NULL,
                           "the job has not found its walk time yet; ask again when it has");
    spec->plan.walk_time = progress.walk_time;
    return true;
}

static bool read_choice(struct call *call, struct replay *replay) {
    const pw_plan *plan = &replay->spec.plan;
    const struct query *query = &call->query;
    uint64_t clusters = plan->clusters ? plan->clusters : PW_MAX_CLUSTERS;
    return query_count(query, "set", 1, plan->sets, &replay->set, &call->problem) &&
           query_count(query, "cluster", 1, clusters, &replay->cluster, &call->problem) &&
           query_count(query, "sites", 1, MOST_SITES, &replay->most_sites, &call->problem);
}

static bool prepare(struct call *call, struct replay *replay) {
    if (!replay)
        return problem_no_memory(&call->problem);
    *replay =
        (struct replay){.api = call->api, .set = 1, .cluster = 1, .most_sites = DEFAULT_SITES};
    return read_plan(call, &replay->spec) && read_choice(call, replay);
}

/* If not, it has replied. A walk never changes, so it has only one version. */
static bool must_replay(struct call *call) {
    if (call_reply_known(call, 0))
        return false;
    if (call->api->replays < MOST_REPLAYS)
        return true;
    problem_set(&call->problem, 429, NULL, "%d walks are being replayed already; try again shortly",
                MOST_REPLAYS);
    call_fail(call);
    return false;
}

void api_walk_get(struct call *call) {
    static const struct offload REPLAY = {replay_walk, finish_replay};
    struct replay *replay = malloc(sizeof *replay);
    if (!prepare(call, replay)) {
        call_fail(call);
    } else if (must_replay(call)) {
        call->api->replays++;
        call_offload(call, REPLAY_SECONDS, &REPLAY, replay);
        return;
    }
    free(replay);
}
