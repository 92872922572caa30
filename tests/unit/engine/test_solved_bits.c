/* A solved unit is a pure function of its plan and number. */
#include <math.h>
#include <stdlib.h>

#include "solved.h"
#include "story.h"

static pw_bytes saved(pw_part *part) {
    pw_bytes bytes;
    assert_int_equal(pw_part_save(part, &bytes), PW_OK);
    pw_part_free(part);
    return bytes;
}

static void assert_same_part(pw_part *found, pw_part *expected) {
    pw_bytes a = saved(found), b = saved(expected);
    assert_int_equal(a.size, b.size);
    assert_memory_equal(a.data, b.data, a.size);
    free(a.data);
    free(b.data);
}

static void every_cpu_path_gives_the_same_bits(void **state) {
    (void)state;
    const pw_chunk chunk = {.first = 3, .count = 2};
    pw_worker_options plain = pw_worker_options_default(), other = plain;
    plain.cpu = PW_CPU_PORTABLE;
    if (!pw_cpu_supported(PW_CPU_AVX2))
        skip();
    for (other.cpu = PW_CPU_AVX2; pw_cpu_supported(other.cpu); other.cpu++)
        for (size_t i = 0; i < COUNT_OF(SOLVED_PLANS); i++)
            assert_same_part(harness_part(&SOLVED_PLANS[i], chunk, &other),
                             harness_part(&SOLVED_PLANS[i], chunk, &plain));
}

static pw_part *in_the_shortest_steps(const pw_plan *plan, pw_chunk chunk) {
    pw_worker *worker = NULL;
    assert_int_equal(pw_worker_new(plan, NULL, &worker), PW_OK);
    assert_int_equal(pw_worker_feed(worker, chunk), PW_OK);
    while (!pw_worker_idle(worker))
        assert_int_equal(pw_worker_run(worker, 0), PW_OK);
    pw_part *part = pw_worker_take(worker);
    pw_worker_free(worker);
    return part;
}

static void cutting_the_work_changes_nothing(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(SOLVED_PLANS); i++) {
        const pw_plan *plan = &SOLVED_PLANS[i];
        pw_part *first = in_the_shortest_steps(plan, (pw_chunk){.count = 1});
        pw_part *rest = in_the_shortest_steps(plan, (pw_chunk){.first = 1, .count = 2});
        assert_int_equal(pw_part_join(first, rest), PW_OK);
        pw_part_free(rest);
        assert_same_part(first, harness_part(plan, (pw_chunk){.count = 3}, NULL));
    }
}

static void a_saved_job_extends_to_the_same_result(void **state) {
    (void)state;
    pw_plan plan = solved_plan(2, PW_BOND, 4, 16, 100);
    pw_job *job = NULL;
    pw_bytes bytes;
    assert_int_equal(pw_job_new(&plan, &job), PW_OK);
    harness_finish(&plan, job);
    assert_int_equal(pw_job_save(job, &bytes), PW_OK);
    pw_job_free(job);

    pw_plan other = solved_plan(2, PW_BOND, 4, 32, 300);
    assert_int_equal(pw_job_load(&other, bytes.data, bytes.size, &job), PW_FOREIGN);
    plan.clusters = 300;
    assert_int_equal(pw_job_load(&plan, bytes.data, bytes.size, &job), PW_OK);
    harness_finish(&plan, job);
    pw_result found, expected = harness_run(&plan);
    assert_true(pw_job_result(job, &found) && found.has_scaling);
    story_assert_same_result(&found, &expected);
    pw_job_free(job);
    free(bytes.data);
}

/* Not a known answer: it shows that the samples of a seed have changed, which must raise
 * pw_stream(). */
static void the_samples_of_a_seed_are_pinned(void **state) {
    (void)state;
    static const double PINS[COUNT_OF(SOLVED_PLANS)] = {
        0x1.0dc6124f9aa33p-2, 0x1.4412fdd032ce2p-3, 0x1.ccbe18f628013p-8, 0x1.1f8730a6ff30cp-1,
        0x1.e84d5e77756cbp-9, 0x1.454d091d14f05p-2, 0x1.666ced8be349ep-4};
    for (size_t i = 0; i < COUNT_OF(SOLVED_PLANS); i++) {
        const double mean = harness_run(&SOLVED_PLANS[i]).sizes[0].nonzero_mean.value;
        if (!(fabs(mean / PINS[i] - 1) < 1e-9))
            fail_msg("plan %zu gives %a", i, mean);
    }
}

static void a_sample_too_large_for_the_limit_fails(void **state) {
    (void)state;
    const pw_plan plan = solved_plan(2, PW_BOND, 512, 512, 1);
    const pw_worker_options options = {.memory_limit = 1 << 20};
    pw_worker *worker = NULL;
    assert_int_equal(pw_worker_new(&plan, &options, &worker), PW_OK);
    assert_int_equal(pw_worker_feed(worker, (pw_chunk){.count = 1}), PW_OK);
    assert_int_equal(pw_worker_run(worker, 1000), PW_MEMORY_LIMIT);
    pw_worker_free(worker);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_cpu_path_gives_the_same_bits),
        cmocka_unit_test(cutting_the_work_changes_nothing),
        cmocka_unit_test(a_saved_job_extends_to_the_same_result),
        cmocka_unit_test(the_samples_of_a_seed_are_pinned),
        cmocka_unit_test(a_sample_too_large_for_the_limit_fails),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
