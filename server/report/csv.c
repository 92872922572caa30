/* Flat JSON rows as CSV. Numbers are written exactly as in the JSON. */
#include "report/csv.h"

#include <stdlib.h>
#include <string.h>

#include "base/json.h"

/* Spreadsheets skip blanks before they look for a formula's first character. */
static bool looks_like_formula(const char *text) {
    text += strspn(text, " ");
    return *text && strchr("=+-@\t\r\n", *text);
}

static void write_text(struct buffer *out, const char *text) {
    /* Where the comma is the decimal mark, spreadsheets split at semicolons. */
    const char *quote = strpbrk(text, ",;\"\t\r\n") ? "\"" : "";
    buffer_append_text(out, quote);
    if (looks_like_formula(text))
        buffer_append_char(out, '\'');
    for (; *text; text++) {
        if (*text == '"')
            buffer_append_char(out, '"');
        buffer_append_char(out, *text);
    }
    buffer_append_text(out, quote);
}

/* A study may vary a field whose values are lists or objects. */
static void write_nested(struct buffer *out, const json_t *value) {
    char *text = json_to_text(value);
    if (text)
        write_text(out, text);
    else
        out->failed = true;
    free(text);
}

/* The header if `row` is NULL. */
static void write_line(struct buffer *out, const json_t *model, const json_t *row) {
    const char *comma = "";
    const char *key = NULL;
    json_t *member = NULL;
    json_object_foreach((json_t *)model, key, member) {
        buffer_append_text(out, comma);
        comma = ",";
        const json_t *cell = json_object_get(row, key);
        if (!row)
            write_text(out, key);
        else if (json_is_string(cell))
            write_text(out, json_string_value(cell));
        else if (json_is_number(cell) || json_is_boolean(cell))
            json_write(out, cell, JSON_LAYOUT_COMPACT);
        else if (json_is_array(cell) || json_is_object(cell))
            write_nested(out, cell);
    }
    buffer_append_char(out, '\n');
}

bool csv_write(struct buffer *out, const json_t *model, const json_t *rows) {
    if (!model)
        return false;
    write_line(out, model, NULL);
    for (size_t i = 0; i < json_array_size(rows); i++)
        write_line(out, model, json_array_get(rows, i));
    return !out->failed;
}
