/* The Slurm executor's book-keeping: sets of units, task sizes, and who is lost. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdio.h>

#include "slurm/task_table.h"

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

static struct array plan(const struct task_table *table, uint64_t horizon) {
    struct array_request order = {horizon, .probe = 50, .time_limit = 3600, .share = 10,
                                  .most = 10};
    struct array array = {.id = "abcdefgh"};
    assert_true(task_table_plan(table, &order, &array));
    return array;
}

static void a_probe_runs_alone(void **state) {
    (void)state;
    struct task_table table = {0};
    struct array probe = plan(&table, 1000000);
    assert_int_equal(probe.count, 1);
    assert_int_equal(probe.tasks[0].end, 50);
    assert_true(task_table_add(&table, &probe, false));
    assert_int_equal(plan(&table, 1000000).count, 0);
    task_table_free(&table);
}

static void tasks_are_sized_from_the_speed(void **state) {
    (void)state;
    struct task_table table = {.timed_units = 1000, .timed_seconds = 100};
    assert_int_equal(plan(&table, 1000000000).tasks[0].end, 18000); /* half the time limit */
    assert_int_equal(plan(&table, 50000).tasks[0].end, 5000);       /* a tenth of the job */
    assert_int_equal(plan(&table, 1800).count, 3);                  /* a minute each */
}

static void only_the_gaps_are_planned(void **state) {
    (void)state;
    struct task_table table = {.timed_units = 1000, .timed_seconds = 100};
    assert_true(pw_ranges_add(&table.received, (struct range){0, 100}));
    assert_true(pw_ranges_add(&table.received, (struct range){150, 200}));
    assert_true(task_table_add(&table, &(struct array){.count = 1, .tasks = {{200, 700}}}, false));
    struct array array = plan(&table, 800);
    const struct range gaps[] = {{100, 150}, {700, 800}};
    assert_int_equal(array.count, 2);
    assert_memory_equal(array.tasks, gaps, sizeof gaps);
    task_table_free(&table);
}

static void list(struct task_table *table, const char *state, double now) {
    char text[200];
    snprintf(text, sizeof text,
             "7|N/A|RUNNING|0|another-job|None\nnoise\n9|0|%s|9|percwalk-x-abcdefgh|None\n", state);
    char *rest = text;
    for (struct squeue_row row; controller_next_row(&rest, &row);) {
        assert_string_equal(row.owner, row.slurm_id[0] == '9' ? "percwalk-x" : "");
        task_table_note_row(table, &row, now);
    }
    task_table_end_listing(table, now);
}

static void files_may_come_late_and_the_dead_be_requeued(void **state) {
    (void)state;
    struct task_table table = {0};
    struct array probe = plan(&table, 100);
    assert_true(task_table_add(&table, &probe, false));
    const struct task *task = &table.tasks[0];

    list(&table, "A_STATE_OF_A_LATER_SLURM", 1);
    assert_false(task_is_lost(task, 1e6));
    list(&table, "NODE_FAIL", 10);
    assert_true(task_is_lost(task, 10 + TASK_GRACE_SECONDS));
    assert_string_equal(task->verdict, "Slurm task 9_0: NODE_FAIL, reason None, signal 9");
    list(&table, "PENDING", 11);
    assert_false(task_is_lost(task, 1e6));
    list(&table, "COMPLETED", 20);
    assert_false(task_is_lost(task, 20 + 60));
    assert_true(task_is_lost(task, 20 + TASK_LATE_SECONDS));
    task_table_free(&table);
}

static void only_failures_at_one_unit_add_up(void **state) {
    (void)state;
    struct task_table table = {0};
    for (uint64_t task = 0; task < 100; task++)
        task_table_count_failure(&table, 10 * task);
    assert_int_equal(table.failures, 1);
    task_table_count_failure(&table, 0);
    assert_int_equal(table.failures, 2);
    assert_true(pw_ranges_add(&table.received, (struct range){0, 5}));
    task_table_count_failure(&table, 5);
    assert_int_equal(table.failures, 1);
    task_table_free(&table);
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
