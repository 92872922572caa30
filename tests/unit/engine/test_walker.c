/* A part is a pure function of its plan and chunk, and a walker that cannot finish says why. */
#include <stdlib.h>

#include "harness.h"
#include "samples.h"
#include "story.h"
#include "work/part.h"

static pw_chunk whole(const pw_plan *plan) {
    return (pw_chunk){.walk_time = plan->walk_time, .count = plan->clusters * plan->sets};
}

/* Frees the part. Its bytes end in a checksum, so they differ somewhere if this does. */
static uint64_t digest_of(pw_part *part) {
    pw_bytes bytes;
    assert_int_equal(pw_part_save(part, &bytes), PW_OK);
    uint64_t digest = 0;
    for (size_t i = 0; i < bytes.size; i++)
        digest = pw_digest(digest, bytes.data[i]);
    free(bytes.data);
    pw_part_free(part);
    return digest;
}

/* If this fails, seeds stand for other walks than in the last release: raise pw_stream(). */
static void every_cpu_path_walks_the_pinned_stream(void **state) {
    (void)state;
    pw_worker_options options = pw_worker_options_default();
    for (options.cpu = PW_CPU_PORTABLE; options.cpu <= PW_CPU_AVX512; options.cpu++) {
        if (!pw_cpu_supported(options.cpu))
            continue;
        uint64_t digest = 0;
        for (size_t i = 0; i < COUNT_OF(SAMPLE_PLANS); i++) {
            const pw_plan *plan = &SAMPLE_PLANS[i];
            digest = pw_digest(digest, digest_of(harness_part(plan, whole(plan), &options)));
        }
        assert_int_equal(pw_stream(), 2);
        assert_int_equal(digest, 0x576409e5b5c5ec8b);
    }
}

/* Walks a plan in growing chunks and the shortest slices, and joins the parts. */
static pw_part *walk_in_pieces(const pw_plan *plan) {
    pw_worker *walker = NULL;
    assert_int_equal(pw_worker_new(plan, NULL, &walker), PW_OK);
    pw_chunk chunk = {.walk_time = plan->walk_time, .count = 1};
    for (uint64_t end = whole(plan).count; chunk.first < end; chunk.count++) {
        if (chunk.count > end - chunk.first)
            chunk.count = end - chunk.first;
        assert_int_equal(pw_worker_feed(walker, chunk), PW_OK);
        assert_int_equal(pw_worker_run(walker, 0), PW_OK);
        chunk.first += chunk.count;
    }
    while (!pw_worker_idle(walker))
        assert_int_equal(pw_worker_run(walker, 0), PW_OK);
    pw_part *joined = pw_worker_take(walker);
    for (pw_part *part; (part = pw_worker_take(walker)); pw_part_free(part))
        assert_int_equal(pw_part_join(joined, part), PW_OK);
    pw_worker_free(walker);
    return joined;
}

static void any_cut_of_the_work_gives_the_same_bits(void **state) {
    (void)state;
    for (const pw_plan *plan = SAMPLE_PLANS; plan < SAMPLE_PLANS + COUNT_OF(SAMPLE_PLANS); plan++)
        assert_int_equal(digest_of(walk_in_pieces(plan)),
                         digest_of(harness_part(plan, whole(plan), NULL)));
}

static void short_memory_costs_lanes_but_changes_nothing(void **state) {
    (void)state;
    pw_worker_options tight = {.memory_limit = 8 << 20};
    for (int dimension = 2; dimension <= 3; dimension++) {
        pw_plan plan = harness_plan(dimension, 0, 2000, 20);
        plan.model.p = 0.9;
        assert_int_equal(digest_of(harness_part(&plan, whole(&plan), &tight)),
                         digest_of(harness_part(&plan, whole(&plan), NULL)));
    }
}

static pw_status failure_of(const pw_plan *plan, size_t memory_limit) {
    pw_worker *walker = NULL;
    pw_worker_options options = {.memory_limit = memory_limit};
    assert_int_equal(pw_worker_new(plan, &options, &walker), PW_OK);
    pw_status status = pw_worker_feed(walker, whole(plan));
    while (status == PW_OK && !pw_worker_idle(walker)) {
        status = pw_worker_run(walker, 1000000);
        assert_true(pw_worker_memory(walker) < memory_limit + (1 << 20));
    }
    pw_worker_free(walker);
    return status;
}

static void a_walk_past_the_memory_limit_fails(void **state) {
    (void)state;
    pw_plan plan = harness_plan(3, 0, 1e9, 100);
    plan.model.p = 1;
    assert_int_equal(failure_of(&plan, 4 << 20), PW_MEMORY_LIMIT);
}

