/* The fields of a spec. To add one, add its id and its row; docs/spec.md describes each. */
#include "spec/field.h"

#include <stddef.h>

#include "base/number.h"
#include "spec/form.h"

#define SLOT(member) offsetof(struct spec, member)
#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

// clang-format off
const struct field fields[FIELD_COUNT] = {
    [FIELD_METHOD] = {"method", FIELD_ANY_JOB, &field_enum, SLOT(plan.method),
        .words = WORDS("walk", "solve")},

    [FIELD_DIMENSION] = {"dimension", FIELD_LATTICE_JOB, &field_int, SLOT(plan.model.dimension),
        .least = 1, .most = PW_MAX_DIMENSION},
    [FIELD_PERCOLATION] = {"percolation", FIELD_LATTICE_JOB, &field_enum,
        SLOT(plan.model.percolation), .words = WORDS("site", "bond")},
    [FIELD_LATTICE] = {"lattice", FIELD_LATTICE_JOB, &field_enum, SLOT(plan.model.lattice),
        .words = WORDS("hypercubic", "triangular", "sierpinski")},
    [FIELD_LEVEL] = {"level", FIELD_LATTICE_JOB, &field_int, SLOT(plan.model.level),
        .least = 0, .most = PW_MAX_LEVEL, .nullable = true},
    [FIELD_P] = {"p", FIELD_LATTICE_JOB, &field_double, SLOT(plan.model.p),
        .least = 0, .most = 1, .word = "critical", .word_value = PW_CRITICAL,
        .advice = "it is a fraction, so 0.6 means 60%"},
    [FIELD_R] = {"r", FIELD_LATTICE_JOB, &field_double, SLOT(plan.model.r),
        .least = 0, .most = 1,
        .advice = "swap the two components instead: use 1/r for r and 1 - p for p, then multiply "
                  "the conductivity by your r (Eq. 10)"},
    [FIELD_ENSEMBLE] = {"ensemble", FIELD_LATTICE_WALK, &field_enum, SLOT(plan.model.ensemble),
        .words = WORDS("percolating", "all"),
        .instead = "leave it out, as every solved sample counts"},
    [FIELD_START] = {"start", FIELD_LATTICE_WALK, &field_enum, SLOT(plan.model.start),
        .words = WORDS("uniform", "equilibrium"),
        .instead = "leave it out, as a solve has no walkers to start"},
    [FIELD_LIMIT] = {"limit", FIELD_LATTICE_SOLVE, &field_enum, SLOT(plan.model.limit),
        .words = WORDS("insulator", "superconductor"),
        .instead = "leave it out, and approach the superconductor with a small r"},
    [FIELD_SIZE] = {"size", FIELD_LATTICE_SOLVE, &field_sizes, SLOT(plan.sizes),
        .least = 2, .most = PW_MAX_SAMPLE_SITES,
        .instead = "leave it out, as walkers roam an endless lattice, as far as walk_time allows"},

    [FIELD_MEDIUM] = {"medium", FIELD_IMAGE_JOB, &field_medium, SLOT(medium), .nullable = true},
    [FIELD_DATASET] = {"dataset", FIELD_IMAGE_JOB, &field_dataset, SLOT(setup.dataset),
        .nullable = true, .fixed = true},
    [FIELD_PHASES] = {"phases", FIELD_IMAGE_JOB, &field_phases, SLOT(setup), .fixed = true},
    [FIELD_CROP] = {"crop", FIELD_IMAGE_JOB, &field_crop, SLOT(setup.crop), .nullable = true},
    [FIELD_CYLINDER] = {"cylinder", FIELD_IMAGE_JOB, &field_cylinder, SLOT(setup.cylinder),
        .nullable = true},
    [FIELD_BOUNDARY] = {"boundary", FIELD_IMAGE_JOB, &field_enum, SLOT(setup.boundary),
        .words = WORDS("mirror", "periodic")},
    [FIELD_SPACING] = {"spacing", FIELD_IMAGE_JOB, &field_spacing, SLOT(setup),
        .nullable = true, .fixed = true},
    [FIELD_AXES] = {"axes", FIELD_IMAGE_JOB, &field_axes, SLOT(setup.axes), .nullable = true},
    [FIELD_FIELDS] = {"fields", FIELD_IMAGE_SOLVE, &field_bool, SLOT(keeps_fields), .fixed = true,
        .instead = "leave it out, as walks give no potential or flux"},
    [FIELD_LAPS] = {"laps", FIELD_IMAGE_WALK, &field_int, SLOT(plan.model.laps),
        .least = 1, .most = PW_MAX_LAPS, .instead = "leave it out"},

    [FIELD_WALK_TIME] = {"walk_time", FIELD_ANY_WALK, &field_double, SLOT(plan.walk_time),
        .least = PW_MIN_WALK_TIME, .most = PW_MAX_WALK_TIME, .word = "auto", .word_value = PW_AUTO,
        .instead = "leave it out, as a solve gives the limit of long times"},
    [FIELD_BIAS_LIMIT] = {"bias_limit", FIELD_ANY_WALK, &field_double, SLOT(plan.bias_limit),
        .least = 1e-9, .most = 1, .nullable = true, .advice = "it is relative, so 0.01 means 1%",
        .instead = "leave it out, and set the precision with target_error"},
    [FIELD_CLUSTERS] = {"clusters", FIELD_RANDOM_JOB, &field_int64, SLOT(plan.clusters),
        .least = 1, .most = (double)PW_MAX_CLUSTERS, .nullable = true,
        .instead = "leave it out, and set the precision with target_error"},
    [FIELD_TARGET_ERROR] = {"target_error", FIELD_ANY_JOB, &field_double, SLOT(plan.target_error),
        .least = PW_MIN_IMAGE_ERROR, .most = 1, .nullable = true,
        .advice = "it is relative, so 0.01 means 1%"},
    [FIELD_SETS] = {"sets", FIELD_RANDOM_JOB, &field_int, SLOT(plan.sets),
        .least = 1, .most = PW_MAX_SETS,
        .instead = "leave it out, as a solved image always gives the same answer"},
    [FIELD_SEED] = {"seed", FIELD_ANY_JOB, &field_int64, SLOT(plan.seed),
        .least = 0, .most = NUMBER_MAX_WHOLE},

    [FIELD_NAME] = {"name", FIELD_ANY_JOB, &field_name, SLOT(name),
        .nullable = true, .fixed = true},
    [FIELD_PRIORITY] = {"priority", FIELD_ANY_JOB, &field_int, SLOT(priority),
        .least = -SPEC_MAX_PRIORITY, .most = SPEC_MAX_PRIORITY, .fixed = true},
    [FIELD_EXECUTOR] = {"executor", FIELD_ANY_JOB, &field_enum, SLOT(executor),
        .words = WORDS("local", "slurm"), .fixed = true},
};
// clang-format on

