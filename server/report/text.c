/* The summary of a job or a study: what it is, how far it has got, its numbers, and what is amiss.
 * Numbers have the names that they have in the JSON. */
#include "report/text.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/number.h"
#include "report/column.h"
#include "report/describe.h"

enum { MARGIN = 9 };

static void write_line(struct buffer *out, const char *label, struct buffer *text) {
    layout_paragraph(out, label, MARGIN, text);
}

static void write_member(struct buffer *out, const char *label, const json_t *object,
                         const char *key) {
    struct buffer text = {0};
    layout_value(&text, json_object_get(object, key));
    write_line(out, label, &text);
}

static void write_table(struct buffer *out, struct table *table) {
    buffer_append_char(out, '\n');
    table_write(out, table);
}

static void add_estimate(struct table *table, const json_t *object, const char *name) {
    table_add(table, "%s", layout_fitted(column_get_fitted(object, name)).text);
}

static void write_warnings(struct buffer *out, const json_t *holder) {
    const json_t *warnings = json_object_get(holder, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        buffer_append_char(out, '\n');
        write_member(out, "warning:", json_array_get(warnings, i), "message");
    }
}

/* ---- The heading ---------------------------------------------------------------------------- */

static void describe_progress(struct buffer *text, const json_t *job) {
    const json_t *progress = json_object_get(job, "progress");
    double left = column_get_number(progress, "eta_seconds");
    if (isfinite(describe_percent(job)))
        buffer_printf(text, ", %.0f%% done", describe_percent(job));
    else
        buffer_append_text(text, ", still seeking its walk time");
    if (left > 0)
        buffer_printf(text, ", %s left", clock_format_span(left).text);
    if (*column_get_text(progress, "waiting_for"))
        buffer_printf(text, ", waiting for %s", column_get_text(progress, "waiting_for"));
}

static void write_state(struct buffer *out, const json_t *document, bool is_study) {
    const json_t *progress = json_object_get(document, "progress");
    const char *state = column_get_text(document, "state");
    double cpu_seconds = column_get_number(document, "cpu_seconds");
    struct buffer text = {0};
    buffer_append_text(&text, state);
    if (is_study)
        buffer_printf(&text, ", %.0f of %.0f jobs ended", column_get_number(progress, "done"),
                      column_get_number(progress, "total"));
    else if (strcmp(state, "succeeded") != 0)
        describe_progress(&text, document);
    if (cpu_seconds >= 0.1)
        buffer_printf(&text, "; %s of CPU time", clock_format_span(cpu_seconds).text);
    write_line(out, "state", &text);
}

static void write_medium(struct buffer *out, const json_t *document) {
    const json_t *spec = json_object_get(document, "spec");
    const json_t *result = json_object_get(document, "result");
    const json_t *spacing = json_object_get(spec, "spacing");
    const char *boundary = column_get_text(spec, "boundary");
    double inside = column_get_number(result, "inside_fraction");
    struct buffer text = {0};
    describe_medium(&text, document);
    if (isfinite(inside)) {
        buffer_append_text(&text, ", ");
        describe_sides(&text, json_object_get(result, "shape"));
        buffer_append_text(&text, json_is_array(spacing) ? " voxels of " : " voxels");
        describe_sides(&text, spacing);
    }
    if (inside < 1)
        buffer_printf(&text, ", %.2f%% of them inside", 100 * inside);
    if (*boundary)
        buffer_printf(&text, ", %s boundary", boundary);
    write_line(out, "medium", &text);
}

static void write_method(struct buffer *out, const json_t *document) {
    const json_t *spec = json_object_get(document, "spec");
    const json_t *result = json_object_get(document, "result");
    const char *method = column_get_text(spec, "method");
    bool solved = strcmp(method, "solve") == 0;
    double seed = column_get_number(spec, "seed");
    struct buffer text = {0};
    buffer_append_text(&text, solved ? "Solved" : *method ? "Walked" : "Walked and solved");
    if (solved && json_object_get(spec, "phases"))
        buffer_append_text(&text, "; each error is a bound");
    else if (isfinite(seed))
        buffer_printf(&text, " with the seed %s", number_format(seed).text);
    if (column_get_number(result, "walks") > 0)
        buffer_printf(&text, ": %.0f walks of T = %g", column_get_number(result, "walks"),
                      column_get_number(result, "walk_time"));
    if (column_get_number(result, "samples") > 0)
        buffer_printf(&text, ": %.0f samples of L = %.0f", column_get_number(result, "samples"),
                      column_get_number(result, "size"));
    write_line(out, "method", &text);
}

