/* The ledger: however the work is cut, ordered, lost or repeated, a job tells the same story. */
#include "story.h"

#include <stdlib.h>

#include "base/random.h"
#include "job/job.h"

/* Fixed counts, a target, and a search for the walk time followed by a target. */
static pw_plan plan_of_kind(int kind) {
    pw_plan plan = harness_plan(2, 0, 20, 333);
    plan.sets = 3;
    if (kind > 0) {
        plan.clusters = 0;
        plan.target_error = 0.04;
    }
    if (kind > 1) {
        plan.model.r = 0.3;
        plan.walk_time = PW_AUTO;
    }
    return plan;
}

static pw_job *job_of(const pw_plan *plan) {
    pw_job *job = NULL;
    assert_int_equal(pw_job_new(plan, &job), PW_OK);
    return job;
}

static pw_status give(pw_job *job, const pw_plan *plan, uint64_t first, uint64_t count) {
    pw_chunk chunk = {0, plan->walk_time, first, count};
    return pw_job_accept(job, harness_part(plan, chunk, NULL));
}

/* Plays unreliable workers: their chunks come back late, twice, in part, or not at all. */
static void run_in_disorder(const pw_plan *plan, struct story *story, struct random *random) {
    pw_job *job = job_of(plan);
    pw_chunk out[12];
    uint32_t count = 0;
    while (!pw_job_done(job)) {
        while (count < COUNT_OF(out) &&
               pw_job_next(job, 1 + random_below(random, 150), &out[count]))
            count++;
        if (count == 0)
            break;
        uint32_t pick = random_below(random, count), fate = random_below(random, 8);
        pw_chunk chunk = out[pick];
        if (fate <= 1) /* given up; with fate 1 it comes all the same */
            assert_int_equal(pw_job_return(job, chunk), PW_OK);
        if (fate == 2) /* a rival's first half gets in ahead of it */
            chunk.count = (chunk.count + 1) / 2;
        if (fate > 0)
            assert_int_equal(pw_job_accept(job, harness_part(plan, chunk, NULL)), PW_OK);
        if (fate > 3 || fate == 0)
            out[pick] = out[--count];
        story_follow(story, job);
    }
    assert_true(pw_job_done(job));
    assert_int_equal(pw_job_available(job), 0);
    pw_job_free(job);
}

static void any_order_and_cut_gives_the_same_bits(void **state) {
    (void)state;
    struct random random = {1, 2, 3, 1};
    for (int kind = 0; kind < 3; kind++) {
        pw_plan plan = plan_of_kind(kind);
        struct story *expected = story_of(&plan);
        for (int repeat = 0; repeat < 4; repeat++) {
            struct story *found = story_new();
            run_in_disorder(&plan, found, &random);
            story_assert_same(found, expected);
            free(found);
        }
        free(expected);
    }
}

static void parts_cut_by_hand_may_come_last_first(void **state) {
    (void)state;
    for (int kind = 0; kind < 2; kind++) {
        pw_plan plan = plan_of_kind(kind);
        pw_chunk chunks[400];
        size_t count = 0;
        for (uint64_t first = 0; first < 3000 && first < pw_stage_limit(&plan, 0);) {
            uint64_t end = lesser(first + 10, pw_plan_chunk_end(&plan, 0, first));
            chunks[count++] = (pw_chunk){0, plan.walk_time, first, end - first};
            first = end;
        }
        pw_job *job = job_of(&plan);
        while (count-- > 0) {
            assert_int_equal(pw_job_progress(job).done, 0);
            assert_int_equal(give(job, &plan, chunks[count].first, chunks[count].count), PW_OK);
            assert_in_range(job->held.count, 0, kind == 0 ? 1 : 32); /* one per decision */
        }
        assert_true(pw_job_done(job));
        struct story *expected = story_of(&plan), *found = story_new();
        story_follow(found, job);
        story_assert_same(found, expected);
        free(found);
        free(expected);
        pw_job_free(job);
    }
}

static void parts_that_do_not_belong_are_refused(void **state) {
    (void)state;
    pw_plan plan = plan_of_kind(1), other_seed = plan, other_time = plan;
    other_seed.seed++;
    other_time.walk_time++;
    pw_job *job = job_of(&plan);
    assert_int_equal(give(job, &other_seed, 0, 10), PW_FOREIGN);
    assert_int_equal(give(job, &other_time, 0, 10), PW_FOREIGN);
    assert_int_equal(give(job, &plan, 0, pw_plan_chunk_end(&plan, 0, 0) + 1), PW_INVALID);
    pw_result result;
    assert_false(pw_job_result(job, &result));
    pw_job_free(job);

    plan.sets = 0;
    assert_int_equal(pw_job_new(&plan, &job), PW_INVALID);
    assert_null(job);
}

