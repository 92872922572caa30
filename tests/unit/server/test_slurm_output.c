/* What squeue and sbatch print in other releases and at other sites than tests/slurm has.
 *
 * "Recorded" lines came from Debian 13's Slurm 24.11.5 with slurmdbd, on one node, through the
 * daemon's own squeue command. "Composed" ones were written here in that form, with the reasons
 * spelt as in Slurm's src/common/job_state_reason.c.
 */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdio.h>
#include <string.h>

#include "slurm/reasons.h"
#include "slurm/task_table.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

struct listed {
    struct task task;
    bool to_cancel;
};

/* A task that has been listed as `line` at the start and the end of so many seconds. */
static struct listed after(const char *line, double seconds) {
    char text[200], *rest = text;
    snprintf(text, sizeof text, "%s", line);
    struct squeue_row row;
    assert_true(controller_next_row(&rest, &row));
    struct listed listed = {.task.index = row.index};
    snprintf(listed.task.array, sizeof listed.task.array, "%s", row.array);
    struct task_table table = {.tasks = &listed.task, .count = 1};
    task_table_note_row(&table, &row, 1);
    listed.to_cancel = task_table_note_row(&table, &row, 1 + seconds);
    return listed;
}

static void exit_codes_are_read_in_both_forms(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        /* recorded */
        {"1|0|FAILED|1:0|percwalk-x-exit1|NonZeroExitCode", "NonZeroExitCode, exit status 1"},
        {"2|0|FAILED|127:0|percwalk-x-exit127|NonZeroExitCode", "Code, exit status 127"},
        {"3|0|FAILED|0:9|percwalk-x-killed|RaisedSignal:9(Killed)", "(Killed), signal 9"},
        {"4|0|COMPLETED|0:0|percwalk-x-done|None", "None, exit status 0"},
        /* composed, as up to 22.05 */
        {"1|0|FAILED|256|percwalk-x-exit1|NonZeroExitCode", "NonZeroExitCode, exit status 1"},
        {"3|0|FAILED|9|percwalk-x-killed|JobLaunchFailure", "Failure, signal 9"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct task task = after(cases[i][0], 0).task;
        assert_string_equal(task.verdict + strlen(task.verdict) - strlen(cases[i][1]), cases[i][1]);
    }
}

static void reasons_that_clear_are_shown_and_waited_for(void **state) {
    (void)state;
    static const char *const lines[] = {
        /* recorded */
        "17|1|PENDING|0:0|percwalk-x-one|QOSMaxJobsPerUserLimit",
        "10|0|PENDING|0:0|percwalk-x-held|JobHeldUser",
        "9|0|PENDING|0:0|percwalk-x-shut|PartitionDown",
        /* composed */
        "1|0|PENDING|0:0|percwalk-x-a|Priority",
        "1|0|PENDING|0:0|percwalk-x-a|AssocGrpCPUMinutesLimit",
        "1|0|PENDING|0:0|percwalk-x-a|MaxJobsPerAccount",
        "1|0|PENDING|0:0|percwalk-x-a|QOSMaxNodePerUserLimit",
        "1|0|PENDING|0:0|percwalk-x-a|A reason of a later Slurm",
    };
    for (size_t i = 0; i < COUNT(lines); i++) {
        struct listed listed = after(lines[i], 1e6);
        assert_false(listed.to_cancel || task_is_lost(&listed.task, 1e9));
        assert_string_equal(
            task_table_waiting_for(&(struct task_table){.tasks = &listed.task, .count = 1}),
            strrchr(lines[i], '|') + 1);
    }
}

static void reasons_that_never_clear_are_hopeless_at_a_second_look(void **state) {
    (void)state;
    static const char *const lines[] = {
        /* recorded */
        "7|0|PENDING|0:0|percwalk-x-wide|PartitionNodeLimit",
        "8|0|PENDING|0:0|percwalk-x-brief|PartitionTimeLimit",
        "11|0|PENDING|0:0|percwalk-x-lean|MaxMemPerLimit",
        "13|0|PENDING|0:0|percwalk-x-cpus|QOSMaxCpuPerJobLimit",
        "14|0|PENDING|0:0|percwalk-x-memory|QOSMaxMemoryPerJob",
        "15|0|PENDING|0:0|percwalk-x-short|QOSMaxWallDurationPerJobLimit",
        "16|0|PENDING|0:0|percwalk-x-big|QOSMinCpuNotSatisfied",
        "19|0|PENDING|0:0|percwalk-x-qos|InvalidQOS",
        /* composed */
        "1|0|PENDING|0:0|percwalk-x-a|InvalidAccount",
        "1|0|PENDING|0:0|percwalk-x-a|AccountNotAllowed",
        "1|0|PENDING|0:0|percwalk-x-a|AssocMaxCpuMinutesPerJobLimit",
        "1|0|PENDING|0:0|percwalk-x-a|AssocMaxMemPerNode",
        "1|0|RESV_DEL_HOLD|0:0|percwalk-x-a|ReservationDeleted",
    };
    for (size_t i = 0; i < COUNT(lines); i++) {
        assert_false(after(lines[i], 0).to_cancel);
        struct listed listed = after(lines[i], 60);
        assert_true(listed.to_cancel && listed.task.hopeless);
        assert_non_null(strstr(listed.task.verdict, strrchr(lines[i], '|') + 1));
    }
}

