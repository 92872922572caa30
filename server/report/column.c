/* The result fields. Their names are a promise to clients: add to them, never rename. */
#include "report/column.h"

#include <math.h>
#include <stddef.h>
#include <stdio.h>

#include "base/json.h"
#include "base/words.h"

/* A column that has its member's name. */
#define COLUMN(record, member, type)                                                               \
    { #member, type, offsetof(record, member) }

const struct column column_moments[] = {
    COLUMN(pw_time_row, walk_time, COLUMN_REAL),
    COLUMN(pw_time_row, walks, COLUMN_COUNT),
    COLUMN(pw_time_row, n_pc, COLUMN_COUNT),
    COLUMN(pw_time_row, n_fc, COLUMN_COUNT),
    COLUMN(pw_time_row, n_inactive, COLUMN_COUNT),
    COLUMN(pw_time_row, mean_t, COLUMN_ESTIMATE),
    COLUMN(pw_time_row, mean_r, COLUMN_ESTIMATE),
    COLUMN(pw_time_row, mean_r2, COLUMN_ESTIMATE),
    COLUMN(pw_time_row, mean_moves, COLUMN_ESTIMATE),
    COLUMN(pw_time_row, mean_sites, COLUMN_ESTIMATE),
    COLUMN(pw_time_row, percolating_fraction, COLUMN_ESTIMATE),
    COLUMN(pw_time_row, diffusivity, COLUMN_ESTIMATE),
    {0},
};

const struct column column_trends[] = {
    COLUMN(pw_time_row, conductivity, COLUMN_ESTIMATE),
    {"d_w", COLUMN_ESTIMATE, offsetof(pw_time_row, local_d_w)},
    {"conductivity_0", COLUMN_ESTIMATE, offsetof(pw_time_row, axis_conductivity[0])},
    {"conductivity_1", COLUMN_ESTIMATE, offsetof(pw_time_row, axis_conductivity[1])},
    {"conductivity_2", COLUMN_ESTIMATE, offsetof(pw_time_row, axis_conductivity[2])},
    COLUMN(pw_time_row, fitted_d_w, COLUMN_REAL),
    {0},
};

const struct column column_size[] = {
    COLUMN(pw_size_row, size, COLUMN_COUNT),
    COLUMN(pw_size_row, samples, COLUMN_COUNT),
    COLUMN(pw_size_row, conductivity, COLUMN_ESTIMATE),
    COLUMN(pw_size_row, resistivity, COLUMN_ESTIMATE),
    COLUMN(pw_size_row, wrapping_fraction, COLUMN_ESTIMATE),
    COLUMN(pw_size_row, nonzero_mean, COLUMN_ESTIMATE),
    COLUMN(pw_size_row, local_exponent, COLUMN_ESTIMATE),
    COLUMN(pw_size_row, fitted_exponent, COLUMN_REAL),
    {0},
};

const struct column column_walk_series[] = {
    COLUMN(pw_series_row, seq, COLUMN_COUNT),
    COLUMN(pw_series_row, set, COLUMN_ORDINAL),
    COLUMN(pw_series_row, walks, COLUMN_COUNT),
    COLUMN(pw_series_row, n_pc, COLUMN_COUNT),
    COLUMN(pw_series_row, n_fc, COLUMN_COUNT),
    COLUMN(pw_series_row, mean_r2, COLUMN_ESTIMATE),
    {0},
};

const struct column column_conductivity_series[] = {
    COLUMN(pw_series_row, seq, COLUMN_COUNT),
    COLUMN(pw_series_row, set, COLUMN_ORDINAL),
    COLUMN(pw_series_row, samples, COLUMN_COUNT),
    {"conductivity", COLUMN_ESTIMATE, offsetof(pw_series_row, mean)},
    {"resistivity", COLUMN_ABSENT, 0},
    {0},
};

const struct column column_resistivity_series[] = {
    COLUMN(pw_series_row, seq, COLUMN_COUNT),
    COLUMN(pw_series_row, set, COLUMN_ORDINAL),
    COLUMN(pw_series_row, samples, COLUMN_COUNT),
    {"conductivity", COLUMN_ABSENT, 0},
    {"resistivity", COLUMN_ESTIMATE, offsetof(pw_series_row, mean)},
    {0},
};

const struct column column_iteration_series[] = {
    COLUMN(pw_series_row, seq, COLUMN_COUNT),
    COLUMN(pw_series_row, axis, COLUMN_INDEX),
    COLUMN(pw_series_row, iteration, COLUMN_COUNT),
    {"conductivity", COLUMN_ESTIMATE, offsetof(pw_series_row, mean)},
    {0},
};

const struct column column_exponents[] = {
    COLUMN(pw_exponents, d_w, COLUMN_ESTIMATE),
    COLUMN(pw_exponents, t_over_nu, COLUMN_ESTIMATE),
    COLUMN(pw_exponents, t, COLUMN_ESTIMATE),
    COLUMN(pw_exponents, d_s, COLUMN_ESTIMATE),
    COLUMN(pw_exponents, visited_dimension, COLUMN_ESTIMATE),
    COLUMN(pw_exponents, beta_over_nu, COLUMN_ESTIMATE),
    COLUMN(pw_exponents, beta_over_nu_r2, COLUMN_ESTIMATE),
    {0},
};

const struct column column_scaling[] = {
    COLUMN(pw_scaling, t_over_nu, COLUMN_FITTED), COLUMN(pw_scaling, t, COLUMN_FITTED),
    COLUMN(pw_scaling, d_w, COLUMN_FITTED),       COLUMN(pw_scaling, s_over_nu, COLUMN_FITTED),
    COLUMN(pw_scaling, s, COLUMN_FITTED),         {0},
};

const struct column column_axis[] = {
    COLUMN(pw_axis, conductivity, COLUMN_ESTIMATE),
    COLUMN(pw_axis, tortuosity, COLUMN_ESTIMATE),
    COLUMN(pw_axis, formation_factor, COLUMN_ESTIMATE),
    COLUMN(pw_axis, connected_fraction, COLUMN_REAL),
    {0},
};

struct column_key column_key(const char *name, const char *suffix) {
    struct column_key key;
    (void)snprintf(key.text, sizeof key.text, "%.48s%.15s", name, suffix);
    return key;
}

bool column_put_estimate(json_t *object, const char *name, pw_estimate estimate) {
    double error = isfinite(estimate.value) ? estimate.error : NAN;
    return json_put(object, name, json_from_double(estimate.value)) &&
           json_put(object, column_key(name, "_error").text, json_from_double(error));
}

double column_get_number(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

pw_estimate column_get_estimate(const json_t *object, const char *name) {
    return (pw_estimate){column_get_number(object, name),
                         column_get_number(object, column_key(name, "_error").text)};
}

pw_fitted column_get_fitted(const json_t *object, const char *name) {
    pw_estimate estimate = column_get_estimate(object, name);
    return (pw_fitted){estimate.value, estimate.error,
                       column_get_number(object, column_key(name, "_systematic").text)};
}

const char *column_get_text(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

json_t *column_member(const json_t *object, const char *key) {
    json_t *value = json_object_get(object, key);
    return value ? json_incref(value) : json_null();
}

bool column_copy_members(json_t *object, const json_t *from, const char *keys) {
    for (struct word word; words_next(&keys, &word);) {
        struct column_key key;
        (void)snprintf(key.text, sizeof key.text, "%.*s", (int)word.length, word.text);
        if (!json_put(object, key.text, column_member(from, key.text)))
            return false;
    }
    return true;
}

static bool put_fitted(json_t *object, const char *name, pw_fitted fitted) {
    double systematic = isfinite(fitted.value) ? fitted.systematic : NAN;
    return column_put_estimate(object, name, (pw_estimate){fitted.value, fitted.error}) &&
           json_put(object, column_key(name, "_systematic").text, json_from_double(systematic));
}

bool column_copy(json_t *object, const struct column *column, const char *suffix,
                 const json_t *from) {
    static const char *const endings[] = {"", "_error", "_systematic"};
    bool has_error = column->type == COLUMN_ESTIMATE || column->type == COLUMN_ABSENT;
    int count = column->type == COLUMN_FITTED ? 3 : 1 + has_error;
    for (int i = 0; i < count; i++) {
        struct column_key key;
        (void)snprintf(key.text, sizeof key.text, "%s%s%s", column->name, suffix, endings[i]);
        if (!json_put(object, key.text,
                      column_member(from, column_key(column->name, endings[i]).text)))
            return false;
    }
    return true;
}

bool column_put(json_t *object, const struct column *column, const char *suffix,
                const void *record) {
    if (!record)
        return column_copy(object, column, suffix, NULL);
    struct column_key key = column_key(column->name, suffix);
    const void *slot = (const char *)record + column->offset;
    switch (column->type) {
    case COLUMN_REAL:
        return json_put(object, key.text, json_from_double(*(const double *)slot));
    case COLUMN_COUNT:
        return json_put(object, key.text, json_integer(*(const int64_t *)slot));
    case COLUMN_ORDINAL:
        return json_put(object, key.text, json_integer(*(const uint32_t *)slot + 1));
    case COLUMN_INDEX:
        return json_put(object, key.text, json_integer(*(const uint32_t *)slot));
    case COLUMN_ESTIMATE:
        return column_put_estimate(object, key.text, *(const pw_estimate *)slot);
    case COLUMN_FITTED:
        return put_fitted(object, key.text, *(const pw_fitted *)slot);
    case COLUMN_ABSENT:
        break;
    }
    return column_copy(object, column, suffix, NULL);
}

bool column_put_all(json_t *object, const struct column *columns, const void *record) {
    for (; columns->name; columns++) {
        if (!column_put(object, columns, "", record))
            return false;
    }
    return true;
}

bool column_push_warning(json_t *warnings, const char *code, const char *message) {
    json_t *warning = json_object();
    return json_push(warnings, warning) && json_put(warning, "code", json_from_text(code)) &&
           json_put(warning, "message", json_from_text(message));
}
