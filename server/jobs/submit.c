/* Taking in jobs and studies; see jobs.h. Each is stored, with its idempotency key, in one synced
 * transaction before its receipt is given. */
#include <inttypes.h>
#include <string.h>

#include "base/log.h"
#include "jobs/internal.h"
#include "store/keys.h"
#include "store/media.h"

bool jobs_find_image(struct jobs *jobs, const struct spec *spec, struct image_summary *summary,
                     struct problem *problem) {
    *summary = (struct image_summary){0};
    if (!spec->is_image || store_media_summary(jobs->store, spec->medium, summary, problem))
        return true;
    if (problem->status == 404)
        problem_set(problem, 422, "medium",
                    "there is no medium with the id \"%s\"; upload the image to /v1/media first",
                    spec->medium);
    return false;
}

static bool complete_spec(struct spec *spec, const struct image_summary *summary,
                          struct problem *problem) {
    if (!spec->is_image)
        return true;
    return !spec->setup.dataset[0] || !strcmp(spec->setup.dataset, summary->notes.dataset)
               ? setup_complete(&spec->setup, summary, problem)
               : problem_set(problem, 422, "dataset",
                             "a medium's dataset is chosen as it is uploaded, with "
                             "?dataset=NAME; leave it out of the spec");
}

static bool check_spec(const struct jobs_options *options, const struct spec *spec,
                       const struct image_summary *summary, struct image_memory *memory,
                       struct problem *problem) {
    if (spec->executor == SPEC_SLURM && !options->slurm)
        return problem_set(problem, 422, "executor",
                           "this server cannot use Slurm, since it was started without --slurm "
                           "DIR; set \"executor\" to \"local\", or ask its operator");
    struct image_memory unwanted;
    if (spec->is_image)
        return setup_check(&spec->setup, summary, problem) &&
               memory_check_image(spec, summary, options->memory, memory ? memory : &unwanted,
                                  problem);
    /* A cluster's nodes have their own memory. */
    return spec->executor == SPEC_SLURM || memory_check_samples(spec, options->memory, problem);
}

bool submit_check_spec(struct jobs *jobs, const struct spec *spec, struct image_memory *memory,
                       struct problem *problem) {
    struct image_summary summary;
    bool suits = jobs_find_image(jobs, spec, &summary, problem) &&
                 check_spec(&jobs->options, spec, &summary, memory, problem);
    summary_free(&summary);
    return suits;
}

bool jobs_check(const struct jobs *jobs, struct spec *spec, const struct image_summary *summary,
                struct problem *problem) {
    return complete_spec(spec, summary, problem) &&
           check_spec(&jobs->options, spec, summary, NULL, problem);
}

static bool check_new_spec(struct jobs *jobs, struct spec *spec, struct problem *problem) {
    struct image_summary summary;
    bool suits =
        jobs_find_image(jobs, spec, &summary, problem) && jobs_check(jobs, spec, &summary, problem);
    summary_free(&summary);
    return suits;
}

/* No request has an empty fingerprint, so a known key is refused. */
bool jobs_knows_key(struct jobs *jobs, const char *owner, const char *key) {
    char id[RANDOM_ID_SIZE];
    struct problem problem;
    return !keys_find(jobs->store, &(struct request_key){owner, key, "", false}, id, &problem) &&
           problem.status == 422;
}

bool submit_check_room(struct jobs *jobs, const char *owner, size_t count,
                       struct problem *problem) {
    const uint64_t *stored = jobs->metrics.stored;
    uint64_t most = jobs->options.max_queued;
    if (stored[JOB_QUEUED] + stored[JOB_RUNNING] + stored[JOB_PAUSED] + count <= most)
        return true;
    if (count > most)
        return problem_set(problem, 422, "vary",
                           "this study has %zu jobs, and an owner may have %" PRIu64
                           " queued; split it up",
                           count, most);
    uint64_t unended;
    return records_count_unended(jobs->store, owner, &unended, problem) &&
           (unended + count <= most ||
            problem_set(problem, 429, NULL,
                        "you have %" PRIu64 " jobs queued, running or paused, and the limit is "
                        "%" PRIu64 "; wait for some to end, or cancel them",
                        unended, most));
}

/* One job, or a study and its jobs. */
struct order {
    struct study *study;
    struct spec *specs;
    size_t count;
};

static bool add_rows(struct store *store, const struct order *order, const char *owner,
                     const char *id, struct problem *problem) {
    if (!order->study)
        return records_add(store, id, owner, NULL, order->specs, problem);
    bool added = records_add_study(store, id, owner, order->study, problem);
    for (size_t i = 0; added && i < order->count; i++) {
        char job[RANDOM_ID_SIZE];
        random_id(job);
        added = records_add(store, job, owner, id, &order->specs[i], problem);
    }
    return added;
}

static bool submit(struct jobs *jobs, const struct order *order,
                   const struct submission *submission, struct receipt *receipt,
                   struct problem *problem) {
    struct store *store = jobs->store;
    const struct request_key key = {submission->owner, submission->key, submission->fingerprint,
                                    order->study != NULL};
    *receipt = (struct receipt){0};
    if (key.key && !keys_find(store, &key, receipt->id, problem))
        return false;
    receipt->repeated = receipt->id[0] != '\0';
    if (receipt->repeated)
        return true;

    for (size_t i = 0; i < order->count; i++)
        if (!check_new_spec(jobs, &order->specs[i], problem))
            return false;
    if ((order->study && !study_echo_images(order->study, problem)) ||
        !submit_check_room(jobs, key.owner, order->count, problem))
        return false;

    random_id(receipt->id);
    bool done = transaction_begin(store, TRANSACTION_DURABLE, problem) &&
                add_rows(store, order, key.owner, receipt->id, problem) &&
                (!key.key || keys_add(store, &key, receipt->id, problem));
    if (!transaction_end(store, done, problem)) {
        jobs->metrics.failed_writes++;
        return false;
    }
    jobs->metrics.submitted += order->count;
    jobs->metrics.stored[JOB_QUEUED] += order->count;
    log_info("%s %s submitted by %s", order->study ? "study" : "job", receipt->id, key.owner);
    lifecycle_notify(jobs, receipt->id);
    lifecycle_queue_changed(jobs);
    return true;
}

bool jobs_submit(struct jobs *jobs, struct spec *spec, const struct submission *submission,
                 struct receipt *receipt, struct problem *problem) {
    return submit(jobs, &(struct order){NULL, spec, 1}, submission, receipt, problem);
}

bool studies_submit(struct jobs *jobs, struct study *study, const struct submission *submission,
                    struct receipt *receipt, struct problem *problem) {
    return submit(jobs, &(struct order){study, study->specs, study->count}, submission, receipt,
                  problem);
}
