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
static const char *respell(const char *key, struct setup_key_text *plain) {
    if (key[0] != 'x' || !key[1] || strlen(key) >= sizeof plain->text ||
        key[1 + strspn(key + 1, "0123456789_")])
        return key;
    (void)snprintf(plain->text, sizeof plain->text, "%s", key + 1);
    for (char *dash = strchr(plain->text, '_'); dash; dash = strchr(dash, '_'))
        *dash = '-';
    return plain->text;
}

bool field_phase_key(const char *key, struct setup_key_text *clean, struct problem *problem) {
    struct image_setup setup = {0};
    if (!setup_add_key(&setup, respell(key, clean), 0, problem))
        return false;
    *clean = setup_key_format(&setup.keys[0]);
    return true;
}

static bool read_phase(struct image_setup *setup, const char *typed, const json_t *value,
                       struct problem *problem) {
    struct setup_key_text plain;
    const char *key = respell(typed, &plain);
    if (json_is_string(value) && choice_match(json_string_value(value), "outside"))
        return setup_add_key(setup, key, PW_OUTSIDE, problem);

    double sigmas[3];
    size_t count = form_count(value);
    bool sound = count >= 1 && count <= 3;
    for (size_t i = 0; sound && i < count; i++)
        sound = form_number(form_item(value, i), &sigmas[i]) && sigmas[i] != PW_OUTSIDE;
    if (!sound)
        return problem_set(
            problem, 422, "phases",
            "phases: the conductivity of \"%.60s\" must be a number, 0 or more, a list "
            "with one for each axis, or \"outside\", not %s",
            typed, form_quote(value).text);
    return count == 1 ? setup_add_key(setup, key, sigmas[0], problem)
                      : setup_add_directed_key(setup, key, sigmas, (int)count, problem);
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
        if (!read_phase(slot, key, form_unbox(member), problem))
            return false;
    }
    return true;
}

static json_t *write_list(const double *numbers, int count) {
    json_t *list = json_array();
    bool complete = true;
    for (int i = 0; complete && i < count; i++)
        complete = json_push(list, json_from_double(numbers[i]));
    return json_built(list, complete);
}

static json_t *write_phase(const struct setup_key *key) {
    if (key->outside)
        return json_string("outside");
    return key->axis_count ? write_list(key->axis_sigma, key->axis_count)
                           : json_from_double(key->sigma);
}

static json_t *write_phases(const struct field *field, const void *slot) {
    (void)field;
    const struct image_setup *setup = slot;
    json_t *phases = json_object();
    bool complete = true;
    for (int i = 0; complete && i < setup->key_count; i++)
        complete =
            json_put(phases, setup_key_format(&setup->keys[i]).text, write_phase(&setup->keys[i]));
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
    return setup->spacing_count ? write_list(setup->spacing, setup->spacing_count) : json_null();
}

const struct field_type field_spacing = {read_spacing, write_spacing};
