/* Which kills count against which job. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "pool/oom.h"

static const struct machine_history quiet = {"this boot", 5};
static const struct machine_history after_kernel_kill = {"this boot", 6};
static const struct machine_history after_power_cut = {"next boot", 6};

/* Job 7 was alone, and growing, in a process of a gigabyte. */
static struct oom_evidence growing_alone(struct oom_suspicion before) {
    return (struct oom_evidence){.machine = quiet,
                                 .peak_bytes = 1 << 30,
                                 .is_growing = true,
                                 .load = {.jobs = {7}, .count = 1, .largest = 7},
                                 .suspicion = before};
}

static int kills_to_fail(struct oom_evidence evidence, const struct machine_history *now) {
    int kills = 0;
    for (; kills < 100 && evidence.suspicion.strikes < OOM_STRIKE_LIMIT; kills++)
        evidence.suspicion = oom_judge(&evidence, now);
    return kills;
}

static void weaker_evidence_takes_more_kills(void **state) {
    (void)state;
    struct oom_evidence evidence = growing_alone((struct oom_suspicion){0});
    assert_int_equal(kills_to_fail(evidence, &quiet), 4);
    evidence.load.has_advanced = true;
    assert_int_equal(kills_to_fail(evidence, &quiet), 12);
    evidence.is_growing = false;
    assert_int_equal(kills_to_fail(evidence, &quiet), 100);
    assert_int_equal(kills_to_fail(evidence, &after_kernel_kill), 3);
}

static void a_power_cut_counts_against_no_job(void **state) {
    (void)state;
    struct oom_evidence evidence = growing_alone((struct oom_suspicion){0});
    assert_int_equal(oom_judge(&evidence, &after_power_cut).count, 0);
}

static void jobs_that_were_large_together_are_only_suspects(void **state) {
    (void)state;
    struct oom_evidence evidence = growing_alone((struct oom_suspicion){.jobs = {3}, .count = 1});
    evidence.load.jobs[evidence.load.count++] = 9;
    assert_int_equal(kills_to_fail(evidence, &after_kernel_kill), 100);
    struct oom_suspicion after = oom_judge(&evidence, &after_kernel_kill);
    for (int64_t job = 0; job < 10; job++)
        assert_int_equal(oom_suspects(&after, job), job == 3 || job == 7 || job == 9);
}

static void strikes_add_up_only_for_one_job_at_one_size(void **state) {
    (void)state;
    const struct oom_suspicion earlier[] = {{.chief = 7, .strikes = 9, .fatal_bytes = 1 << 29},
                                            {.chief = 7, .strikes = 9, .fatal_bytes = 2U << 30},
                                            {.chief = 8, .strikes = 9, .fatal_bytes = 1 << 30}};
    for (size_t i = 0; i < sizeof earlier / sizeof *earlier; i++)
        assert_int_equal(kills_to_fail(growing_alone(earlier[i]), &quiet), 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(weaker_evidence_takes_more_kills),
        cmocka_unit_test(a_power_cut_counts_against_no_job),
        cmocka_unit_test(jobs_that_were_large_together_are_only_suspects),
        cmocka_unit_test(strikes_add_up_only_for_one_job_at_one_size),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
