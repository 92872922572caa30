/* What a request would cost: told by /v1/estimates, and held against --max-cpu-hours before a job
 * is submitted or extended. The checks of images and the timing are done off the loop's thread. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/handlers.h"
#include "api/resource.h"
#include "media/uploads.h"
#include "spec/decode.h"
#include "spec/study.h"
#include "store/store.h"

enum { MOST_ESTIMATES = 3, PATIENCE_SECONDS = 60 };

struct inquiry {
    struct api *api;
    struct cost_machine machine;
    void (*proceed)(struct call *call); /* if the limit allows; NULL if only the cost is asked */

    bool made;
    struct estimate estimate;
    struct problem problem;

    size_t count;
    struct image_summary *summaries; /* zeroed where a job has the image of the one before */
    struct cost_job jobs[];
};

static void inquiry_free(struct inquiry *inquiry) {
    for (size_t i = 0; inquiry && i < inquiry->count; i++)
        summary_free(&inquiry->summaries[i]);
    free(inquiry ? inquiry->summaries : NULL);
    free(inquiry);
}

/* ---- Reading a request; each returns NULL with the call's problem set ----------------------- */

static struct inquiry *inquire(struct call *call, const struct spec *specs, size_t count) {
    struct api *api = call->api;
    struct inquiry *inquiry = calloc(1, sizeof *inquiry + count * sizeof *inquiry->jobs);
    if (!inquiry || !(inquiry->summaries = calloc(count, sizeof *inquiry->summaries))) {
        free(inquiry);
        problem_no_memory(&call->problem);
        return NULL;
    }
    inquiry->api = api;
    inquiry->machine = jobs_machine(api->jobs);
    inquiry->count = count;
    bool ready = true;
    for (size_t i = 0; ready && i < count; i++) {
        struct cost_job *job = &inquiry->jobs[i];
        job->spec = specs[i];
        if (i == 0 || strcmp(specs[i].medium, specs[i - 1].medium) != 0)
            ready = jobs_find_image(api->jobs, &specs[i], &inquiry->summaries[i], &call->problem);
        if (ready && specs[i].is_image)
            ready =
                uploads_path(store_folder(api->store), specs[i].medium, job->path, &call->problem);
    }
    if (ready)
        return inquiry;
    inquiry_free(inquiry);
    return NULL;
}

static struct inquiry *read_job(struct call *call) {
    struct spec spec;
    return spec_parse(buffer_text(&call->body), call->body.size, 0, &spec, &call->problem)
               ? inquire(call, &spec, 1)
               : NULL;
}

static struct inquiry *read_study(struct call *call) {
    struct study study;
    if (!study_parse(buffer_text(&call->body), call->body.size, 0, &study, &call->problem))
        return NULL;
    struct inquiry *inquiry = inquire(call, study.specs, study.count);
    study_free(&study);
    return inquiry;
}

static struct inquiry *read_either(struct call *call) {
    json_t *request = decode_object(buffer_text(&call->body), call->body.size, &call->problem);
    if (!request)
        return NULL;
    const bool is_study = spec_is_study(request);
    json_decref(request);
    return is_study ? read_study(call) : read_job(call);
}

/* Also NULL for one that asks for no new work. */
static struct inquiry *read_extension(struct call *call) {
    struct jobs *jobs = call->api->jobs;
    struct problem *problem = &call->problem;
    struct job_status status;
    struct spec spec;
    pw_progress progress;
    uint64_t clusters;
    if (!resource_may_change(call, &resource_job) ||
        !spec_parse_extension(buffer_text(&call->body), call->body.size, &clusters, problem) ||
        !jobs_status(jobs, call->id, &status, problem) ||
        !jobs_spec(jobs, call->id, &spec, &progress, problem))
        return NULL;
    const bool was_given_up = status.state == JOB_FAILED || status.state == JOB_CANCELLED;
    const uint64_t done = progress.stage == 0 ? progress.done : 0;
    if (spec_solves_image(&spec) || clusters * spec.plan.sets <= done ||
        (spec.plan.target_error == 0 && clusters < spec.plan.clusters + !was_given_up) ||
        !spec_extend(&spec, clusters, problem))
        return NULL;
    if (done > 0)
        spec.plan.walk_time = progress.walk_time;
    struct inquiry *inquiry = inquire(call, &spec, 1);
    if (inquiry) {
        inquiry->jobs[0].spent_seconds = status.cpu_seconds;
        inquiry->jobs[0].done_units = (double)done;
    }
    return inquiry;
}