static void a_task_held_after_a_requeue_is_lost_but_not_hopeless(void **state) {
    (void)state;
    static const char *const lines[] = {
        /* recorded */
        "6|0|PENDING|0:0|percwalk-x-requeued|job requeued in held state",
        "5|0|SPECIAL_EXIT|42:0|percwalk-x-special|JobHeldUser",
        /* composed; the last reason is the controller's free text */
        "1|0|REQUEUE_HOLD|0:0|percwalk-x-a|JobHoldMaxRequeue",
        "1|0|PENDING|0|percwalk-x-a|launch failed requeued held",
    };
    for (size_t i = 0; i < COUNT(lines); i++) {
        struct listed listed = after(lines[i], 0);
        assert_true(listed.to_cancel && task_is_lost(&listed.task, 1 + TASK_GRACE_SECONDS));
        assert_false(listed.task.hopeless);
    }
}

static void a_job_with_a_running_task_waits_for_nothing(void **state) {
    (void)state;
    struct task tasks[] = {after("17|1|PENDING|0:0|percwalk-x-one|QOSMaxJobsPerUserLimit", 0).task,
                           after("17|0|RUNNING|0:0|percwalk-x-one|None", 0).task};
    assert_null(task_table_waiting_for(&(struct task_table){.tasks = tasks, .count = 2}));
}

#define FAILED "sbatch: error: Batch job submission failed: "
#define POLICY                                                                                     \
    FAILED "Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)"

static void refusals_are_told_apart(void **state) {
    (void)state;
    static const struct {
        const char *complaint;
        enum refusal refusal;
        const char *limit;
    } cases[] = {
        /* recorded */
        {FAILED "Invalid job array specification", REFUSAL_ARRAY_SIZE, NULL},
        {"sbatch: error: QOSMaxSubmitJobPerUserLimit\n" POLICY, REFUSAL_USER_QUOTA,
         "QOSMaxSubmitJobPerUserLimit"},
        {"sbatch: error: AssocMaxSubmitJobLimit\n" POLICY, REFUSAL_USER_QUOTA,
         "AssocMaxSubmitJobLimit"},
        {"sbatch: error: QOSMaxCpuPerJobLimit\n" POLICY, REFUSAL_FINAL, NULL},
        {FAILED "Invalid account or account/partition combination specified", REFUSAL_FINAL, NULL},
        {FAILED "Invalid qos specification", REFUSAL_FINAL, NULL},
        {"sbatch: error: Memory specification can not be satisfied\n" FAILED
         "Requested node configuration is not available",
         REFUSAL_MEMORY, NULL},
        {FAILED "Unable to contact slurm controller (connect failure)", REFUSAL_UNCLEAR, NULL},
        /* composed */
        {"sbatch: error: QOSGrpSubmitJobsLimit\n" POLICY, REFUSAL_SHARED_QUOTA,
         "QOSGrpSubmitJobsLimit"},
        {POLICY, REFUSAL_USER_QUOTA, "room in Slurm's queue"},
        {FAILED "Socket timed out on send/recv operation", REFUSAL_UNCLEAR, NULL},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        char limit[EXECUTOR_REASON_SIZE];
        assert_int_equal(reason_for_refusal(cases[i].complaint, limit), cases[i].refusal);
        if (cases[i].limit)
            assert_string_equal(limit, cases[i].limit);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exit_codes_are_read_in_both_forms),
        cmocka_unit_test(reasons_that_clear_are_shown_and_waited_for),
        cmocka_unit_test(reasons_that_never_clear_are_hopeless_at_a_second_look),
        cmocka_unit_test(a_task_held_after_a_requeue_is_lost_but_not_hopeless),
        cmocka_unit_test(a_job_with_a_running_task_waits_for_nothing),
        cmocka_unit_test(refusals_are_told_apart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
