/* Turning a study request into its jobs' specs, and into its echo. */
#include "spec/study.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/json.h"
#include "base/random.h"
#include "spec/decode.h"
#include "spec/field.h"
#include "spec/form.h"
#include "spec/name.h"

enum { KEY_SPEC, KEY_VARY, KEY_NAME, KEY_COUNT };
static const char *const keys[] = {"spec", "vary", "name", NULL};

struct variation {
    int field;
    struct setup_key_text phase; /* if the field is `phases`: whose sigma varies */
    char label[80];              /* "r", or "phases.170" */
    const json_t *values;        /* a list, or one value alone */
};

/* ---- What varies ---------------------------------------------------------------------------- */

static bool only_member(const json_t *object, const char **key, const json_t **value,
                        struct problem *problem) {
    if (json_object_size(object) != 1)
        return problem_set(problem, 422, "vary",
                           "vary must name exactly one field and list its values, as in "
                           "{\"r\": [0.1, 0.01]} or {\"phases.170\": [1, 10]}");
    void *member = json_object_iter((json_t *)object);
    *key = json_object_iter_key(member);
    *value = json_object_iter_value(member);
    return true;
}

static bool vary_phase(const char *key, struct variation *variation, struct problem *problem) {
    variation->field = FIELD_PHASES;
    if (!field_phase_key(key, &variation->phase, problem))
        return false;
    (void)snprintf(variation->label, sizeof variation->label, STUDY_PHASE_PREFIX "%s",
                   variation->phase.text);
    return true;
}

static bool read_variation(const json_t *vary, struct variation *variation,
                           struct problem *problem) {
    const char *key = "";
    if (!only_member(vary, &key, &variation->values, problem))
        return false;
    if (strncasecmp(key, STUDY_PHASE_PREFIX, strlen(STUDY_PHASE_PREFIX)) == 0)
        return vary_phase(key + strlen(STUDY_PHASE_PREFIX), variation, problem);

    variation->field = field_find(key, problem);
    if (variation->field < 0)
        return false;
    if (variation->field == FIELD_PHASES)
        return only_member(variation->values, &key, &variation->values, problem) &&
               vary_phase(key, variation, problem);

    const struct field *field = &fields[variation->field];
    if (field->fixed)
        return problem_set(problem, 422, "vary",
                           "a study cannot vary %s; submit separate jobs instead", field->name);
    (void)snprintf(variation->label, sizeof variation->label, "%s", field->name);
    return true;
}

/* ---- The jobs ------------------------------------------------------------------------------- */

