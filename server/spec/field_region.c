/* The types of field that choose part of an image: its crop, its cylinder and its axes. */
#include <math.h>

#include "base/json.h"
#include "base/number.h"
#include "spec/field.h"
#include "spec/form.h"

static json_t *write_pair(const double pair[2]) {
    json_t *list = json_array();
    return json_built(list, json_push(list, json_from_double(pair[0])) &&
                                json_push(list, json_from_double(pair[1])));
}

/* ---- The crop ------------------------------------------------------------------------------- */

static bool read_ends(const json_t *pair, double ends[2]) {
    for (size_t i = 0; i < 2; i++) {
        const json_t *end = form_unbox(json_array_get(pair, i));
        ends[i] = NAN;
        if (!json_is_null(end) && !form_is_empty(end) &&
            !(form_number(end, &ends[i]) && number_is_whole(ends[i])))
            return false;
    }
    return json_array_size(pair) == 2;
}

static bool read_crop(const struct field *field, const json_t *value, void *slot,
                      struct problem *problem) {
    struct crop *crop = slot;
    crop->axis_count = 1;
    if (read_ends(value, crop->ends[0])) /* the pair of an image's only axis comes unboxed */
        return true;
    size_t count = json_array_size(value);
    bool sound = count >= 1 && count <= 3;
    for (size_t axis = 0; sound && axis < count; axis++)
        sound = read_ends(json_array_get(value, axis), crop->ends[axis]);
    crop->axis_count = (int)count;
    return sound || problem_set(problem, 422, field->name,
                                "crop must list a [start, stop] of whole numbers for each axis, "
                                "slowest first, as in [[0, 100], [50, 150], [50, 150]]");
}

static json_t *write_crop(const struct field *field, const void *slot) {
    (void)field;
    const struct crop *crop = slot;
    if (crop->axis_count == 0)
        return json_null();
    json_t *pairs = json_array();
    bool complete = true;
    for (int axis = 0; complete && axis < crop->axis_count; axis++)
        complete = json_push(pairs, write_pair(crop->ends[axis]));
    return json_built(pairs, complete);
}

const struct field_type field_crop = {read_crop, write_crop};

/* ---- The cylinder --------------------------------------------------------------------------- */

enum { AXIS, RADIUS, CENTRE, CENTER, PART_COUNT };

static bool is_given(const json_t *value) {
    return value && !form_is_empty(value);
}

static bool read_centre(const json_t *value, double centre[2]) {
    return json_array_size(value) == 2 &&
           form_number(form_unbox(json_array_get(value, 0)), &centre[0]) &&
           form_number(form_unbox(json_array_get(value, 1)), &centre[1]);
}

static bool read_cylinder(const struct field *field, const json_t *value, void *slot,
                          struct problem *problem) {
    static const char *const names[] = {"axis", "radius", "centre", "center", NULL};
    const json_t *parts[PART_COUNT];
    struct cylinder *cylinder = slot;
    *cylinder = (struct cylinder){.is_given = true, .radius = NAN, .centre = {NAN, NAN}};
    if (!json_is_object(value))
        return field_refuse(field, "an object such as {\"axis\": 0, \"radius\": 23.5}", value,
                            problem);
    if (!form_gather(value, names, parts, problem))
        return problem_set(problem, 422, field->name, "cylinder: %s", problem->detail);

    double axis;
    if (!form_number(parts[AXIS], &axis) || (axis != 0 && axis != 1 && axis != 2))
        return problem_set(problem, 422, field->name,
                           "cylinder needs the axis that it lies along: 0, 1 or 2");
    cylinder->axis = (int)axis;
    if (is_given(parts[RADIUS]) &&
        !(form_number(parts[RADIUS], &cylinder->radius) && cylinder->radius > 0))
        return problem_set(problem, 422, field->name,
                           "the cylinder's radius must be a number of voxels above 0, not %s",
                           form_quote(parts[RADIUS]).text);
    const json_t *centre = parts[CENTRE] ? parts[CENTRE] : parts[CENTER];
    return !is_given(centre) || read_centre(centre, cylinder->centre) ||
           problem_set(problem, 422, field->name,
                       "the cylinder's centre must be two numbers: its indices along the other two "
                       "axes, slowest first");
}

static json_t *write_cylinder(const struct field *field, const void *slot) {
    (void)field;
    const struct cylinder *cylinder = slot;
    if (!cylinder->is_given)
        return json_null();
    json_t *object = json_object();
    return json_built(
        object,
        json_put(object, "axis", json_integer(cylinder->axis)) &&
            json_put(object, "radius", json_from_double(cylinder->radius)) &&
            json_put(object, "centre",
                     isnan(cylinder->centre[0]) ? json_null() : write_pair(cylinder->centre)));
}

const struct field_type field_cylinder = {read_cylinder, write_cylinder};

/* ---- The axes ------------------------------------------------------------------------------- */

static bool read_axes(const struct field *field, const json_t *value, void *slot,
                      struct problem *problem) {
    static const char expected[] = "a list of the axes wanted, from 0, 1 and 2";
    unsigned *axes = slot;
    for (size_t i = 0; i < form_count(value); i++) {
        double axis;
        if (!form_number(form_item(value, i), &axis) || (axis != 0 && axis != 1 && axis != 2))
            return field_refuse(field, expected, form_item(value, i), problem);
        *axes |= 1U << (int)axis;
    }
    return *axes != 0 || field_refuse(field, expected, value, problem);
}

static json_t *write_axes(const struct field *field, const void *slot) {
    (void)field;
    unsigned axes = *(const unsigned *)slot;
    if (axes == 0)
        return json_null();
    json_t *list = json_array();
    bool complete = true;
    for (int axis = 0; complete && axis < 3; axis++)
        complete = !(axes >> axis & 1) || json_push(list, json_integer(axis));
    return json_built(list, complete);
}

const struct field_type field_axes = {read_axes, write_axes};