static void each_set_has_a_curve_that_ends_at_its_final_count(void **state) {
    (void)state;
    pw_plan plan = plan_of_kind(0);
    struct story *story = story_of(&plan);
    pw_series_row latest[3] = {0};
    for (size_t i = 0; i < story->row_count; i++) {
        const pw_series_row *row = &story->rows[i];
        assert_int_equal(row->seq, i + 1);
        assert_true(row->n_pc > latest[row->set].n_pc && row->n_fc >= latest[row->set].n_fc);
        latest[row->set] = *row;
    }
    const pw_time_row *pooled = &story->result.times[story->result.time_count - 1];
    double mean_r2 = 0;
    for (size_t set = 0; set < 3; set++) {
        assert_int_equal(latest[set].n_pc, plan.clusters);
        mean_r2 += latest[set].mean_r2.value / 3;
    }
    assert_int_equal(latest[0].n_fc + latest[1].n_fc + latest[2].n_fc, pooled->n_fc);
    assert_true(fabs(mean_r2 - pooled->mean_r2.value) < 1e-12);
    free(story);

    plan.sets = 1;
    story = story_of(&plan);
    assert_memory_equal(&story->rows[story->row_count - 1].mean_r2,
                        &story->result.times[story->result.time_count - 1].mean_r2,
                        sizeof(pw_estimate));
    free(story);
}

static void a_job_given_up_closes_its_series_once(void **state) {
    (void)state;
    pw_plan plan = plan_of_kind(0);
    pw_job *job = job_of(&plan);
    struct story *story = story_new();
    assert_int_equal(give(job, &plan, 0, 3 * 331 + 1), PW_OK);
    assert_int_equal(pw_job_close_series(job), PW_OK);
    story_follow(story, job);
    uint64_t counts[3] = {0};
    for (size_t i = 0; i < story->row_count; i++)
        counts[story->rows[i].set] = story->rows[i].n_pc;
    assert_true(counts[0] == 332 && counts[1] == 331 && counts[2] == 331);

    assert_int_equal(pw_job_close_series(job), PW_OK);
    assert_int_equal(pw_job_take_rows(job, story->rows, 1), 0);
    free(story);
    pw_job_free(job);
}

static void only_a_job_with_a_target_holds_work_back(void **state) {
    (void)state;
    pw_plan plan = harness_plan(2, 0, 20, PW_MAX_CLUSTERS);
    pw_job *job = job_of(&plan);
    pw_chunk chunk;
    assert_true(pw_job_next(job, UINT64_MAX, &chunk));
    assert_int_equal(chunk.count, PW_MAX_CLUSTERS);
    pw_job_free(job);

    plan.target_error = 0.05;
    job = job_of(&plan);
    uint64_t available = pw_job_available(job), handed_out = 0;
    while (pw_job_next(job, UINT64_MAX, &chunk))
        handed_out += chunk.count;
    assert_int_equal(handed_out, available);
    assert_in_range(handed_out, 1000, 10000);
    pw_job_free(job);
}

static void ranges_agree_with_a_flag_per_unit(void **state) {
    (void)state;
    enum { UNITS = 60 };
    bool in_set[UNITS + 1] = {0};
    struct ranges set = {0};
    struct random random = {1, 2, 3, 1};
    for (int i = 0; i < 20000; i++) {
        uint64_t first = random_below(&random, UNITS);
        struct range range = {first, lesser(first + 1 + random_below(&random, 12), UNITS)};
        bool add = random_below(&random, 4) > 0;
        assert_true((add ? pw_ranges_add : pw_ranges_remove)(&set, range));
        for (uint64_t unit = range.first; unit < range.end; unit++)
            in_set[unit] = add;

        uint64_t free_units = 0;
        for (uint64_t unit = 0; unit <= UNITS; unit++) {
            if (free_units == 0 && !in_set[unit])
                assert_int_equal(pw_ranges_gap(&set, EVERY_UNIT).first, unit);
            free_units += !in_set[unit];
            assert_int_equal(pw_ranges_missing_below(&set, unit + 1), free_units);
        }
    }
    pw_ranges_free(&set);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_order_and_cut_gives_the_same_bits),
        cmocka_unit_test(parts_cut_by_hand_may_come_last_first),
        cmocka_unit_test(parts_that_do_not_belong_are_refused),
        cmocka_unit_test(each_set_has_a_curve_that_ends_at_its_final_count),
        cmocka_unit_test(a_job_given_up_closes_its_series_once),
        cmocka_unit_test(only_a_job_with_a_target_holds_work_back),
        cmocka_unit_test(ranges_agree_with_a_flag_per_unit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
