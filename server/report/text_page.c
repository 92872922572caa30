/* A page of a list as a table, with a line for each job, study or image; see text.h. */
#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "report/column.h"
#include "report/describe.h"
#include "report/text.h"

/* Takes over `text`. */
static void add_text(struct table *table, struct buffer *text) {
    table_add(table, "%s", buffer_text(text));
    table->cells.failed |= text->failed;
    buffer_free(text);
}

/* Its name, or failing that its medium. */
static void add_title(struct table *table, const json_t *document) {
    struct buffer text = {0};
    layout_value(&text, json_object_get(document, "name"));
    if (text.size == 0)
        describe_medium(&text, document);
    add_text(table, &text);
}

static void describe_progress(struct buffer *text, const json_t *job) {
    double left = column_get_number(json_object_get(job, "progress"), "eta_seconds");
    if (isfinite(describe_percent(job)))
        buffer_printf(text, "%.0f%%", describe_percent(job));
    else
        buffer_append_text(text, "seeking T");
    if (left > 0)
        buffer_printf(text, ", %s left", clock_format_span(left).text);
}

static void add_job(struct table *table, const json_t *job) {
    table_add_value(table, json_object_get(job, "id"));
    table_add_value(table, json_object_get(job, "state"));
    struct buffer text = {0};
    if (strcmp(column_get_text(job, "state"), "succeeded") != 0)
        describe_progress(&text, job);
    add_text(table, &text);
    table_add(table, "%.10s", column_get_text(job, "created_at"));
    add_title(table, job);
}

static void add_study(struct table *table, const json_t *study) {
    const json_t *progress = json_object_get(study, "progress");
    table_add_value(table, json_object_get(study, "id"));
    table_add_value(table, json_object_get(study, "state"));
    table_add(table, "%.0f/%.0f", column_get_number(progress, "done"),
              column_get_number(progress, "total"));
    table_add(table, "%.10s", column_get_text(study, "created_at"));
    table_add(table, "%.14s",
              json_object_iter_key(json_object_iter(json_object_get(study, "vary"))));
    add_title(table, study);
}

static void add_medium(struct table *table, const json_t *medium) {
    struct buffer shape = {0};
    describe_sides(&shape, json_object_get(medium, "shape"));
    table_add_value(table, json_object_get(medium, "id"));
    add_text(table, &shape);
    table_add_value(table, json_object_get(medium, "type"));
    table_add_value(table, json_object_get(medium, "name"));
}

static const struct list {
    const char *key;
    const char *headings; /* the last column gives way */
    void (*add)(struct table *table, const json_t *item);
} lists[] = {
    {"jobs", "job, state, progress, created, name", add_job},
    {"studies", "study, state, jobs, created, varies, name", add_study},
    {"media", "medium, shape, type, name", add_medium},
};

static void write_list(struct buffer *out, const struct list *list, const json_t *items) {
    if (json_array_size(items) == 0) {
        buffer_printf(out, "No %s.\n", list->key);
        return;
    }
    struct table table = table_start(list->headings);
    table.elastic = table.columns - 1;
    for (size_t i = 0; i < json_array_size(items); i++)
        list->add(&table, json_array_get(items, i));
    table_write(out, &table);
}

bool text_write_page(struct buffer *out, const json_t *page) {
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++)
        if (json_object_get(page, lists[i].key))
            write_list(out, &lists[i], json_object_get(page, lists[i].key));
    if (*column_get_text(page, "next"))
        buffer_printf(out, "\nThere are more: ask again with after=%s\n",
                      column_get_text(page, "next"));
    return !out->failed;
}
