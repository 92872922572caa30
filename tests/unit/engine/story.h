/* All that a job tells its caller, kept so that two runs can be compared bit for bit. */
#ifndef TESTS_STORY_H
#define TESTS_STORY_H

#include "harness.h"

struct story {
    pw_result result;
    size_t row_count;
    pw_series_row rows[2000];
};

/* Takes the job's new series rows, and its result if it has one. */
void story_follow(struct story *story, pw_job *job);

/* Of a job run from start to end in the ordinary way. Release it with free(). */
struct story *story_of(const pw_plan *plan);

struct story *story_new(void);

void story_assert_same_result(const pw_result *found, const pw_result *expected);
void story_assert_same(const struct story *found, const struct story *expected);

bool story_warns(const pw_result *result, const char *code);

#endif