/* ---- Estimating ----------------------------------------------------------------------------- */

static bool check_jobs(struct inquiry *inquiry) {
    const struct image_summary *summary = inquiry->summaries;
    for (size_t i = 0; i < inquiry->count; i++) {
        struct cost_job *job = &inquiry->jobs[i];
        summary = inquiry->summaries[i].id[0] ? &inquiry->summaries[i] : summary;
        if (!job->spec.is_stored &&
            !jobs_check(inquiry->api->jobs, &job->spec, summary, &inquiry->problem))
            return false;
        if (job->spec.is_image)
            cost_job_take_image(job, summary);
    }
    return true;
}

static bool is_far_below_limit(const struct inquiry *inquiry) {
    for (size_t i = 0; i < inquiry->count; i++)
        if (!estimate_is_needless(&inquiry->jobs[i], &inquiry->machine))
            return false;
    return true;
}

static void make_estimate(void *context, const atomic_bool *stop) {
    struct inquiry *inquiry = context;
    inquiry->made = check_jobs(inquiry) && !(inquiry->proceed && is_far_below_limit(inquiry)) &&
                    estimate_make(inquiry->jobs, inquiry->count, &inquiry->machine, stop,
                                  &inquiry->estimate, &inquiry->problem);
}

static void answer(const struct inquiry *inquiry, struct call *call) {
    if (inquiry->made) {
        call_reply_json(call, 200, estimate_to_json(&inquiry->estimate));
    } else {
        call->problem = inquiry->problem;
        call_fail(call);
    }
}

static void pass_on(const struct inquiry *inquiry, struct call *call) {
    if (!inquiry->made ||
        estimate_check_limit(&inquiry->estimate, inquiry->count, &inquiry->machine, &call->problem))
        inquiry->proceed(call);
    else
        call_fail(call);
}

static void finish(void *context, struct call *call) {
    struct inquiry *inquiry = context;
    inquiry->api->estimates -= !inquiry->proceed;
    if (call && inquiry->proceed)
        pass_on(inquiry, call);
    else if (call)
        answer(inquiry, call);
    inquiry_free(inquiry);
}

static const struct offload ESTIMATE = {make_estimate, finish};

void api_estimates_post(struct call *call) {
    struct inquiry *inquiry = read_either(call);
    if (inquiry && call->api->estimates < MOST_ESTIMATES) {
        call->api->estimates++;
        call_offload(call, PATIENCE_SECONDS, &ESTIMATE, inquiry);
        return;
    }
    if (inquiry)
        problem_set(&call->problem, 429, NULL,
                    "%d estimates are being made already; try again shortly", MOST_ESTIMATES);
    inquiry_free(inquiry);
    call_fail(call);
}

/* ---- The limit ------------------------------------------------------------------------------ */

/* A request that cannot be read is left for `proceed` to refuse. A repeated one must get the answer
 * that it had, though a second timing might fall the other way. */
static void screen(struct call *call, struct inquiry *(*read)(struct call *call),
                   void (*proceed)(struct call *call)) {
    struct jobs *jobs = call->api->jobs;
    const char *key = read == read_extension ? NULL : http_header(call->request, "Idempotency-Key");
    const bool is_limited = isfinite(jobs_machine(jobs).max_cpu_seconds) &&
                            !(key && jobs_knows_key(jobs, call->who.name, key));
    struct inquiry *inquiry = is_limited ? read(call) : NULL;
    if (!inquiry || (!inquiry->jobs[0].spec.is_image && is_far_below_limit(inquiry))) {
        inquiry_free(inquiry);
        proceed(call);
        return;
    }
    inquiry->proceed = proceed;
    call_offload(call, PATIENCE_SECONDS, &ESTIMATE, inquiry);
}

void api_estimates_screen_job(struct call *call) {
    screen(call, read_job, api_jobs_submit);
}

void api_estimates_screen_study(struct call *call) {
    screen(call, read_study, api_studies_submit);
}

void api_estimates_screen_extension(struct call *call) {
    screen(call, read_extension, api_jobs_extend);
}
