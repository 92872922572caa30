/* Tables of result fields. They give the JSON its keys, and the JSON gives the CSV its columns.
 * For this folder only; safe on any thread. False means no memory. */
#ifndef PERCWALK_REPORT_COLUMN_H
#define PERCWALK_REPORT_COLUMN_H

#include <jansson.h>
#include <percwalk.h>

enum column_type {
    COLUMN_REAL,     /* double */
    COLUMN_COUNT,    /* uint64_t */
    COLUMN_ORDINAL,  /* uint32_t that counts from 0, shown from 1 */
    COLUMN_INDEX,    /* uint32_t */
    COLUMN_ESTIMATE, /* pw_estimate, shown as x and x_error */
    COLUMN_FITTED,   /* pw_fitted, shown as those and x_systematic */
    COLUMN_ABSENT    /* an estimate that the record lacks */
};

/* A table of these ends with {0}. */
struct column {
    const char *name;
    enum column_type type;
    size_t offset;
};

extern const struct column column_moments[];   /* of a pw_time_row: the paper's Sec. V */
extern const struct column column_trends[];    /* of a pw_time_row: what only `times` shows */
extern const struct column column_size[];      /* of a pw_size_row */
extern const struct column column_exponents[]; /* of a pw_exponents */
extern const struct column column_scaling[];   /* of a pw_scaling */
extern const struct column column_axis[];      /* of a pw_axis */

/* Of a pw_series_row, by what the job measures. */
extern const struct column column_walk_series[], column_conductivity_series[],
    column_resistivity_series[], column_iteration_series[];

struct column_key {
    char text[64];
};

/* `column_key(name, "_error").text` can be an argument. */
struct column_key column_key(const char *name, const char *suffix);

/* Sets the keys `name` and `name`_error. */
bool column_put_estimate(json_t *object, const char *name, pw_estimate estimate);

/* These read keys back: NaN for what is not a number, and "" for what is not text. `object` may be
 * NULL. */
double column_get_number(const json_t *object, const char *key);
const char *column_get_text(const json_t *object, const char *key);
pw_estimate column_get_estimate(const json_t *object, const char *name);
pw_fitted column_get_fitted(const json_t *object, const char *name);

/* A new reference to a member; null if it is missing. */
json_t *column_member(const json_t *object, const char *key);

/* Sets the keys in a list such as "id, state" as another object has them, or to null. */
bool column_copy_members(json_t *object, const json_t *from, const char *keys);

/* Sets one column's keys from `record`, under the column's name with `suffix` added. If `record`
 * is NULL they are null. */
bool column_put(json_t *object, const struct column *column, const char *suffix,
                const void *record);
bool column_put_all(json_t *object, const struct column *columns, const void *record);

/* Sets a column's keys as another object has them, or to null. `from` may be NULL. */
bool column_copy(json_t *object, const struct column *column, const char *suffix,
                 const json_t *from);

/* Appends {"code", "message"} to a list of warnings. */
bool column_push_warning(json_t *warnings, const char *code, const char *message);

#endif
