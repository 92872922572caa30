/* What the plane's kernel does too seldom for other tests to see. */
#include "walk/simd_portable.h"

#include "harness.h"
#include "walk/plane/kernel.h"
#include "work/part.h"

enum { TINY = 3 };

static void destroy_once_grown(struct kernel *kernel) {
    assert_true(((struct plane *)kernel)->maps.height > TINY);
    plane_destroy(kernel);
}

static struct kernel *on_tiny_maps(const struct task *task) {
    struct kernel *kernel = plane_new(task);
    assert_non_null(kernel);
    ((struct plane *)kernel)->maps.height = TINY;
    kernel->destroy = destroy_once_grown;
    return kernel;
}

static void outgrowing_a_map_changes_nothing(void **state) {
    (void)state;
    for (uint64_t seed = 1; seed <= 20; seed++) {
        pw_plan plan = harness_plan(2, 0, 3000, 40);
        plan.model.p = 0.8;
        plan.seed = seed;
        pw_chunk chunk = {.walk_time = plan.walk_time, .count = plan.clusters};
        pw_part *cramped = harness_part_on(on_tiny_maps, &plan, chunk);
        pw_part *roomy = harness_part(&plan, chunk, NULL);
        assert_memory_equal(cramped->tally->rows, roomy->tally->rows,
                            (size_t)roomy->tally->shape.row_count * sizeof(struct tally_row));
        pw_part_free(roomy);
        pw_part_free(cramped);
    }
}

/* The graph counts its frontier at every visit. The plane looks for one now and then, and here the
 * clusters that run out span many blocks. */
static void long_walks_agree_with_the_graph(void **state) {
    (void)state;
    pw_plan plan = harness_plan(2, 0, 5e4, 1500);
    plan.model.p = 0.56;
    pw_result plane = harness_run_on(plane_new, &plan);
    plan.seed++;
    pw_result graph = harness_run_on(pw_graph_portable, &plan);
    const pw_time_row *found = &plane.times[plane.time_count - 1];
    const pw_time_row *expected = &graph.times[graph.time_count - 1];
    harness_assert_agree("p'", found->percolating_fraction, expected->percolating_fraction);
    harness_assert_agree("mean_r2", found->mean_r2, expected->mean_r2);
    harness_assert_agree("mean_moves", found->mean_moves, expected->mean_moves);
    harness_assert_agree("mean_sites", found->mean_sites, expected->mean_sites);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(outgrowing_a_map_changes_nothing),
        cmocka_unit_test(long_walks_agree_with_the_graph),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
