/* Saving, loading and extending jobs. */
#include "story.h"

#include <stdlib.h>

/* Saves the job, frees it, and loads it under `plan`. */
static pw_job *reload(pw_job *job, const pw_plan *plan) {
    pw_bytes bytes;
    assert_int_equal(pw_job_save(job, &bytes), PW_OK);
    pw_job_free(job);
    assert_int_equal(pw_job_load(plan, bytes.data, bytes.size, &job), PW_OK);
    free(bytes.data);
    return job;
}

static pw_job *finished_job(const pw_plan *plan) {
    pw_job *job = NULL;
    assert_int_equal(pw_job_new(plan, &job), PW_OK);
    harness_finish(plan, job);
    return job;
}

static void assert_reloading_changes_nothing(const pw_plan *plan, uint64_t step) {
    struct story *expected = story_of(plan), *found = story_new();
    pw_job *job = NULL;
    assert_int_equal(pw_job_new(plan, &job), PW_OK);
    for (pw_chunk chunk, lost; job = reload(job, plan), pw_job_next(job, step, &chunk);) {
        pw_job_next(job, step, &lost); /* in flight at the crash */
        assert_int_equal(pw_job_accept(job, harness_part(plan, chunk, NULL)), PW_OK);
        story_follow(found, job);
    }
    assert_true(pw_job_done(job));
    story_follow(found, job);
    story_assert_same(found, expected);
    pw_job_free(job);
    free(found);
    free(expected);
}

static void a_job_may_be_saved_at_any_point(void **state) {
    (void)state;
    pw_plan plan = harness_plan(3, 0, 10, 67);
    plan.sets = 2;
    assert_reloading_changes_nothing(&plan, 1);

    plan = harness_plan(3, 0.02, PW_AUTO, 0);
    plan.target_error = 0.05;
    assert_reloading_changes_nothing(&plan, 300);
}

static void assert_extension_equals_a_fresh_job(const pw_plan *plan, uint64_t clusters) {
    pw_plan larger = *plan;
    larger.clusters = clusters;
    larger.target_error = 0;
    pw_job *job = finished_job(plan);
    struct story *story = story_new();
    story_follow(story, job);
    uint64_t done = pw_job_progress(job).done;

    job = reload(job, &larger);
    assert_false(pw_job_done(job));
    assert_int_equal(pw_job_progress(job).done, done);
    harness_finish(&larger, job);
    story_follow(story, job);
    pw_result fresh = harness_run(&larger);
    story_assert_same_result(&story->result, &fresh);
    assert_int_equal(story->rows[story->row_count - 1].seq, story->row_count);
    assert_int_equal(story->rows[story->row_count - 1].walks, clusters);
    free(story);
    pw_job_free(job);
}

static void an_extended_job_equals_a_fresh_one(void **state) {
    (void)state;
    pw_plan plan = harness_plan(2, 0, 100, 101);
    plan.sets = 3;
    assert_extension_equals_a_fresh_job(&plan, 1001);

    plan.clusters = 0;
    plan.target_error = 0.05;
    assert_extension_equals_a_fresh_job(&plan, 1001);

    plan = harness_plan(3, 0.1, PW_AUTO, 100);
    assert_extension_equals_a_fresh_job(&plan, 40000);

    plan.clusters = 0;
    plan.target_error = 0.03;
    plan.bias_limit = pw_plan_bias_limit(&plan); /* as the server pins it */
    assert_extension_equals_a_fresh_job(&plan, 20000);
}

static void bytes_that_do_not_belong_are_refused(void **state) {
    (void)state;
    pw_plan plan = harness_plan(2, 0, 2, 5);
    pw_job *job = finished_job(&plan);
    pw_bytes bytes;
    assert_int_equal(pw_job_save(job, &bytes), PW_OK);
    pw_job_free(job);
    assert_in_range(bytes.size, 1, 500);

    for (size_t i = 0; i < bytes.size; i++) {
        assert_int_equal(pw_job_load(&plan, bytes.data, i, &job), PW_DAMAGED);
        bytes.data[i] ^= 1;
        assert_int_equal(pw_job_load(&plan, bytes.data, bytes.size, &job), PW_DAMAGED);
        bytes.data[i] ^= 1;
    }
    pw_plan others[] = {plan, plan, plan, plan, plan};
    others[0].seed++;
    others[1].sets++;
    others[2].walk_time++;
    others[3].model.p = 0.7;
    others[4].clusters--;
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        assert_int_equal(pw_job_load(&others[i], bytes.data, bytes.size, &job),
                         i == 4 ? PW_INVALID : PW_FOREIGN);
        assert_null(job);
    }
    free(bytes.data);
}

/* Format 1, marked with stream 0, which no release has: three walks of one move each on the full
 * square lattice. Never make these bytes again: stores hold their like. */
static const uint8_t FORMAT_1[] = {
    0xd7, 0x94, 0x01, 0x01, 0x00, 0x00, 0xe2, 0xc7, 0x9a, 0xd3, 0xdb, 0xaf, 0xad, 0x89, 0x76, 0x00,
    0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0xe8, 0x3f, 0x03, 0x03, 0x03, 0x03, 0x03, 0x00, 0x40,
    0x03, 0x28, 0x03, 0x07, 0x01, 0x01, 0x00, 0x00, 0x7e, 0x00, 0x40, 0x01, 0x40, 0x01, 0x40, 0x01,
    0x42, 0x01, 0x01, 0x01, 0x00, 0x00, 0x7e, 0x00, 0x40, 0x01, 0x40, 0x01, 0x40, 0x01, 0x42, 0x01,
    0x01, 0x01, 0x00, 0x00, 0x7e, 0x00, 0x40, 0x01, 0x40, 0x01, 0x40, 0x01, 0x42, 0x01, 0x7e, 0x00,
    0x28, 0x03, 0x28, 0x03, 0x28, 0x03, 0x2c, 0x03, 0x19, 0xbe, 0xa2, 0xc4, 0x08, 0xde, 0x6f, 0x86};

static void a_job_of_another_stream_keeps_its_work_and_says_so(void **state) {
    (void)state;
    pw_plan plan = harness_plan(2, 0, 0.25, 10);
    plan.model.p = 1;
    pw_job *job = NULL;
    assert_int_equal(pw_job_load(&plan, FORMAT_1, sizeof FORMAT_1, &job), PW_OK);
    assert_int_equal(pw_job_progress(job).done, 3);
    harness_finish(&plan, job);
    job = reload(job, &plan);

    pw_result result;
    assert_true(pw_job_result(job, &result));
    assert_int_equal(result.times[0].walks, 10);
    assert_true(result.times[0].mean_r2.value == 1 && result.times[0].mean_sites.value == 2);
    assert_true(story_warns(&result, "stream_changed"));
    pw_job_free(job);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_job_may_be_saved_at_any_point),
        cmocka_unit_test(an_extended_job_equals_a_fresh_one),
        cmocka_unit_test(bytes_that_do_not_belong_are_refused),
        cmocka_unit_test(a_job_of_another_stream_keeps_its_work_and_says_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
