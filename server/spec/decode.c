/* Decoding a request's bytes. Where they are not JSON, the message gives the place and, for the
 * slips that shells and editors make, the cause. */
#include "spec/decode.h"

#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "base/json.h"
#include "base/utf8.h"

struct text {
    const char *data;
    size_t size;
};

static bool starts_with(struct text text, const char *prefix) {
    size_t length = strlen(prefix);
    return text.size >= length && memcmp(text.data, prefix, length) == 0;
}

static bool contains(struct text text, const char *part) {
    return memmem(text.data, text.size, part, strlen(part)) != NULL;
}

/* ---- Encodings ------------------------------------------------------------------------------ */

enum encoding { UTF8, UTF16_LITTLE, UTF16_BIG };

/* JSON starts with an ASCII character, so even without a mark a zero byte gives UTF-16 away. */
static enum encoding detect_encoding(struct text text) {
    if (text.size < 2)
        return UTF8;
    if (starts_with(text, "\xFF\xFE") || (text.data[0] && !text.data[1]))
        return UTF16_LITTLE;
    if (starts_with(text, "\xFE\xFF") || (!text.data[0] && text.data[1]))
        return UTF16_BIG;
    return UTF8;
}

static uint32_t unit_at(struct text text, size_t at, enum encoding encoding) {
    const uint8_t *bytes = (const uint8_t *)text.data + at;
    int high = encoding == UTF16_LITTLE;
    return (uint32_t)bytes[high] << 8 | bytes[!high];
}

/* A lone surrogate is passed on as it is, for the parser to refuse with its place. An odd last
 * byte is the newline that a shell adds. */
static bool convert_utf16(struct text text, enum encoding encoding, struct buffer *out) {
    for (size_t at = 0; at + 2 <= text.size; at += 2) {
        uint32_t code = unit_at(text, at, encoding);
        uint32_t next = at + 4 <= text.size ? unit_at(text, at + 2, encoding) : 0;
        if ((code & 0xFC00) == 0xD800 && (next & 0xFC00) == 0xDC00) {
            code = 0x10000 + ((code & 0x3FF) << 10 | (next & 0x3FF));
            at += 2;
        }
        char bytes[4];
        buffer_append(out, bytes, utf8_write(code, bytes));
    }
    return !out->failed;
}

/* Drops byte-order marks, and the blanks, NULs and Ctrl-Z that some programs end a file with. */
static struct text trim(struct text text) {
    while (starts_with(text, "\xEF\xBB\xBF"))
        text = (struct text){text.data + 3, text.size - 3};
    while (text.size > 0 && strchr(" \t\r\n\x1A", text.data[text.size - 1]))
        text.size--;
    return text;
}

/* ---- Structure ------------------------------------------------------------------------------ */

struct outline {
    int deepest;
    struct text last_string; /* without its quotes */
};

static struct outline outline_of(struct text text) {
    struct outline outline = {.last_string = {"", 0}};
    int depth = 0;
    for (size_t at = 0; at < text.size; at++) {
        char character = text.data[at];
        if (character == '"') {
            size_t start = ++at;
            while (at < text.size && text.data[at] != '"')
                at += text.data[at] == '\\' ? 2 : 1;
            if (at < text.size)
                outline.last_string = (struct text){text.data + start, at - start};
        }
        depth += (character == '[' || character == '{') - (character == ']' || character == '}');
        if (depth > outline.deepest)
            outline.deepest = depth;
    }
    return outline;
}

/* ---- Explaining failures -------------------------------------------------------------------- */

static const char *likely_cause(struct text text, const json_error_t *error) {
    if (json_error_code(error) == json_error_invalid_utf8)
        return "; save the text as UTF-8";
    if (contains(text, "\u201C") || contains(text, "\u201D"))
        return "; replace curly quotes with straight ones";
    if (!contains(text, "{"))
        return "; send an object such as {\"dimension\": 2, ...}, or with curl a file as -d @FILE";
    if (!contains(text, "\""))
        return "; keys need double quotes, which Windows shells strip: send a file instead";
    if (strstr(error->text, "expected near '}'") || strstr(error->text, "token near ']'"))
        return "; look for a comma or a missing value just before it";
    if (strstr(error->text, "near 'NaN'") || strstr(error->text, "near 'None'"))
        return "; for no value, write null";
    if (strstr(error->text, "near '/'") || strstr(error->text, "near '#'"))
        return "; JSON has no comments";
    return "";
}

static void explain(struct text text, const json_error_t *error, struct problem *problem) {
    size_t position = error->position > 0 ? (size_t)error->position : 0;
    struct text before = {text.data, position < text.size ? position : text.size};
    struct text last = outline_of(before).last_string;
    char key[sizeof problem->field];
    (void)snprintf(key, sizeof key, "%.*s", (int)last.size, last.data);

    switch (json_error_code(error)) {
    case json_error_out_of_memory:
        problem_no_memory(problem);
        break;
    case json_error_duplicate_key:
        problem_set(problem, 422, key, "the key \"%s\" is repeated; give it once", key);
        break;
    case json_error_numeric_overflow:
        problem_set(problem, 422, key, "the number given for \"%s\" is far too large", key);
        break;
    case json_error_null_character:
    case json_error_null_byte_in_key:
        problem_set(problem, 422, NULL, "text may not hold the character \\u0000 (line %d)",
                    error->line);
        break;
    default:
        problem_set(problem, 400, NULL, "invalid JSON at line %d, column %d: %s%s", error->line,
                    error->column, error->text, likely_cause(text, error));
    }
}

/* ---- Parsing -------------------------------------------------------------------------------- */

static json_t *parse(struct text text, struct problem *problem) {
    if (text.size == 0) {
        problem_set(problem, 400, NULL, "the request is empty; it must be a JSON object");
        return NULL;
    }
    /* Before parsing, so that the parser's recursion is bounded too. */
    if (outline_of(text).deepest > DECODE_MAX_DEPTH) {
        problem_set(problem, 422, NULL, "the JSON nests more than %d levels deep",
                    DECODE_MAX_DEPTH);
        return NULL;
    }
    json_error_t error;
    size_t flags = JSON_REJECT_DUPLICATES | JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL;
    json_t *value = json_read(text.data, text.size, flags, &error);
    if (!value)
        explain(text, &error, problem);
    return value;
}

/* Takes over `value`. R writes a data frame of one row as an object alone in an array. */
static json_t *only_object(json_t *value, struct problem *problem) {
    json_t *inner = json_array_size(value) == 1 ? json_array_get(value, 0) : value;
    json_t *object = json_is_object(inner) ? json_incref(inner) : NULL;
    if (json_is_string(inner) && json_string_value(inner)[0] == '{')
        problem_set(problem, 422, NULL,
                    "the request is a JSON string with JSON inside; encode the object only once");
    else if (!object)
        problem_set(problem, 422, NULL, "the request must be one JSON object, in braces");
    json_decref(value);
    return object;
}

json_t *decode_object(const char *text, size_t size, struct problem *problem) {
    struct text source = {text ? text : "", size};
    struct buffer converted = {0};
    enum encoding encoding = detect_encoding(source);
    json_t *value = NULL;
    if (encoding == UTF8)
        value = parse(trim(source), problem);
    else if (convert_utf16(source, encoding, &converted))
        value = parse(trim((struct text){buffer_text(&converted), converted.size}), problem);
    else
        problem_no_memory(problem);
    buffer_free(&converted);
    return value ? only_object(value, problem) : NULL;
}
