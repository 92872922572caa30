/* The Slurm executor's book-keeping: sets of units, task sizes, and who is lost. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdio.h>

#include "slurm/roster.h"

#define UNITS 64

static void a_set_agrees_with_a_bitmap(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 200; trial++) {
        struct ranges set = {0};
        bool held[UNITS + 8] = {0};
        for (int step = 0; step < 20; step++) {
            seed = seed * 6364136223846793005U + 1442695040888963407U;
            uint64_t first = (seed >> 33) % UNITS, end = first + (seed >> 50) % 6;
            assert_true(pw_ranges_add(&set, (struct range){first, end}));
            for (uint64_t unit = first; unit < end; unit++)
                held[unit] = true;
            for (uint64_t from = 0; from < UNITS; from++) {
                struct range gap = {from, from};
                while (gap.first < UNITS && held[gap.first])
                    gap.end = ++gap.first;
                while (gap.end < UNITS && !held[gap.end])
                    gap.end++;
                struct range found = pw_ranges_gap(&set, (struct range){from, UNITS});
                assert_memory_equal(&found, &gap, sizeof gap);
            }
        }
        pw_ranges_free(&set);
    }
}

static struct array plan(const struct roster *roster, uint64_t horizon) {
    struct roster_order order = {horizon, .probe = 50, .time_limit = 3600, .share = 10, .most = 10};
    struct array array = {.id = "abcdefgh"};
    assert_true(roster_plan(roster, &order, &array));
    return array;
}

static void a_probe_runs_alone(void **state) {
    (void)state;
    struct roster roster = {0};
    struct array probe = plan(&roster, 1000000);
    assert_int_equal(probe.count, 1);
    assert_int_equal(probe.tasks[0].end, 50);
    assert_true(roster_enlist(&roster, &probe, false));
    assert_int_equal(plan(&roster, 1000000).count, 0);
    roster_free(&roster);
}

static void tasks_are_sized_from_the_speed(void **state) {
    (void)state;
    struct roster roster = {.timed_units = 1000, .timed_seconds = 100};
    assert_int_equal(plan(&roster, 1000000000).tasks[0].end, 18000); /* half the time limit */
    assert_int_equal(plan(&roster, 50000).tasks[0].end, 5000);       /* a tenth of the job */
    assert_int_equal(plan(&roster, 1800).count, 3);                  /* a minute each */
}

static void only_the_gaps_are_planned(void **state) {
    (void)state;
    struct roster roster = {.timed_units = 1000, .timed_seconds = 100};
    assert_true(pw_ranges_add(&roster.received, (struct range){0, 100}));
    assert_true(pw_ranges_add(&roster.received, (struct range){150, 200}));
    assert_true(roster_enlist(&roster, &(struct array){.count = 1, .tasks = {{200, 700}}}, false));
    struct array array = plan(&roster, 800);
    const struct range gaps[] = {{100, 150}, {700, 800}};
    assert_int_equal(array.count, 2);
    assert_memory_equal(array.tasks, gaps, sizeof gaps);
    roster_free(&roster);
}

static void list(struct roster *roster, const char *state, double now) {
    char text[200];
    snprintf(text, sizeof text,
             "7|N/A|RUNNING|0|another-job|None\nnoise\n9|0|%s|9|percwalk-x-abcdefgh|None\n", state);
    char *rest = text;
    for (struct sighting sighting; controller_next_sighting(&rest, &sighting);) {
        assert_string_equal(sighting.owner, "percwalk-x");
        roster_sight(roster, &sighting, now);
    }
    roster_end_listing(roster, now);
}

static void files_may_come_late_and_the_dead_be_requeued(void **state) {
    (void)state;
    struct roster roster = {0};
    struct array probe = plan(&roster, 100);
    assert_true(roster_enlist(&roster, &probe, false));
    const struct task *task = &roster.tasks[0];

    list(&roster, "A_STATE_OF_A_LATER_SLURM", 1);
    assert_false(task_is_lost(task, 1e6));
    list(&roster, "NODE_FAIL", 10);
    assert_true(task_is_lost(task, 10 + ROSTER_GRACE_SECONDS));
    assert_string_equal(task->verdict, "Slurm task 9_0: NODE_FAIL, reason None, signal 9");
    list(&roster, "PENDING", 11);
    assert_false(task_is_lost(task, 1e6));
    list(&roster, "COMPLETED", 20);
    assert_false(task_is_lost(task, 20 + 60));
    assert_true(task_is_lost(task, 20 + ROSTER_LATE_SECONDS));
    roster_free(&roster);
}

static void only_failures_at_one_unit_add_up(void **state) {
    (void)state;
    struct roster roster = {0};
    for (uint64_t task = 0; task < 100; task++)
        roster_strike(&roster, 10 * task);
    assert_int_equal(roster.strikes, 1);
    roster_strike(&roster, 0);
    assert_int_equal(roster.strikes, 2);
    assert_true(pw_ranges_add(&roster.received, (struct range){0, 5}));
    roster_strike(&roster, 5);
    assert_int_equal(roster.strikes, 1);
    roster_free(&roster);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_set_agrees_with_a_bitmap),
        cmocka_unit_test(a_probe_runs_alone),
        cmocka_unit_test(tasks_are_sized_from_the_speed),
        cmocka_unit_test(only_the_gaps_are_planned),
        cmocka_unit_test(files_may_come_late_and_the_dead_be_requeued),
        cmocka_unit_test(only_failures_at_one_unit_add_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