static void write_heading(struct buffer *out, const json_t *document, bool is_study) {
    const json_t *engine = json_object_get(document, "engine");
    write_member(out, is_study ? "study" : "job", document, "id");
    write_member(out, "name", document, "name");
    write_state(out, document, is_study);
    write_medium(out, document);
    write_method(out, document);
    struct buffer text = {0};
    buffer_printf(&text, "percwalk %s", column_get_text(engine, "version"));
    if (isfinite(column_get_number(engine, "stream")))
        buffer_printf(&text, ", stream %.0f", column_get_number(engine, "stream"));
    write_line(out, "engine", &text);
}

/* ---- A job ---------------------------------------------------------------------------------- */

static void write_phases(struct buffer *out, const json_t *phases, const json_t *fractions) {
    struct table table = table_start("phase, fraction, conductivity");
    table.elastic = 2;
    const char *key = NULL;
    json_t *sigma = NULL;
    json_object_foreach((json_t *)phases, key, sigma) {
        table_add(&table, "%s", key);
        table_add(&table, "%.5f", column_get_number(fractions, key));
        table_add_value(&table, sigma);
    }
    write_table(out, &table);
}

static void add_number(struct table *table, int digits, double value) {
    if (isfinite(value))
        table_add(table, "%#.*g", digits, value);
    else
        table_add_value(table, NULL);
}

static void add_axis(struct table *table, const json_t *axis) {
    add_estimate(table, axis, "conductivity");
    if (json_is_false(json_object_get(axis, "percolates")))
        table_add(table, "blocked");
    else
        add_estimate(table, axis, "tortuosity");
    pw_estimate factor = column_get_estimate(axis, "formation_factor");
    add_number(table, factor.error > 1e-3 * factor.value ? 3 : 5, factor.value);
    add_number(table, 4, column_get_number(axis, "connected_fraction"));
}

static void write_axes(struct buffer *out, const json_t *result) {
    const json_t *axes = json_object_get(result, "axes");
    const json_t *terms = json_object_get(result, "off_diagonal");
    struct table table = table_start("axis, conductivity, tortuosity, formation, connected");
    for (size_t i = 0; i < json_array_size(axes); i++) {
        if (json_is_boolean(json_object_get(json_array_get(axes, i), "percolates"))) {
            table_add(&table, "%zu", i);
            add_axis(&table, json_array_get(axes, i));
        }
    }
    table_add(&table, "mean");
    add_axis(&table, result);
    for (size_t i = 0; i < json_array_size(terms); i++) {
        const json_t *term = json_array_get(terms, i), *pair = json_object_get(term, "axes");
        if (isfinite(column_get_number(term, "conductivity"))) {
            table_add(&table, "%.0f-%.0f", json_number_value(json_array_get(pair, 0)),
                      json_number_value(json_array_get(pair, 1)));
            add_axis(&table, term);
        }
    }
    write_table(out, &table);
}

static void write_quantity(struct buffer *out, const json_t *object, const char *name,
                           const char *remark) {
    struct phrase value = layout_fitted(column_get_fitted(object, name));
    if (value.text[0])
        buffer_printf(out, "%-21s %s%s\n", name, value.text, remark);
}

static void write_quantities(struct buffer *out, const json_t *result) {
    static const char *const means[] = {"conductivity", "resistivity", "wrapping_fraction",
                                        "mean_r2", "percolating_fraction"};
    const json_t *exponents = json_object_get(result, "exponents");
    const json_t *scaling = json_object_get(exponents, "scaling");
    buffer_append_char(out, '\n');
    for (const struct column *column = column_scaling; column->name; column++)
        write_quantity(out, scaling, column->name, "");
    if (!json_is_object(scaling))
        write_quantity(out, json_object_get(exponents, "slope"), "d_w",
                       " (a slope; no scaling fit yet)");
    for (size_t i = 0; i < sizeof means / sizeof *means; i++)
        write_quantity(out, result, means[i], "");
}

static void write_job(struct buffer *out, const json_t *job) {
    const json_t *result = json_object_get(job, "result");
    const json_t *phases = json_object_get(json_object_get(job, "spec"), "phases");
    if (json_is_true(json_object_get(result, "provisional")))
        buffer_append_text(out, "\nThese numbers are provisional: they come from a trial.\n");
    if (json_is_object(result) && phases) {
        write_phases(out, phases, json_object_get(result, "volume_fractions"));
        write_axes(out, result);
    } else if (json_is_object(result)) {
        write_quantities(out, result);
    }
    write_warnings(out, result);
    if (*column_get_text(job, "error"))
        buffer_append_char(out, '\n');
    write_member(out, "error:", job, "error");
}

