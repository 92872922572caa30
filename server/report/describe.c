/* Specs and results in a few words; see describe.h. */
#include "report/describe.h"

#include <math.h>
#include <string.h>

#include "report/column.h"

static void describe_lattice(struct buffer *text, const json_t *spec) {
    static const char *const parameters[] = {"level", "p", "r"};
    double dimension = column_get_number(spec, "dimension");
    const char *lattice = column_get_text(spec, "lattice");
    const char *percolation = column_get_text(spec, "percolation");
    if (isfinite(dimension))
        buffer_printf(text, "%.0fD ", dimension);
    if (*lattice && strcmp(lattice, "hypercubic") != 0)
        buffer_printf(text, "%s ", lattice);
    buffer_printf(text, "%ss", *percolation ? percolation : "lattice");
    for (size_t i = 0; i < sizeof parameters / sizeof *parameters; i++) {
        const json_t *value = json_object_get(spec, parameters[i]);
        if (value && !json_is_null(value)) {
            buffer_printf(text, ", %s = ", parameters[i]);
            layout_value(text, value);
        }
    }
    if (strcmp(column_get_text(spec, "limit"), "superconductor") == 0)
        buffer_append_text(text, ", superconductors");
    if (strcmp(column_get_text(spec, "ensemble"), "all") == 0)
        buffer_append_text(text, ", all clusters");
}

void describe_medium(struct buffer *text, const json_t *document) {
    const json_t *spec = json_object_get(document, "spec");
    const char *name = column_get_text(document, "medium_name");
    const char *id = column_get_text(spec, "medium");
    if (!json_object_get(spec, "phases"))
        describe_lattice(text, spec);
    else if (*name)
        buffer_append_text(text, name);
    else
        buffer_printf(text, "image%s%s", *id ? " " : "s", id);
}

void describe_sides(struct buffer *text, const json_t *sides) {
    for (size_t axis = 0; axis < json_array_size(sides); axis++) {
        buffer_append_text(text, axis ? " x " : "");
        layout_value(text, json_array_get(sides, axis));
    }
}

double describe_percent(const json_t *job) {
    const json_t *progress = json_object_get(job, "progress");
    double total = fmax(column_get_number(progress, "total"), 1);
    return column_get_number(progress, "stage") > 0
               ? NAN
               : floor(100 * column_get_number(progress, "done") / total);
}
