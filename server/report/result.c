/* A job's result. Nothing here depends on a clock or a machine. */
#include "base/json.h"
#include "report/column.h"
#include "report/report.h"

/* `drift` may be NULL. */
static json_t *exponent_set(const pw_exponents *values, const pw_exponents *drift) {
    json_t *object = json_object();
    bool complete = true;
    for (const struct column *column = column_exponents; complete && column->name; column++)
        complete = column_put(object, column, "", values) &&
                   (!drift || column_put(object, column, "_drift", drift));
    return json_built(object, complete);
}

static json_t *scaling(const pw_result *result) {
    if (!result->has_scaling)
        return json_null();
    json_t *object = json_object();
    return json_built(object, column_put_all(object, column_scaling, &result->scaling));
}

/* Only walks have the first two kinds. */
static json_t *exponents(const struct spec *spec, const pw_result *result) {
    bool walked = result->has_exponents;
    bool solved = result->size_count > 0 && pw_model_regime(&spec->plan.model) == PW_ANOMALOUS;
    if (!walked && !solved && !result->has_scaling)
        return json_null();
    json_t *object = json_object();
    return json_built(
        object,
        json_put(object, "paper", walked ? exponent_set(&result->paper, NULL) : json_null()) &&
            json_put(object, "slope",
                     walked ? exponent_set(&result->slope, &result->drift) : json_null()) &&
            json_put(object, "scaling", scaling(result)));
}

static json_t *axes(const pw_result *result) {
    if (result->axis_count == 0)
        return json_null();
    json_t *array = json_array();
    bool complete = true;
    for (int i = 0; complete && i < result->axis_count; i++) {
        json_t *axis = json_object();
        complete = json_push(array, axis) && json_put(axis, "axis", json_integer(i)) &&
                   json_put(axis, "percolates",
                            result->axes[i].measured ? json_boolean(result->axes[i].percolates)
                                                     : json_null()) &&
                   column_put_all(axis, column_axis, &result->axes[i]);
    }
    return json_built(array, complete);
}

/* Mirrors make these terms vanish, so only a periodic image has any to show. */
static json_t *off_diagonal(const struct spec *spec, const pw_result *result) {
    static const int pairs[3][2] = {{0, 1}, {0, 2}, {1, 2}};
    if (result->axis_count < 2 || spec->setup.boundary != PW_PERIODIC)
        return json_null();
    json_t *array = json_array();
    bool complete = true;
    for (int i = 0; complete && i < 3 && pairs[i][1] < result->axis_count; i++) {
        json_t *term = json_object();
        complete = json_push(array, term) &&
                   json_put(term, "axes", json_pack("[ii]", pairs[i][0], pairs[i][1])) &&
                   column_put_estimate(term, "conductivity", result->off_diagonal[i]);
    }
    return json_built(array, complete);
}

static json_t *volume_fractions(const struct spec *spec, const struct loaded_image *loaded) {
    if (!spec->is_image)
        return json_null();
    json_t *object = json_object();
    bool complete = true;
    for (int i = 0; complete && i < spec->setup.key_count; i++)
        complete = json_put(object, setup_key_format(&spec->setup.keys[i]).text,
                            json_from_double(loaded->fractions[i]));
    return json_built(object, complete);
}

static json_t *shape(const struct spec *spec, const struct loaded_image *loaded) {
    if (!spec->is_image)
        return json_null();
    json_t *array = json_array();
    bool complete = true;
    for (int axis = 0; complete && axis < loaded->shape.dimension; axis++)
        complete = json_push(array, json_integer(loaded->shape.sides[axis]));
    return json_built(array, complete);
}

static json_t *warnings(const struct spec *spec, const struct loaded_image *loaded,
                        const pw_result *result) {
    json_t *array = json_array();
    bool complete = true;
    for (int i = 0; complete && spec->is_image && i < loaded->cautions.count; i++)
        complete = column_push_warning(array, loaded->cautions.warnings[i].code,
                                       loaded->cautions.warnings[i].message);
    for (int i = 0; complete && i < result->warning_count; i++)
        complete =
            column_push_warning(array, result->warnings[i].code, result->warnings[i].message);
    return json_built(array, complete);
}

json_t *report_result(const struct spec *spec, const struct loaded_image *loaded,
                      const pw_result *result) {
    const pw_time_row *time = result->time_count ? &result->times[result->time_count - 1] : NULL;
    const pw_size_row *size = result->size_count ? &result->sizes[result->size_count - 1] : NULL;
    json_t *object = json_object();
    bool complete =
        column_put_all(object, column_moments, time) && column_put_all(object, column_size, size) &&
        column_put_estimate(object, "conductivity", result->conductivity) &&
        json_put(object, "exponents", exponents(spec, result)) &&
        json_put(object, "axes", axes(result)) &&
        json_put(object, "off_diagonal", off_diagonal(spec, result)) &&
        json_put(object, "shape", shape(spec, loaded)) &&
        json_put(object, "inside_fraction",
                 spec->is_image ? json_from_double(loaded->inside_fraction) : json_null()) &&
        json_put(object, "volume_fractions", volume_fractions(spec, loaded)) &&
        json_put(object, "provisional", json_boolean(result->provisional)) &&
        json_put(object, "warnings", warnings(spec, loaded, result));
    return json_built(object, complete);
}