/* SplitMix64's output function. */
static uint64_t mix(uint64_t x) {
    x = (x ^ x >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    x = (x ^ x >> 27) * UINT64_C(0x94D049BB133111EB);
    return x ^ x >> 31;
}

/* Published studies rest on this: it must never change. */
static uint64_t derive_seed(uint64_t seed, size_t index) {
    return mix(mix(seed) + (index + 1) * UINT64_C(0x9E3779B97F4A7C15)) % RANDOM_SEED_LIMIT;
}

/* A copy of `phases` in which `phase`, however it was spelt, has the conductivity `sigma`. */
static json_t *replace_phase(const json_t *phases, const char *phase, const json_t *sigma) {
    json_t *copy = json_object();
    bool complete = true;
    const char *key = NULL;
    json_t *member = NULL;
    json_object_foreach((json_t *)phases, key, member) {
        struct setup_key_text clean;
        struct problem later; /* a bad key is refused when the copy is read */
        if (!field_phase_key(key, &clean, &later) || strcmp(clean.text, phase) != 0)
            complete = complete && json_put(copy, key, json_incref(member));
    }
    return json_built(copy, complete && json_put(copy, phase, json_incref((json_t *)sigma)));
}

static bool make_spec(const json_t *const base[FIELD_COUNT], const struct variation *variation,
                      size_t index, unsigned flags, struct spec *spec, struct problem *problem) {
    const json_t *value = form_item(variation->values, index);
    const json_t *values[FIELD_COUNT];
    memcpy(values, base, sizeof values);
    values[variation->field] = value;

    json_t *phases = NULL;
    if (variation->field == FIELD_PHASES) {
        phases = replace_phase(base[FIELD_PHASES], variation->phase.text, value);
        if (!phases)
            return problem_no_memory(problem);
        values[FIELD_PHASES] = phases;
    }
    if (variation->field == FIELD_METHOD)
        flags |= SPEC_EITHER_METHOD;
    bool made = spec_from_values(values, flags, spec, problem);
    json_decref(phases);
    return made || problem_set(problem, problem->status, problem->field, "with %s = %s: %s",
                               variation->label, form_quote(value).text, problem->detail);
}

/* ---- The echo ------------------------------------------------------------------------------- */

/* Moves the varied value from a job's echo to `values`. */
static bool take_value(json_t *echo, const struct variation *variation, json_t *values) {
    bool is_phase = variation->field == FIELD_PHASES;
    json_t *holder = is_phase ? json_object_get(echo, "phases") : echo;
    const char *key = is_phase ? variation->phase.text : variation->label;
    return json_push(values, json_incref(json_object_get(holder, key))) &&
           json_object_del(holder, key) == 0;
}

/* Keeps in `common` what it shares with one job's echo. Each field counts only in the jobs whose
 * method has it; `seen` marks those that have counted. */
static bool intersect(json_t *common, const json_t *echo, const struct spec *spec,
                      bool seen[FIELD_COUNT]) {
    for (int i = 0; i < FIELD_COUNT; i++) {
        json_t *value = json_object_get(echo, fields[i].name);
        if (!value || !field_applies(&fields[i], spec))
            continue;
        bool agrees = !seen[i] || json_equal(value, json_object_get(common, fields[i].name));
        seen[i] = true;
        if (!json_put(common, fields[i].name, agrees ? json_incref(value) : json_null()))
            return false;
    }
    return true;
}

/* What the jobs' echoes have in common. A default that depends on the varied value is null here,
 * so that it is worked out afresh for each job when the study is posted again. */
static json_t *common_echo(const struct study *study, const struct variation *variation,
                           json_t *values) {
    json_t *common = NULL;
    bool seen[FIELD_COUNT] = {false};
    bool complete = true;
    for (size_t i = 0; complete && i < study->count; i++) {
        json_t *echo = spec_to_json(&study->specs[i]);
        if (i == 0)
            common = json_incref(echo);
        complete =
            take_value(echo, variation, values) && intersect(common, echo, &study->specs[i], seen);
        json_decref(echo);
    }
    return json_built(common, complete);
}

static json_t *make_echo(const struct study *study, const struct variation *variation,
                         json_t *values) {
    json_t *echo = json_object();
    bool complete = json_put(echo, "name", field_name.write(&fields[FIELD_NAME], study->name)) &&
                    json_put(echo, "spec", common_echo(study, variation, values)) &&
                    json_put(echo, "vary", json_object()) &&
                    json_put(json_object_get(echo, "vary"), variation->label, json_incref(values));
    return json_built(echo, complete);
}

/* ---- Studies -------------------------------------------------------------------------------- */

static bool make_jobs(const json_t *const base[FIELD_COUNT], const struct variation *variation,
                      unsigned flags, struct study *study, struct problem *problem) {
    for (size_t i = 0; i < study->count; i++) {
        if (!make_spec(base, variation, i, flags, &study->specs[i], problem))
            return false;
    }
    if (!study->name[0])
        memcpy(study->name, study->specs[0].name, sizeof study->name);

    /* The echo is taken while all the jobs still have the study's own seed and name. */
    bool seeds_given = variation->field == FIELD_SEED;
    uint64_t seed = study->specs[0].plan.seed;
    for (size_t i = 0; !seeds_given && i < study->count; i++)
        study->specs[i].plan.seed = seed;
    json_t *values = json_array();
    study->echo = make_echo(study, variation, values);

    for (size_t i = 0; study->echo && i < study->count; i++) {
        if (!seeds_given)
            study->specs[i].plan.seed = derive_seed(seed, i);
        name_of_member(study->echo, i, study->specs[i].name);
    }
    json_decref(values);
    return study->echo || problem_no_memory(problem);
}

static bool read_request(const json_t *object, const json_t *base[FIELD_COUNT],
                         struct variation *variation, struct study *study,
                         struct problem *problem) {
    const json_t *parts[KEY_COUNT] = {NULL};
    if (spec_is_study(object) && !form_gather(object, keys, parts, problem))
        return false;
    if (!json_is_object(parts[KEY_SPEC]))
        return problem_set(problem, 422, "spec",
                           "a study needs a spec and a field to vary, as in "
                           "{\"spec\": {\"dimension\": 2, ...}, \"vary\": {\"r\": [0.1, 0.01]}}");
    const json_t *name = form_is_empty(parts[KEY_NAME]) ? NULL : parts[KEY_NAME];
    return (!name || field_name.read(&fields[FIELD_NAME], name, study->name, problem)) &&
           field_gather(parts[KEY_SPEC], base, problem) &&
           read_variation(parts[KEY_VARY], variation, problem);
}

bool study_from_json(const json_t *object, unsigned flags, struct study *study,
                     struct problem *problem) {
    *study = (struct study){0};
    const json_t *base[FIELD_COUNT];
    struct variation variation = {0};
    if (!read_request(object, base, &variation, study, problem))
        return false;

    if (variation.field == FIELD_MEDIUM && (flags & SPEC_IMAGE_AT_HAND))
        return problem_set(problem, 422, "vary",
                           "a study of one image file cannot vary medium; use the daemon");

    size_t count = form_count(variation.values);
    if (count == 0 || count > STUDY_MAX_JOBS)
        return problem_set(problem, 422, "vary", "vary must list 1 to %d values, not %zu",
                           STUDY_MAX_JOBS, count);
    study->specs = calloc(count, sizeof *study->specs);
    if (!study->specs)
        return problem_no_memory(problem);
    study->count = count;
    if (make_jobs(base, &variation, flags, study, problem))
        return true;
    study_free(study);
    return false;
}

bool study_parse(const char *text, size_t size, unsigned flags, struct study *study,
                 struct problem *problem) {
    *study = (struct study){0};
    json_t *object = decode_object(text, size, problem);
    bool parsed = object && study_from_json(object, flags, study, problem);
    json_decref(object);
    return parsed;
}

/* A field's value if all the jobs agree on it, and else null. */
static json_t *common_value(const struct study *study, const struct field *field) {
    json_t *common = field_write(field, &study->specs[0]);
    for (size_t i = 1; common && i < study->count; i++) {
        json_t *value = field_write(field, &study->specs[i]);
        if (!json_equal(value, common)) {
            json_decref(common);
            common = value ? json_null() : NULL;
        }
        json_decref(value);
    }
    return common;
}

bool study_echo_images(struct study *study, struct problem *problem) {
    static const enum field_id filled[] = {FIELD_DATASET, FIELD_CYLINDER, FIELD_SPACING};
    json_t *spec = json_object_get(study->echo, "spec");
    for (size_t i = 0; i < sizeof filled / sizeof *filled; i++) {
        const struct field *field = &fields[filled[i]];
        if (json_object_get(spec, field->name) &&
            !json_put(spec, field->name, common_value(study, field)))
            return problem_no_memory(problem);
    }
    return true;
}

void study_free(struct study *study) {
    json_decref(study->echo);
    free(study->specs);
    *study = (struct study){0};
}
