/* UTF-8 decoding and encoding. Pure functions. */
#include "base/utf8.h"

#include <string.h>

static size_t length_from_lead(uint8_t lead) {
    if (lead < 0x80)
        return 1;
    if (lead < 0xC0 || lead >= 0xF8)
        return 0;
    if (lead < 0xE0)
        return 2;
    return lead < 0xF0 ? 3 : 4;
}

size_t utf8_decode(const char *text, size_t size, uint32_t *code) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t *bytes = (const uint8_t *)text;
    size_t length = size > 0 ? length_from_lead(bytes[0]) : 0;
    if (length == 0 || length > size)
        return 0;

    uint32_t value = length == 1 ? bytes[0] : bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        value = value << 6 | (bytes[i] & 0x3FU);
    }
    if (value < least[length] || value > 0x10FFFF || (value >= 0xD800 && value < 0xE000))
        return 0;
    if (code)
        *code = value;
    return length;
}

size_t utf8_write(uint32_t code, char bytes[4]) {
    static const uint32_t leads[] = {0, 0, 0xC0, 0xE0, 0xF0};
    size_t length = 1U + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    for (size_t i = length - 1; i > 0; i--) {
        bytes[i] = (char)(0x80 | (code & 0x3F));
        code >>= 6;
    }
    bytes[0] = (char)(leads[length] | code);
    return length;
}

bool utf8_valid(const char *text, size_t size) {
    for (size_t at = 0; at < size;) {
        size_t length = utf8_decode(text + at, size - at, NULL);
        if (length == 0)
            return false;
        at += length;
    }
    return true;
}

void utf8_repair(char *text) {
    size_t size = strlen(text);
    for (size_t at = 0; at < size;) {
        size_t length = utf8_decode(text + at, size - at, NULL);
        if (length == 0)
            text[at++] = '?';
        at += length;
    }
}

size_t utf8_length(const char *text) {
    size_t length = 0;
    for (; *text; text++)
        length += (*text & 0xC0) != 0x80;
    return length;
}
