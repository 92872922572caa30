/* Stored numbers of any width and byte order, widened to values. Safe on any thread. */
#include "formats/sample.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "formats/value.h"

static const struct sample_type whole_byte_types[] = {
    {SAMPLE_BOOL, 8, false},      {SAMPLE_UNSIGNED, 8, false},  {SAMPLE_UNSIGNED, 16, false},
    {SAMPLE_UNSIGNED, 32, false}, {SAMPLE_UNSIGNED, 64, false}, {SAMPLE_SIGNED, 8, false},
    {SAMPLE_SIGNED, 16, false},   {SAMPLE_SIGNED, 32, false},   {SAMPLE_SIGNED, 64, false},
    {SAMPLE_FLOAT, 16, false},    {SAMPLE_FLOAT, 32, false},    {SAMPLE_FLOAT, 64, false},
};
enum { TYPE_COUNT = sizeof whole_byte_types / sizeof *whole_byte_types };

bool sample_type_supported(struct sample_type type) {
    for (size_t i = 0; i < TYPE_COUNT; i++)
        if (type.kind == whole_byte_types[i].kind && type.bits == whole_byte_types[i].bits)
            return true;
    return type.kind == SAMPLE_UNSIGNED && type.bits >= 1 && type.bits < 16;
}

struct sample_text sample_type_name(struct sample_type type) {
    struct sample_text name = {"bool"};
    const char *stem = type.kind == SAMPLE_FLOAT    ? "float"
                       : type.kind == SAMPLE_SIGNED ? "int"
                                                    : "uint";
    if (type.kind != SAMPLE_BOOL)
        snprintf(name.text, sizeof name.text, "%s%u", stem, type.bits % 100);
    return name;
}

/* Whether `text` spells `type`; if so, sets its byte order. */
static bool spells(const char *text, struct sample_type *type) {
    const char *code = text + (*text && strchr("<>|=", *text));
    if (code[0] == (char)type->kind && code[1] == (char)('0' + type->bits / 8) && !code[2]) {
        type->big_endian = *text == '>';
        return true;
    }
    struct sample_text name = sample_type_name(*type);
    if (strncasecmp(text, name.text, strlen(name.text)) != 0)
        return false;
    const char *order = text + strlen(name.text);
    type->big_endian = !strcasecmp(order, "be");
    return !*order || type->big_endian || !strcasecmp(order, "le");
}

bool sample_type_parse(const char *text, struct sample_type *type) {
    for (size_t i = 0; i < TYPE_COUNT; i++) {
        *type = whole_byte_types[i];
        if (spells(text, type))
            return true;
    }
    return false;
}

/* The first pass leaves each sample's bits as an unsigned number; the second gives them meaning.
 * Both keep their tests out of the loops, which run a billion times for a large scan. */

static void load_packed(unsigned bits, struct sample_span span, uint64_t *words) {
    for (size_t i = 0; i < span.count; i++) {
        size_t start = (span.first + i * span.step) * bits, end = start + bits;
        uint64_t word = 0;
        for (size_t byte = start / 8; byte <= (end - 1) / 8; byte++)
            word = word << 8 | span.data[byte];
        words[i] = word >> (-end % 8) & ((1U << bits) - 1);
    }
}

static inline void load_bytes(size_t size, bool big_endian, struct sample_span span,
                              uint64_t *words) {
    const uint8_t *data = span.data + span.first * size;
    for (size_t i = 0; i < span.count; i++) {
        uint8_t bytes[8] = {0};
        memcpy(bytes + (SAMPLE_HOST_BIG_ENDIAN ? 8 - size : 0), data + i * span.step * size, size);
        memcpy(&words[i], bytes, 8);
    }
    if (size > 1 && big_endian != SAMPLE_HOST_BIG_ENDIAN)
        for (size_t i = 0; i < span.count; i++)
            words[i] = __builtin_bswap64(words[i]) >> (64 - 8 * size);
}

static void load(struct sample_type type, struct sample_span span, uint64_t *words) {
    if (type.bits == 8)
        load_bytes(1, type.big_endian, span, words);
    else if (type.bits == 16)
        load_bytes(2, type.big_endian, span, words);
    else if (type.bits == 32)
        load_bytes(4, type.big_endian, span, words);
    else if (type.bits == 64)
        load_bytes(8, type.big_endian, span, words);
    else
        load_packed(type.bits, span, words);
}

static double half_to_double(uint64_t word) {
    int exponent = (int)(word >> 10 & 31);
    double fraction = (double)(word & 1023);
    double magnitude = exponent == 0   ? ldexp(fraction, -24)
                       : exponent < 31 ? ldexp(fraction + 1024, exponent - 25)
                       : fraction == 0 ? INFINITY
                                       : NAN;
    return word >> 15 ? -magnitude : magnitude;
}

static double word_to_double(struct sample_type type, uint64_t word) {
    if (type.kind != SAMPLE_FLOAT)
        return type.kind == SAMPLE_SIGNED ? (double)(int64_t)word : (double)word;
    if (type.bits == 16)
        return half_to_double(word);
    union {
        uint32_t word;
        float value;
    } narrow = {.word = (uint32_t)word};
    union {
        uint64_t word;
        double value;
    } wide = {.word = word};
    return type.bits == 32 ? narrow.value : wide.value;
}

static size_t widen_checked(struct sample_type type, const uint64_t *words, size_t count,
                            double *values) {
    for (size_t i = 0; i < count; i++) {
        double value = word_to_double(type, words[i]) + 0.0; /* not -0 */
        values[i] = isnan(value) ? VALUE_NAN : value;
        if (fabs(value) > VALUE_MAX_NUMBER)
            return i;
    }
    return count;
}

size_t sample_decode(struct sample_type type, struct sample_span span, double *values) {
    if (type.kind == SAMPLE_UNSIGNED && type.bits == 8 && span.step == 1) {
        for (size_t i = 0; i < span.count; i++) /* the common case, in a form that vectorises */
            values[i] = span.data[span.first + i];
        return span.count;
    }
    uint64_t words[SAMPLE_MAX_SPAN];
    load(type, span, words);
    if (type.kind == SAMPLE_FLOAT || type.bits == 64)
        return widen_checked(type, words, span.count, values);
    int64_t sign = type.kind == SAMPLE_SIGNED ? INT64_C(1) << (type.bits - 1) : 0;
    for (size_t i = 0; i < span.count; i++)
        values[i] = (double)(((int64_t)words[i] ^ sign) - sign);
    for (size_t i = 0; type.kind == SAMPLE_BOOL && i < span.count; i++)
        values[i] = values[i] != 0;
    return span.count;
}
