#include "harness.h"

#include <math.h>

enum { EFFORT = 10000000, CHUNK = 2000 };

pw_plan harness_plan(int dimension, double r, double walk_time, uint64_t clusters) {
    pw_plan plan = pw_plan_default();
    plan.model.dimension = dimension;
    plan.model.r = r;
    plan.walk_time = walk_time;
    plan.clusters = clusters;
    plan.seed = 1;
    return plan;
}

pw_part *harness_part(const pw_plan *plan, pw_chunk chunk, const pw_worker_options *options) {
    pw_worker *walker = NULL;
    assert_int_equal(pw_worker_new(plan, options, &walker), PW_OK);
    assert_int_equal(pw_worker_feed(walker, chunk), PW_OK);
    while (!pw_worker_idle(walker))
        assert_int_equal(pw_worker_run(walker, EFFORT), PW_OK);
    pw_part *part = pw_worker_take(walker);
    assert_non_null(part);
    pw_worker_free(walker);
    return part;
}

void harness_finish(const pw_plan *plan, pw_job *job) {
    pw_worker *walker = NULL;
    assert_int_equal(pw_worker_new(plan, NULL, &walker), PW_OK);
    while (!pw_job_done(job)) {
        pw_chunk chunk;
        while (pw_worker_appetite(walker) > 0 && pw_job_next(job, CHUNK, &chunk))
            assert_int_equal(pw_worker_feed(walker, chunk), PW_OK);
        assert_false(pw_worker_idle(walker));
        assert_int_equal(pw_worker_run(walker, EFFORT), PW_OK);
        for (pw_part *part; (part = pw_worker_take(walker));)
            assert_int_equal(pw_job_accept(job, part), PW_OK);
    }
    pw_worker_free(walker);
}

/* Frees the job. */
static pw_result result_of(pw_job *job) {
    pw_result result;
    assert_true(pw_job_result(job, &result));
    pw_job_free(job);
    return result;
}

pw_result harness_run(const pw_plan *plan) {
    pw_job *job = NULL;
    assert_int_equal(pw_job_new(plan, &job), PW_OK);
    harness_finish(plan, job);
    return result_of(job);
}

pw_part *harness_part_on(kernel_factory *factory, const pw_plan *plan, pw_chunk chunk) {
    struct queue queue = {.plan = plan};
    struct task task = {
        .plan = plan, .memory_limit = pw_worker_options_default().memory_limit, .queue = &queue};
    task.rows = pw_walk_rows(&plan->model, chunk.walk_time);
    struct kernel *kernel = factory(&task);
    assert_non_null(kernel);
    assert_int_equal(pw_queue_add(&queue, chunk), PW_OK);
    while (queue.unfinished > 0)
        assert_int_equal(kernel->run(kernel, EFFORT), PW_OK);
    kernel->destroy(kernel);
    return pw_queue_take(&queue);
}

pw_result harness_run_on(kernel_factory *factory, const pw_plan *plan) {
    pw_job *job = NULL;
    assert_int_equal(pw_job_new(plan, &job), PW_OK);
    for (pw_chunk chunk; pw_job_next(job, CHUNK, &chunk);)
        assert_int_equal(pw_job_accept(job, harness_part_on(factory, plan, chunk)), PW_OK);
    assert_true(pw_job_done(job));
    return result_of(job);
}

double harness_distance(pw_estimate a, pw_estimate b) {
    /* Exact values may still differ by the rounding of sums. */
    double rounding = 1e-9 * fabs(b.value) + 1e-12;
    return fabs(a.value - b.value) / (hypot(a.error, b.error) + rounding);
}

void harness_assert_agree(const char *what, pw_estimate found, pw_estimate expected) {
    if (!(harness_distance(found, expected) <= 4))
        fail_msg("%s: found %.9g +- %.3g, expected %.9g +- %.3g", what, found.value, found.error,
                 expected.value, expected.error);
}
