/* The types of field that describe an image: its id, its phases and its voxels' sides. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/choice.h"
#include "base/json.h"
#include "media/uploads.h"
#include "spec/field.h"
#include "spec/form.h"

/* ---- The id and the dataset ----------------------------------------------------------------- */

static bool read_medium(const struct field *field, const json_t *value, void *slot,
                        struct problem *problem) {
    char *id = slot;
    if (json_string_length(value) == IMAGE_ID_SIZE - 1) {
        for (size_t i = 0; i < IMAGE_ID_SIZE; i++)
            id[i] = (char)tolower((unsigned char)json_string_value(value)[i]);
        if (uploads_is_id(id))
            return true;
    }
    return field_refuse(field, "the id that POST /v1/media gave for the image", value, problem);
}

static json_t *write_text(const struct field *field, const void *slot) {
    return field_name.write(field, slot);
}

const struct field_type field_medium = {read_medium, write_text};

static bool read_dataset(const struct field *field, const json_t *value, void *slot,
                         struct problem *problem) {
    if (!json_is_string(value) || json_string_length(value) >= IMAGE_DATASET_SIZE)
        return field_refuse(field, "the name of one of the images in the file", value, problem);
    (void)snprintf(slot, IMAGE_DATASET_SIZE, "%s", json_string_value(value));
    return true;
}

const struct field_type field_dataset = {read_dataset, write_text};

/* ---- Phases --------------------------------------------------------------------------------- */

/* MATLAB's field names cannot start with a digit or hold a dash: it writes "0-89" as "x0_89". */
static bool add_key(struct image_setup *setup, const char *key, double sigma,
                    struct problem *problem) {
    struct setup_key_text plain;
    if (key[0] == 'x' && key[1] && strlen(key) < sizeof plain.text &&
        !key[1 + strspn(key + 1, "0123456789_")]) {
        (void)snprintf(plain.text, sizeof plain.text, "%s", key + 1);
        for (char *dash = strchr(plain.text, '_'); dash; dash = strchr(dash, '_'))
            *dash = '-';
        key = plain.text;
    }
    return setup_add_key(setup, key, sigma, problem);
}

bool field_phase_key(const char *key, struct setup_key_text *clean, struct problem *problem) {
    struct image_setup setup = {0};
    if (!add_key(&setup, key, 0, problem))
        return false;
    *clean = setup_key_format(&setup.keys[0]);
    return true;
}

static bool read_sigma(const json_t *value, double *sigma) {
    *sigma = PW_OUTSIDE;
    if (json_is_string(value) && choice_match(json_string_value(value), "outside"))
        return true;
    return form_number(value, sigma) && *sigma != PW_OUTSIDE;
}

static bool read_phases(const struct field *field, const json_t *value, void *slot,
                        struct problem *problem) {
    if (json_object_size(value) == 0)
        return problem_set(problem, 422, field->name,
                           "phases must be an object that gives each voxel value or range its "
                           "conductivity, such as {\"0\": 1, \"1-255\": 0}");
    const char *key = NULL;
    json_t *member = NULL;
    json_object_foreach((json_t *)value, key, member) {
        double sigma = 0;
        if (!read_sigma(form_unbox(member), &sigma))
            return problem_set(problem, 422, field->name,
                               "phases: the conductivity of \"%.60s\" must be a number, 0 or more, "
                               "or \"outside\", not %s",
                               key, form_quote(member).text);
        if (!add_key(slot, key, sigma, problem))
            return false;
    }
    return true;
}

static json_t *write_phases(const struct field *field, const void *slot) {
    (void)field;
    const struct image_setup *setup = slot;
    json_t *phases = json_object();
    bool complete = true;
    for (int i = 0; complete && i < setup->key_count; i++)
        complete = json_put(phases, setup_key_format(&setup->keys[i]).text,
                            setup->keys[i].outside ? json_string("outside")
                                                   : json_from_double(setup->keys[i].sigma));
    return json_built(phases, complete);
}

const struct field_type field_phases = {read_phases, write_phases};

/* ---- Spacing -------------------------------------------------------------------------------- */

static bool read_spacing(const struct field *field, const json_t *value, void *slot,
                         struct problem *problem) {
    static const char expected[] =
        "a list of a voxel's sides, slowest axis first: up to three numbers above 0";
    struct image_setup *setup = slot;
    size_t count = form_count(value);
    if (count > 3)
        return field_refuse(field, expected, value, problem);
    for (size_t axis = 0; axis < count; axis++) {
        const json_t *side = form_item(value, axis);
        if (!form_number(side, &setup->spacing[axis]) || setup->spacing[axis] <= 0)
            return field_refuse(field, expected, side, problem);
    }
    setup->spacing_count = (int)count;
    return true;
}

static json_t *write_spacing(const struct field *field, const void *slot) {
    (void)field;
    const struct image_setup *setup = slot;
    if (setup->spacing_count == 0)
        return json_null();
    json_t *sides = json_array();
    bool complete = true;
    for (int axis = 0; complete && axis < setup->spacing_count; axis++)
        complete = json_push(sides, json_from_double(setup->spacing[axis]));
    return json_built(sides, complete);
}

const struct field_type field_spacing = {read_spacing, write_spacing};
