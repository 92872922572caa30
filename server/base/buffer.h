/* A growable run of bytes, kept NUL-terminated so that it serves as a string too.
 *
 * Start from {0}. A failed allocation is remembered and later appends do nothing, so append
 * freely and look at `failed` once, at the end. Use a buffer from one thread at a time.
 */
#ifndef PERCWALK_BASE_BUFFER_H
#define PERCWALK_BASE_BUFFER_H

#include <stdbool.h>
#include <stddef.h>

struct buffer {
    char *data; /* NULL until the first append */
    size_t size;
    size_t capacity;
    bool failed;
};

/* Each returns false if the buffer has failed, now or before. */
bool buffer_append(struct buffer *buffer, const void *data, size_t size);
bool buffer_append_text(struct buffer *buffer, const char *text);
bool buffer_append_char(struct buffer *buffer, char character);
bool buffer_printf(struct buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The contents as a string, "" if there are none. It is the buffer's, until the next change. */
const char *buffer_text(const struct buffer *buffer);

/* Hands the contents over, to be released with free(), and starts afresh. NULL if it failed. */
char *buffer_take(struct buffer *buffer);

/* Releases the contents and starts afresh. */
void buffer_free(struct buffer *buffer);

#endif
