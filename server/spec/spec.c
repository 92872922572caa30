/* Specs as wholes: which fields a kind of job needs, the defaults that depend on other fields,
 * and the echo. Whether a combination makes physical sense is for the engine to say. */
#include "spec/spec.h"

#include "base/choice.h"
#include "base/json.h"
#include "base/random.h"
#include "media/uploads.h"
#include "spec/decode.h"
#include "spec/field.h"
#include "spec/form.h"

#define SAMPLES_TARGET_ERROR 0.005
#define IMAGE_WALK_TARGET_ERROR 0.01
#define IMAGE_SOLVE_TARGET_ERROR 1e-4
#define LEAST_RANDOM_TARGET_ERROR 1e-6
#define IMAGE_AUTO_LAPS 8

static bool check_plan(const pw_plan *plan, struct problem *problem) {
    pw_objection objection;
    return pw_plan_check(plan, &objection) ||
           problem_set(problem, 422, objection.field, "%s", objection.message);
}

bool spec_solves_image(const struct spec *spec) {
    return spec->is_image && spec->plan.method == PW_SOLVE;
}

/* For walks, a uniform lattice stands in for an image until that is loaded: both are diffusive. */
static bool check_spec(const struct spec *spec, struct problem *problem) {
    if (spec_solves_image(spec))
        return true;
    pw_plan plan = spec->plan;
    if (plan.target_error > 0 && plan.target_error < LEAST_RANDOM_TARGET_ERROR)
        return problem_set(problem, 422, "target_error",
                           "target_error must be from 1e-6 to 1, unless an image is solved");
    if (spec->is_image) {
        plan.model = pw_plan_default().model;
        plan.model.dimension = 3;
        plan.model.r = 1;
    }
    return check_plan(&plan, problem);
}

static bool refuse_stray(const struct field *field, const struct spec *spec,
                         struct problem *problem) {
    if (field_suits_medium(field, spec))
        return problem_set(problem, 422, field->name,
                           "%s is for \"method\": \"%s\"; choose that, or %s", field->name,
                           spec->plan.method == PW_WALK ? "solve" : "walk", field->instead);
    if (!spec->is_image)
        return problem_set(problem, 422, field->name,
                           "%s is for image jobs; leave it out, or give medium and phases",
                           field->name);
    return problem_set(problem, 422, field->name,
                       "%s is for lattice jobs; leave it out, as an image job's medium and phases "
                       "take its place",
                       field->name);
}

/* Beside a file, any text may stand where the id would be. */
static bool is_placeholder(const json_t *medium, unsigned flags) {
    return (flags & SPEC_IMAGE_AT_HAND) && json_is_string(medium) &&
           !uploads_is_id(json_string_value(medium));
}

static bool require(const json_t *const *values, enum field_id id, const char *advice,
                    struct problem *problem) {
    const char *name = fields[id].name;
    return values[id] || problem_set(problem, 422, name, "%s is required%s", name, advice);
}

/* The default sizes depend on the precision. Pinning them lets an extension keep its ladder. */
static void complete_samples(const json_t *const *values, pw_plan *plan) {
    if (!values[FIELD_CLUSTERS] && !values[FIELD_TARGET_ERROR])
        plan->target_error = SAMPLES_TARGET_ERROR;
    if (!values[FIELD_SIZE])
        plan->sizes = pw_plan_default_sizes(plan);
}

static bool complete_lattice(const json_t *const *values, struct spec *spec,
                             struct problem *problem) {
    bool sierpinski = spec->plan.model.lattice == PW_SIERPINSKI;
    if (values[FIELD_LEVEL] && !sierpinski)
        return problem_set(problem, 422, "level",
                           "level is for the lattice \"sierpinski\"; leave it out, or choose that");
    if (!require(values, FIELD_DIMENSION, ": 1 to 6 (an image job gives medium and phases)",
                 problem))
        return false;
    if (spec->plan.method == PW_SOLVE) {
        complete_samples(values, &spec->plan);
        return true;
    }
    return require(values, FIELD_WALK_TIME, ": a time such as 1e5, or \"auto\"", problem) &&
           (values[FIELD_TARGET_ERROR] ||
            require(values, FIELD_CLUSTERS, ", unless target_error is given", problem)) &&
           (!sierpinski || require(values, FIELD_LEVEL, " on the lattice \"sierpinski\"", problem));
}

static bool complete_image_walk(const json_t *const *values, struct spec *spec,
                                struct problem *problem) {
    pw_plan *plan = &spec->plan;
    if (!values[FIELD_WALK_TIME])
        plan->walk_time = PW_AUTO;
    if (!values[FIELD_CLUSTERS] && !values[FIELD_TARGET_ERROR])
        plan->target_error = IMAGE_WALK_TARGET_ERROR;
    if (!values[FIELD_LAPS])
        plan->model.laps = plan->walk_time == PW_AUTO ? IMAGE_AUTO_LAPS : 1;
    for (int i = 0; i < spec->setup.key_count; i++)
        if (spec->setup.keys[i].axis_count > 0)
            return problem_set(problem, 422, "phases",
                               "a conductivity for each axis is for \"method\": \"solve\"; choose "
                               "that, or give \"%s\" in phases one number",
                               setup_key_format(&spec->setup.keys[i]).text);
    return true;
}