/* ---- A study -------------------------------------------------------------------------------- */

/* The value that leads a row; an image is known by its name. */
static const json_t *varied_value(const json_t *row) {
    const json_t *name = json_object_get(row, "medium_name");
    return json_is_string(name) ? name : json_object_iter_value(json_object_iter((json_t *)row));
}

static void add_state(struct table *table, const json_t *row) {
    const char *state = column_get_text(row, "state");
    table_add(table, "%s", strcmp(state, "succeeded") != 0 ? state : "");
}

/* The one number that says most about a job. */
static void add_lattice_point(struct table *table, const json_t *row) {
    static const char *const telling[] = {"t_over_nu",   "s_over_nu", "conductivity",
                                          "resistivity", "mean_r2",   ""};
    const char *const *name = telling;
    while (**name && isnan(column_get_number(row, *name)))
        name++;
    table_add_value(table, varied_value(row));
    table_add(table, "%s", *name);
    add_estimate(table, row, *name);
    add_state(table, row);
}

/* A line for each axis that is known, and one at least. */
static void add_image_point(struct table *table, const json_t *row) {
    static const char *const suffixes[] = {"_0", "_1", "_2"};
    bool first = true;
    for (int axis = 0; axis < 3; axis++) {
        struct column_key conductivity = column_key("conductivity", suffixes[axis]);
        bool known = isfinite(column_get_number(row, conductivity.text));
        if (!known && !(first && axis == 2))
            continue;
        table_add_value(table, first ? varied_value(row) : NULL);
        table_add(table, "%s", known ? suffixes[axis] + 1 : "");
        add_estimate(table, row, conductivity.text);
        add_estimate(table, row, column_key("tortuosity", suffixes[axis]).text);
        add_state(table, first ? row : NULL);
        first = false;
    }
}

static void write_points(struct buffer *out, const json_t *study, const char *field) {
    const json_t *rows = json_object_get(study, "table");
    bool is_image = json_object_get(json_object_get(study, "spec"), "phases");
    struct table table = table_start(field);
    table_head(&table,
               is_image ? "axis, conductivity, tortuosity, state" : "quantity, value, state");
    for (size_t i = 0; i < json_array_size(rows); i++)
        (is_image ? add_image_point : add_lattice_point)(&table, json_array_get(rows, i));
    write_table(out, &table);
}

static void write_fit(struct buffer *out, const json_t *fit) {
    const json_t *conjecture = json_object_get(fit, "conjecture");
    double freedom = column_get_number(fit, "degrees_of_freedom");
    buffer_append_char(out, '\n');
    write_member(out, "fit", fit, "law");
    struct buffer text = {0};
    buffer_printf(&text, "%s = %s", column_get_text(fit, "name"),
                  layout_estimate(column_get_estimate(fit, "exponent")).text);
    if (json_is_object(conjecture))
        buffer_printf(&text, "; %.4g is %s", column_get_number(conjecture, "value"),
                      column_get_text(conjecture, "source"));
    write_line(out, "", &text);
    if (freedom > 0)
        buffer_printf(&text, "chi2 = %.3g for %.0f degree%s of freedom",
                      column_get_number(fit, "chi2"), freedom, freedom > 1 ? "s" : "");
    else
        buffer_append_text(&text, "Two points fit any power law, so they do not test this one.");
    write_line(out, "", &text);
    write_warnings(out, fit);
}

/* A paragraph for each job that has text in the column `key`. */
static void write_remarks(struct buffer *out, const json_t *rows, const char *field,
                          const char *key, const char *label) {
    const char *before = "\n";
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        if (!*column_get_text(row, key))
            continue;
        struct buffer text = {0};
        buffer_printf(&text, "%s = ", field);
        layout_value(&text, varied_value(row));
        buffer_printf(&text, ": %s", column_get_text(row, key));
        buffer_append_text(out, before);
        write_line(out, label, &text);
        before = "";
    }
}

static void write_study(struct buffer *out, const json_t *study) {
    const char *field = json_object_iter_key(json_object_iter(json_object_get(study, "vary")));
    const json_t *fits = json_object_get(study, "fits");
    write_points(out, study, field);
    for (size_t i = 0; i < json_array_size(fits); i++)
        write_fit(out, json_array_get(fits, i));
    write_remarks(out, json_object_get(study, "table"), field, "warnings", "warning:");
    write_remarks(out, json_object_get(study, "table"), field, "error", "error:");
}

bool text_write(struct buffer *out, const json_t *document) {
    bool is_study = json_object_get(document, "vary");
    write_heading(out, document, is_study);
    (is_study ? write_study : write_job)(out, document);
    return !out->failed;
}
