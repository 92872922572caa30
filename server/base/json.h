/* The one way that JSON enters and leaves the program, and safe ways to build values.
 *
 * Jansson's own writer prints 0.1 as 0.10000000000000001, and its constructors answer NaN or
 * malformed text with NULL, which makes keys vanish. Here NULL only ever means no memory.
 * Use a value from one thread at a time.
 */
#ifndef PERCWALK_BASE_JSON_H
#define PERCWALK_BASE_JSON_H

#include <jansson.h>
#include <percwalk.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/buffer.h"

/* As json_loadb, which must not be called directly: it can crash when memory runs out. */
json_t *json_read(const char *text, size_t size, size_t flags, json_error_t *error);

/* An object or array from text that we wrote. NULL if `text` is, or for no memory. */
json_t *json_read_text(const char *text);

/* Replaces malloc for all JSON values, so that tests can make it fail. */
void json_use_allocator(void *(*replacement)(size_t size));

enum json_layout {
    JSON_LAYOUT_COMPACT, /* one line */
    JSON_LAYOUT_PRETTY   /* indented for people; arrays of plain values stay on one line */
};

/* Appends `value`, keys in the order they were set, numbers as number_format writes them, with no
 * final newline. A NULL value fails the buffer. Returns false if the buffer has failed. */
bool json_write(struct buffer *out, const json_t *value, enum json_layout layout);

/* The compact text of `value`, to be released with free(). NULL if `value` is, or for no memory. */
char *json_to_text(const json_t *value);

/* A number; null for NaN and the infinities. */
json_t *json_from_double(double value);

/* A string, with malformed bytes replaced; null for NULL. */
json_t *json_from_text(const char *text);

/* Milliseconds since 1970 in RFC 3339; null for 0. */
json_t *json_from_time(int64_t ms);

/* The engine's bytes as a string in base64, and back. The bytes are to be released with free(),
 * also after a failure, which is PW_DAMAGED or PW_NO_MEMORY. */
json_t *json_from_bytes(pw_bytes bytes);
pw_status json_to_bytes(const json_t *value, pw_bytes *bytes);

/* These take over `value`, even if they fail. They fail if either argument is NULL, so calls can
 * be chained with && and checked once. */
bool json_put(json_t *object, const char *key, json_t *value);
bool json_push(json_t *array, json_t *value);

/* Ends a builder: `value` if `complete`; otherwise releases it and returns NULL. */
json_t *json_built(json_t *value, bool complete);

#endif
