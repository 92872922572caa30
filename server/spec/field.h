/* The table of a spec's fields. It drives reading, the messages for bad values, and the echo.
 * For this folder only; safe on any thread. */
#ifndef PERCWALK_SPEC_FIELD_H
#define PERCWALK_SPEC_FIELD_H

#include "spec/spec.h"

/* In the order of the echo. */
enum field_id {
    FIELD_METHOD, /* first, as it decides which others apply */
    FIELD_DIMENSION,
    FIELD_PERCOLATION,
    FIELD_LATTICE,
    FIELD_LEVEL,
    FIELD_P,
    FIELD_R,
    FIELD_ENSEMBLE,
    FIELD_START,
    FIELD_LIMIT,
    FIELD_SIZE,
    FIELD_MEDIUM,
    FIELD_DATASET,
    FIELD_PHASES,
    FIELD_CROP,
    FIELD_CYLINDER,
    FIELD_BOUNDARY,
    FIELD_SPACING,
    FIELD_AXES,
    FIELD_FIELDS,
    FIELD_LAPS,
    FIELD_WALK_TIME,
    FIELD_BIAS_LIMIT,
    FIELD_CLUSTERS,
    FIELD_TARGET_ERROR,
    FIELD_SETS,
    FIELD_SEED,
    FIELD_NAME,
    FIELD_PRIORITY,
    FIELD_EXECUTOR,
    FIELD_COUNT
};

/* The kinds of job that have a field. */
enum field_scope {
    FIELD_LATTICE_WALK = 1,
    FIELD_LATTICE_SOLVE = 2,
    FIELD_IMAGE_WALK = 4,
    FIELD_IMAGE_SOLVE = 8,

    FIELD_LATTICE_JOB = FIELD_LATTICE_WALK | FIELD_LATTICE_SOLVE,
    FIELD_IMAGE_JOB = FIELD_IMAGE_WALK | FIELD_IMAGE_SOLVE,
    FIELD_ANY_WALK = FIELD_LATTICE_WALK | FIELD_IMAGE_WALK,
    FIELD_RANDOM_JOB = FIELD_ANY_WALK | FIELD_LATTICE_SOLVE,
    FIELD_ANY_JOB = FIELD_LATTICE_JOB | FIELD_IMAGE_JOB
};

struct field;

/* How a kind of value gets into its slot in a struct spec, and out again. */
struct field_type {
    bool (*read)(const struct field *field, const json_t *value, void *slot,
                 struct problem *problem);
    json_t *(*write)(const struct field *field, const void *slot);
};

struct field {
    const char *name;
    enum field_scope scope;
    const struct field_type *type;
    size_t offset;            /* of the slot */
    double least, most;       /* of a number */
    const char *word;         /* a word that a number may be given as... */
    double word_value;        /* ...and what it stands for */
    const char *const *words; /* of a choice, in the order of its enum */
    bool nullable;            /* it may have no value, and then echoes as null */
    bool fixed;               /* a study cannot vary it */
    const char *advice;       /* for a number above the range */
    const char *instead;      /* for a job of the method that lacks it: what to do */
};

extern const struct field fields[FIELD_COUNT];

/* By the C type of the slot. */
extern const struct field_type field_int, field_int64, field_double, field_enum, field_name;
extern const struct field_type field_bool, field_sizes;
extern const struct field_type field_medium, field_dataset, field_phases, field_spacing;
extern const struct field_type field_crop, field_cylinder, field_axes;

/* The index of the field called `key`, or -1 and a problem. */
int field_find(const char *key, struct problem *problem);

/* Sorts a spec object's values by field: NULL for each that is not given. */
bool field_gather(const json_t *object, const json_t *values[FIELD_COUNT], struct problem *problem);

/* Whether lattice jobs have the field, or image jobs, as the spec is one or the other; and whether
 * they have it with the spec's method. */
bool field_suits_medium(const struct field *field, const struct spec *spec);
bool field_applies(const struct field *field, const struct spec *spec);

bool field_read(const struct field *field, const json_t *value, struct spec *spec,
                struct problem *problem);
json_t *field_write(const struct field *field, const struct spec *spec);

/* Refuses `value`, saying what the field must be. */
bool field_refuse(const struct field *field, const char *expected, const json_t *value,
                  struct problem *problem);

/* The clean form of a key of `phases`. */
bool field_phase_key(const char *key, struct setup_key_text *clean, struct problem *problem);

/* A flag for spec_from_values: pass over the fields of the other method. */
enum { SPEC_EITHER_METHOD = 1 << 8 };

/* Makes a spec from gathered values. */
bool spec_from_values(const json_t *const values[FIELD_COUNT], unsigned flags, struct spec *spec,
                      struct problem *problem);

#endif
