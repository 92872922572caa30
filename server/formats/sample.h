/* How one number is stored in a file, and how to read such numbers. Safe on any thread. */
#ifndef PERCWALK_FORMATS_SAMPLE_H
#define PERCWALK_FORMATS_SAMPLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SAMPLE_HOST_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

/* The letters are NumPy's. */
enum sample_kind {
    SAMPLE_BOOL = 'b',
    SAMPLE_UNSIGNED = 'u',
    SAMPLE_SIGNED = 'i',
    SAMPLE_FLOAT = 'f'
};

struct sample_type {
    enum sample_kind kind;
    unsigned bits; /* widths that are not whole bytes are packed, high bits first */
    bool big_endian;
};

bool sample_type_supported(struct sample_type type);

/* Reads a name ("uint16", "uint16be") or a NumPy code ("<u2"). Little-endian unless it says. */
bool sample_type_parse(const char *text, struct sample_type *type);

struct sample_text {
    char text[8];
};

/* As in "uint16". `sample_type_name(type).text` can be an argument. */
struct sample_text sample_type_name(struct sample_type type);

#define SAMPLE_MAX_SPAN 1024

/* `count` samples of `data`: number `first`, and then every `step`-th. */
struct sample_span {
    const uint8_t *data;
    size_t first, step, count;
};

/* Reads samples as values (value.h), up to and including the first whose magnitude is past
 * VALUE_MAX_NUMBER. Returns how many came before that one: `span.count` if all is well. */
size_t sample_decode(struct sample_type type, struct sample_span span, double *values);

#endif