static bool complete_image_solve(const json_t *const *values, struct spec *spec,
                                 struct problem *problem) {
    if (!values[FIELD_TARGET_ERROR])
        spec->plan.target_error = IMAGE_SOLVE_TARGET_ERROR;
    return spec->executor == SPEC_LOCAL ||
           problem_set(problem, 422, "executor",
                       "an image is solved in one machine's memory, so Slurm cannot share it out; "
                       "use \"local\", or \"method\": \"walk\", or percwalk run in a batch script");
}

static bool complete_image(const json_t *const *values, unsigned flags, struct spec *spec,
                           struct problem *problem) {
    spec->setup.method = spec->plan.method;
    if (spec->plan.method == PW_WALK ? !complete_image_walk(values, spec, problem)
                                     : !complete_image_solve(values, spec, problem))
        return false;
    return require(values, FIELD_PHASES,
                   " for an image: each voxel value's conductivity, as in {\"0\": 1, \"255\": 0}",
                   problem) &&
           ((flags & SPEC_IMAGE_AT_HAND) ||
            require(values, FIELD_MEDIUM,
                    ": the id from POST /v1/media (for percwalk run, give --image FILE)", problem));
}

bool spec_from_values(const json_t *const values[FIELD_COUNT], unsigned flags, struct spec *spec,
                      struct problem *problem) {
    *spec = (struct spec){
        .plan = pw_plan_default(),
        .is_stored = flags & SPEC_STORED,
        .is_image = values[FIELD_MEDIUM] || values[FIELD_PHASES] || (flags & SPEC_IMAGE_AT_HAND),
    };
    for (int i = 0; i < FIELD_COUNT; i++) {
        if (!values[i] || (i == FIELD_MEDIUM && is_placeholder(values[i], flags)))
            continue;
        if (field_applies(&fields[i], spec)) {
            if (!field_read(&fields[i], values[i], spec, problem))
                return false;
        } else if (!(flags & SPEC_EITHER_METHOD) || !field_suits_medium(&fields[i], spec)) {
            return refuse_stray(&fields[i], spec, problem);
        }
    }
    if (spec->is_image ? !complete_image(values, flags, spec, problem)
                       : !complete_lattice(values, spec, problem))
        return false;

    pw_plan *plan = &spec->plan;
    spec->seed_drawn = !values[FIELD_SEED];
    if (spec->seed_drawn)
        plan->seed = random_seed();
    /* The default depends on the clusters. Pinning it lets an extension keep the walk time. */
    if (spec_seeks_walk_time(spec))
        plan->bias_limit = pw_plan_bias_limit(plan);
    return check_spec(spec, problem);
}

bool spec_from_json(const json_t *object, unsigned flags, struct spec *spec,
                    struct problem *problem) {
    if (spec_is_study(object))
        return problem_set(problem, 422, NULL,
                           "the keys \"spec\" and \"vary\" belong to a study, which goes to "
                           "/v1/studies; a job's spec has its fields at the top level");
    const json_t *values[FIELD_COUNT];
    return field_gather(object, values, problem) && spec_from_values(values, flags, spec, problem);
}

bool spec_parse(const char *text, size_t size, unsigned flags, struct spec *spec,
                struct problem *problem) {
    json_t *object = decode_object(text, size, problem);
    bool parsed = object && spec_from_json(object, flags, spec, problem);
    json_decref(object);
    return parsed;
}

json_t *spec_to_json(const struct spec *spec) {
    /* The Sierpinski array has a level in place of a p. */
    int unused = spec->plan.model.lattice == PW_SIERPINSKI ? FIELD_P : FIELD_LEVEL;
    json_t *echo = json_object();
    bool complete = true;
    for (int i = 0; complete && i < FIELD_COUNT; i++) {
        bool used = i != unused && field_applies(&fields[i], spec);
        if (field_suits_medium(&fields[i], spec))
            complete =
                json_put(echo, fields[i].name, used ? field_write(&fields[i], spec) : json_null());
    }
    return json_built(echo, complete);
}

bool spec_seeks_walk_time(const struct spec *spec) {
    return spec->plan.method == PW_WALK && spec->plan.walk_time == PW_AUTO;
}

bool spec_plan(const struct spec *spec, const struct loaded_image *loaded, pw_plan *plan,
               struct problem *problem) {
    *plan = spec->plan;
    if (spec->is_image) {
        plan->model.medium = loaded->medium;
        plan->model.dimension = loaded->shape.dimension;
    }
    return check_plan(plan, problem);
}

bool spec_parse_extension(const char *text, size_t size, uint64_t *clusters,
                          struct problem *problem) {
    static const char *const names[] = {"clusters", NULL};
    const struct field *field = &fields[FIELD_CLUSTERS];
    const json_t *value = NULL;
    json_t *object = decode_object(text, size, problem);
    bool parsed = object && form_gather(object, names, &value, problem);
    if (parsed)
        parsed = value ? field->type->read(field, value, clusters, problem)
                       : problem_set(problem, 422, field->name,
                                     "clusters is required: the new total for each set");
    json_decref(object);
    return parsed;
}

bool spec_extend(struct spec *spec, uint64_t clusters, struct problem *problem) {
    struct spec extended = *spec;
    extended.plan.clusters = clusters;
    extended.plan.target_error = 0;
    if (!check_spec(&extended, problem))
        return false;
    *spec = extended;
    return true;
}

bool spec_is_study(const json_t *object) {
    const char *key = NULL;
    json_t *member = NULL;
    json_object_foreach((json_t *)object, key, member) {
        if (choice_match(key, "spec") || choice_match(key, "vary"))
            return true;
    }
    return false;
}
