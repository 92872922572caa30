/* Walks that outgrow their sheets. They are too rare to wait for, so this compiles a kernel of its
 * own and starts it on tiny ones. */
#include "walk/simd_portable.h"

#include "cluster/plane_map.h"

#include "cluster/kernel.h"
#include "harness.h"
#include "tally/part.h"

static void outgrowing_a_sheet_changes_nothing(void **state) {
    (void)state;
    for (uint64_t seed = 1; seed <= 20; seed++) {
        pw_plan plan = harness_plan(2, 0, 300, 40);
        plan.model.p = 0.8;
        plan.seed = seed;
        pw_chunk chunk = {.walk_time = plan.walk_time, .count = plan.clusters};
        struct queue queue = {.plan = &plan};
        struct task task = {.plan = &plan, .memory_limit = 1 << 30, .queue = &queue};
        task.row_count = pw_tally_times(plan.walk_time, task.times);
        struct kernel *kernel = cluster_new(&task);
        assert_non_null(kernel);
        struct plane *plane = &((struct cluster *)kernel)->map.plane;
        plane->side = 3 * STRIP_WIDTH;

        assert_int_equal(pw_queue_add(&queue, chunk), PW_OK);
        while (queue.unfinished > 0)
            assert_int_equal(kernel->run(kernel, 1000000), PW_OK);
        assert_true(plane->side > 3 * STRIP_WIDTH);
        kernel->destroy(kernel);

        pw_part *cramped = pw_queue_take(&queue), *roomy = harness_part(&plan, chunk, NULL);
        assert_memory_equal(cramped->tally->rows, roomy->tally->rows,
                            (size_t)task.row_count * sizeof(struct tally_row));
        pw_part_free(roomy);
        pw_part_free(cramped);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(outgrowing_a_sheet_changes_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