struct names {
    const char *list[FIELD_COUNT + 1];
};

static struct names field_names(void) {
    struct names names = {{NULL}};
    for (int i = 0; i < FIELD_COUNT; i++)
        names.list[i] = fields[i].name;
    return names;
}

int field_find(const char *key, struct problem *problem) {
    return form_find_key(key, field_names().list, problem);
}

static bool may_echo_null(const struct field *field) {
    return field->nullable || field->instead;
}

bool field_gather(const json_t *object, const json_t *values[FIELD_COUNT],
                  struct problem *problem) {
    if (!form_gather(object, field_names().list, values, problem))
        return false;
    /* So that an echo still works after a trip through MATLAB or R. */
    for (int i = 0; i < FIELD_COUNT; i++) {
        if (may_echo_null(&fields[i]) && form_is_empty(values[i]))
            values[i] = NULL;
    }
    return true;
}

bool field_suits_medium(const struct field *field, const struct spec *spec) {
    return field->scope & (spec->is_image ? FIELD_IMAGE_JOB : FIELD_LATTICE_JOB);
}

bool field_applies(const struct field *field, const struct spec *spec) {
    if (spec->plan.method == PW_WALK)
        return field->scope & (spec->is_image ? FIELD_IMAGE_WALK : FIELD_LATTICE_WALK);
    return field->scope & (spec->is_image ? FIELD_IMAGE_SOLVE : FIELD_LATTICE_SOLVE);
}

bool field_read(const struct field *field, const json_t *value, struct spec *spec,
                struct problem *problem) {
    return field->type->read(field, value, (char *)spec + field->offset, problem);
}

json_t *field_write(const struct field *field, const struct spec *spec) {
    return field->type->write(field, (const char *)spec + field->offset);
}
