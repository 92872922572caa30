/* A job's tables; see rows.h. Nothing here depends on a clock or a machine. */
#include "report/rows.h"

#include "base/json.h"
#include "report/column.h"
#include "report/csv.h"

const struct rows_table rows_times_table = {"times", column_moments, column_trends};
const struct rows_table rows_sizes_table = {"sizes", column_size, NULL};

const struct rows_table *rows_series_table(const struct spec *spec) {
    static const struct rows_table walks = {"series", column_walk_series, NULL};
    static const struct rows_table conductivity = {"series", column_conductivity_series, NULL};
    static const struct rows_table resistivity = {"series", column_resistivity_series, NULL};
    static const struct rows_table iterations = {"series", column_iteration_series, NULL};
    if (spec->plan.method == PW_WALK)
        return &walks;
    if (spec->is_image)
        return &iterations;
    return spec->plan.model.limit == PW_SUPERCONDUCTOR ? &resistivity : &conductivity;
}

const struct rows_table *rows_result_table(const struct spec *spec) {
    return spec->plan.method == PW_WALK ? &rows_times_table : &rows_sizes_table;
}

static json_t *make_row(const struct rows_table *table, const void *record) {
    json_t *row = json_object();
    return json_built(
        row, column_put_all(row, table->columns, record) &&
                 (!table->more_columns || column_put_all(row, table->more_columns, record)));
}

json_t *rows_of_result(const pw_result *result) {
    json_t *rows = json_array();
    bool complete = true;
    for (int i = 0; complete && result && i < result->time_count; i++)
        complete = json_push(rows, make_row(&rows_times_table, &result->times[i]));
    for (int i = 0; complete && result && i < result->size_count; i++)
        complete = json_push(rows, make_row(&rows_sizes_table, &result->sizes[i]));
    return json_built(rows, complete);
}

json_t *rows_of_series(const struct rows_table *table, const pw_series_row *rows, size_t count) {
    json_t *array = json_array();
    bool complete = true;
    for (size_t i = 0; complete && i < count; i++)
        complete = json_push(array, make_row(table, &rows[i]));
    return json_built(array, complete);
}

/* The rows of a study's jobs differ if their methods do. */
static json_t *every_column(const json_t *rows) {
    json_t *model = json_object();
    bool complete = true;
    for (size_t i = 0; complete && i < json_array_size(rows); i++)
        complete = json_object_update(model, json_array_get(rows, i)) == 0;
    return json_built(model, complete);
}

bool rows_write_csv(struct buffer *out, const struct rows_table *table, const json_t *rows,
                    const json_t *sources) {
    json_t *model = json_array_size(rows) > 0 ? every_column(rows) : make_row(table, NULL);
    bool written = rows && csv_write(out, model, rows, sources);
    json_decref(model);
    return written;
}
