/* Writing JSON. Reading back what is written gives the same numbers, to the last bit. */
#include "base/json.h"

#include <math.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/number.h"
#include "base/utf8.h"

enum { ONE_LINE = -1 }; /* as a depth */

static void write_value(struct buffer *out, json_t *value, int depth);

static void write_string(struct buffer *out, const char *text, size_t size) {
    buffer_append_char(out, '"');
    size_t written = 0;
    for (size_t i = 0; i < size; i++) {
        unsigned char byte = (unsigned char)text[i];
        if (byte >= ' ' && byte != '"' && byte != '\\' && byte != 0x7F)
            continue;
        buffer_append(out, text + written, i - written);
        written = i + 1;
        if (byte == '"' || byte == '\\')
            buffer_printf(out, "\\%c", byte);
        else if (byte == '\n')
            buffer_append_text(out, "\\n");
        else
            buffer_printf(out, "\\u%04x", byte);
    }
    buffer_append(out, text + written, size - written);
    buffer_append_char(out, '"');
}

static void break_line(struct buffer *out, int depth) {
    if (depth != ONE_LINE)
        buffer_printf(out, "\n%*s", 2 * depth, "");
}

static int deeper(int depth) {
    return depth == ONE_LINE ? ONE_LINE : depth + 1;
}

static bool holds_containers(json_t *array) {
    for (size_t i = 0; i < json_array_size(array); i++) {
        json_t *item = json_array_get(array, i);
        if (json_is_object(item) || json_is_array(item))
            return true;
    }
    return false;
}

static void write_array(struct buffer *out, json_t *array, int depth) {
    const char *comma = ",";
    if (depth != ONE_LINE && !holds_containers(array)) {
        comma = ", ";
        depth = ONE_LINE;
    }
    buffer_append_char(out, '[');
    for (size_t i = 0; i < json_array_size(array); i++) {
        buffer_append_text(out, i > 0 ? comma : "");
        break_line(out, deeper(depth));
        write_value(out, json_array_get(array, i), deeper(depth));
    }
    break_line(out, depth);
    buffer_append_char(out, ']');
}

static void write_object(struct buffer *out, json_t *object, int depth) {
    const char *comma = "";
    buffer_append_char(out, '{');
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        buffer_append_text(out, comma);
        comma = ",";
        break_line(out, deeper(depth));
        write_string(out, json_object_iter_key(at), json_object_iter_key_len(at));
        buffer_append_text(out, depth == ONE_LINE ? ":" : ": ");
        write_value(out, json_object_iter_value(at), deeper(depth));
    }
    if (json_object_size(object) > 0)
        break_line(out, depth);
    buffer_append_char(out, '}');
}

static void write_value(struct buffer *out, json_t *value, int depth) {
    switch (json_typeof(value)) {
    case JSON_OBJECT:
        write_object(out, value, depth);
        break;
    case JSON_ARRAY:
        write_array(out, value, depth);
        break;
    case JSON_STRING:
        write_string(out, json_string_value(value), json_string_length(value));
        break;
    case JSON_INTEGER:
        buffer_printf(out, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
        break;
    case JSON_REAL:
        buffer_append_text(out, number_format(json_real_value(value)).text);
        break;
    case JSON_TRUE:
        buffer_append_text(out, "true");
        break;
    case JSON_FALSE:
        buffer_append_text(out, "false");
        break;
    case JSON_NULL:
        buffer_append_text(out, "null");
        break;
    }
}

bool json_write(struct buffer *out, const json_t *value, enum json_layout layout) {
    if (value) /* Jansson's iterators want a mutable object, but leave it as it is. */
        write_value(out, (json_t *)value, layout == JSON_LAYOUT_PRETTY ? 0 : ONE_LINE);
    else
        out->failed = true;
    return !out->failed;
}

char *json_to_text(const json_t *value) {
    struct buffer out = {0};
    json_write(&out, value, JSON_LAYOUT_COMPACT);
    return buffer_take(&out);
}

json_t *json_from_double(double value) {
    /* Whole numbers are integers here too, so that a value equals its own text, parsed. */
    if (number_is_whole(value))
        return json_integer((json_int_t)value);
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *json_from_text(const char *text) {
    if (!text)
        return json_null();
    if (utf8_valid(text, strlen(text)))
        return json_string_nocheck(text);

    char *copy = strdup(text);
    if (!copy)
        return NULL;
    utf8_repair(copy);
    json_t *string = json_string_nocheck(copy);
    free(copy);
    return string;
}

json_t *json_from_time(int64_t ms) {
    return ms ? json_string_nocheck(clock_format(ms).text) : json_null();
}

#define BASE64 sodium_base64_VARIANT_ORIGINAL

json_t *json_from_bytes(pw_bytes bytes) {
    size_t capacity = sodium_base64_encoded_len(bytes.size, BASE64);
    char *text = malloc(capacity);
    json_t *value = NULL;
    if (text)
        value = json_string(sodium_bin2base64(text, capacity, bytes.data, bytes.size, BASE64));
    free(text);
    return value;
}

pw_status json_to_bytes(const json_t *value, pw_bytes *bytes) {
    size_t length = json_string_length(value);
    *bytes = (pw_bytes){.data = malloc(length + 1)};
    if (!bytes->data)
        return PW_NO_MEMORY;
    bool decoded =
        json_is_string(value) && sodium_base642bin(bytes->data, length, json_string_value(value),
                                                   length, NULL, &bytes->size, NULL, BASE64) == 0;
    return decoded ? PW_OK : PW_DAMAGED;
}

bool json_put(json_t *object, const char *key, json_t *value) {
    return json_object_set_new(object, key, value) == 0;
}

bool json_push(json_t *array, json_t *value) {
    return json_array_append_new(array, value) == 0;
}

json_t *json_built(json_t *value, bool complete) {
    if (complete)
        return value;
    json_decref(value);
    return NULL;
}