static void a_job_with_no_survivors_fails(void **state) {
    (void)state;
    pw_plan plan = harness_plan(2, 0, 1e6, 100);
    plan.model.p = 0.2;
    assert_int_equal(failure_of(&plan, 1 << 30), PW_NO_SURVIVORS);
    plan.model.ensemble = PW_ALL;
    plan.walk_time = 100;
    assert_int_equal(failure_of(&plan, 1 << 30), PW_OK);
}

static void altered_and_foreign_parts_are_refused(void **state) {
    (void)state;
    pw_plan plan = SAMPLE_PLANS[0];
    pw_part *part = harness_part(&plan, whole(&plan), NULL), *loaded = NULL;
    pw_bytes bytes;
    assert_int_equal(pw_part_save(part, &bytes), PW_OK);
    assert_int_equal(pw_part_load(&plan, bytes.data, bytes.size, &loaded), PW_OK);
    assert_int_equal(pw_part_join(part, loaded), PW_INVALID);
    assert_int_equal(digest_of(loaded), digest_of(part));

    for (size_t at = 0; at < bytes.size; at += 97) {
        assert_int_equal(pw_part_load(&plan, bytes.data, at, &loaded), PW_DAMAGED);
        bytes.data[at] ^= 4;
        assert_int_equal(pw_part_load(&plan, bytes.data, bytes.size, &loaded), PW_DAMAGED);
        bytes.data[at] ^= 4;
    }
    plan.seed++;
    assert_int_equal(pw_part_load(&plan, bytes.data, bytes.size, &loaded), PW_FOREIGN);
    plan.seed--;
    plan.walk_time *= 2;
    assert_int_equal(pw_part_load(&plan, bytes.data, bytes.size, &loaded), PW_FOREIGN);
    free(bytes.data);
}

/* Through its bytes. Frees the part. */
static pw_status reload(const pw_plan *plan, pw_part **part) {
    pw_bytes bytes;
    assert_int_equal(pw_part_save(*part, &bytes), PW_OK);
    pw_part_free(*part);
    pw_status status = pw_part_load(plan, bytes.data, bytes.size, part);
    free(bytes.data);
    return status;
}

/* Whether a job warns of its streams, after a part whose halves are marked with these. */
static bool warns_of_streams(int first, int second) {
    const pw_plan plan = harness_plan(2, 0.1, 10, 20);
    pw_part *halves[2];
    for (uint64_t i = 0; i < 2; i++) {
        halves[i] = harness_part(&plan, (pw_chunk){0, plan.walk_time, 10 * i, 10}, NULL);
        halves[i]->stream = (uint64_t)(i ? second : first);
        assert_int_equal(reload(&plan, &halves[i]), PW_OK);
    }
    assert_int_equal(pw_part_join(halves[0], halves[1]), PW_OK);
    pw_part_free(halves[1]);
    assert_int_equal(reload(&plan, &halves[0]), PW_OK);

    pw_job *job = NULL;
    pw_result result;
    assert_int_equal(pw_job_new(&plan, &job), PW_OK);
    assert_int_equal(pw_job_accept(job, halves[0]), PW_OK);
    assert_true(pw_job_done(job) && pw_job_result(job, &result));
    pw_job_free(job);
    return story_warns(&result, "stream_changed");
}

static void earlier_streams_are_taken_with_a_warning_and_later_ones_refused(void **state) {
    (void)state;
    const int now = pw_stream();
    assert_false(warns_of_streams(now, now));
    assert_true(warns_of_streams(now - 1, now - 1));
    assert_true(warns_of_streams(now - 1, now));
    assert_true(warns_of_streams(now, now - 1));

    pw_part *part = harness_part(&SAMPLE_PLANS[0], whole(&SAMPLE_PLANS[0]), NULL);
    part->stream++;
    assert_int_equal(reload(&SAMPLE_PLANS[0], &part), PW_FOREIGN);
}

static void series_marks_start_dense_and_thin_out(void **state) {
    (void)state;
    assert_int_equal(pw_series_mark(0), 1);
    assert_true(pw_series_span(1000000000) < 1000);
    for (uint32_t span = 0; pw_series_mark(span) < PW_MAX_CLUSTERS; span++) {
        assert_int_equal(pw_series_span(pw_series_mark(span) - 1), span);
        assert_int_equal(pw_series_span(pw_series_mark(span)), span + 1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_cpu_path_walks_the_pinned_stream),
        cmocka_unit_test(any_cut_of_the_work_gives_the_same_bits),
        cmocka_unit_test(short_memory_costs_lanes_but_changes_nothing),
        cmocka_unit_test(a_walk_past_the_memory_limit_fails),
        cmocka_unit_test(a_job_with_no_survivors_fails),
        cmocka_unit_test(altered_and_foreign_parts_are_refused),
        cmocka_unit_test(earlier_streams_are_taken_with_a_warning_and_later_ones_refused),
        cmocka_unit_test(series_marks_start_dense_and_thin_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
