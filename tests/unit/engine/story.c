#include "story.h"

#include <stdlib.h>
#include <string.h>

struct story *story_new(void) {
    struct story *story = calloc(1, sizeof *story);
    if (!story)
        abort();
    return story;
}

void story_follow(struct story *story, pw_job *job) {
    /* A few at a time, as a caller with a small buffer would. */
    for (size_t count; (count = pw_job_take_rows(job, &story->rows[story->row_count], 3)) > 0;) {
        story->row_count += count;
        assert_true(story->row_count + 3 <= COUNT_OF(story->rows));
    }
    pw_job_result(job, &story->result);
}

struct story *story_of(const pw_plan *plan) {
    pw_job *job = NULL;
    assert_int_equal(pw_job_new(plan, &job), PW_OK);
    harness_finish(plan, job);
    struct story *story = story_new();
    story_follow(story, job);
    pw_job_free(job);
    return story;
}

void story_assert_same_result(const pw_result *found, const pw_result *expected) {
    assert_memory_equal(found, expected, sizeof *found);
}

void story_assert_same(const struct story *found, const struct story *expected) {
    story_assert_same_result(&found->result, &expected->result);
    assert_int_equal(found->row_count, expected->row_count);
    assert_memory_equal(found->rows, expected->rows, found->row_count * sizeof *found->rows);
}

bool story_warns(const pw_result *result, const char *code) {
    for (int i = 0; i < result->warning_count; i++)
        if (!strcmp(result->warnings[i].code, code))
            return true;
    return false;
}
