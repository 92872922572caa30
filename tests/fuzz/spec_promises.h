/* What reading a request promises for any bytes at all, for the fuzzer and the property tests:
 * either a clear refusal, or an echo that reads back as the same jobs. */
#ifndef PERCWALK_TESTS_SPEC_PROMISES_H
#define PERCWALK_TESTS_SPEC_PROMISES_H

#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/utf8.h"
#include "spec/study.h"

enum verdict { VERDICT_BROKEN, VERDICT_REFUSED, VERDICT_ACCEPTED };

static inline enum verdict judge_refusal(const struct problem *problem) {
    bool clear = (problem->status == 400 || problem->status == 422) && problem->detail[0] &&
                 utf8_valid(problem->detail, strlen(problem->detail)) &&
                 utf8_valid(problem->field, strlen(problem->field));
    return clear ? VERDICT_REFUSED : VERDICT_BROKEN;
}

static inline bool same_echo(const struct spec *a, const struct spec *b) {
    json_t *first = spec_to_json(a);
    json_t *second = spec_to_json(b);
    bool same = json_equal(first, second);
    json_decref(second);
    json_decref(first);
    return same;
}

static inline bool spec_repeats(const struct spec *spec, unsigned flags) {
    json_t *echo = spec_to_json(spec);
    char *text = json_to_text(echo);
    struct spec again;
    struct problem problem;
    bool same = spec_parse(text, strlen(text), flags, &again, &problem) && same_echo(spec, &again);
    free(text);
    json_decref(echo);
    return same;
}

static inline enum verdict judge_spec(const char *text, size_t size, unsigned flags) {
    struct spec spec;
    struct problem problem = {0};
    if (!spec_parse(text, size, flags, &spec, &problem))
        return judge_refusal(&problem);
    return spec_repeats(&spec, flags) ? VERDICT_ACCEPTED : VERDICT_BROKEN;
}

static inline enum verdict judge_study(const char *text, size_t size, unsigned flags) {
    struct study study;
    struct problem problem = {0};
    if (!study_parse(text, size, flags, &study, &problem))
        return judge_refusal(&problem);

    char *echo = json_to_text(study.echo);
    struct study again;
    bool same = study_parse(echo, strlen(echo), flags, &again, &problem) &&
                json_equal(study.echo, again.echo) && again.count == study.count;
    for (size_t i = 0; same && i < study.count; i++)
        same = same_echo(&study.specs[i], &again.specs[i]) && spec_repeats(&study.specs[i], flags);
    study_free(&again);
    free(echo);
    study_free(&study);
    return same ? VERDICT_ACCEPTED : VERDICT_BROKEN;
}

#endif
