/* Voxels that are spelt in text: as numbers, or in base64. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "formats/input/input.h"

/* ---- Numbers -------------------------------------------------------------------------------- */

struct numbers {
    struct input input;
    unsigned bits;
    bool finished;
};

static size_t fill_numbers(struct input *input) {
    struct numbers *numbers = (struct numbers *)input;
    size_t size = 0;
    while (size < INPUT_BUFFER && !numbers->finished) {
        char word[64], *end;
        input_word(input->below, word, sizeof word);
        double wide = strtod(word, &end);
        numbers->finished = end == word;
        if (numbers->finished)
            break;
        if (*end || end == word + sizeof word - 1)
            return input_damaged(input, "one of its numbers is malformed");
        float narrow = (float)wide;
        memcpy(input->buffer + size, numbers->bits == 32 ? (void *)&narrow : (void *)&wide,
               numbers->bits / 8);
        size += numbers->bits / 8;
    }
    return size;
}

struct input *input_numbers(struct input *below, unsigned bits) {
    struct numbers *numbers = input_new(sizeof *numbers, fill_numbers, below);
    if (numbers)
        numbers->bits = bits;
    return (struct input *)numbers;
}

/* ---- Base64 --------------------------------------------------------------------------------- */

struct base64 {
    struct input input;
    uint32_t bits;
    unsigned bit_count;
    bool finished;
};

static int digit_of(int byte) {
    if (byte >= 'A' && byte <= 'Z')
        return byte - 'A';
    if (byte >= 'a' && byte <= 'z')
        return byte - 'a' + 26;
    if (byte >= '0' && byte <= '9')
        return byte - '0' + 52;
    return byte == '+' ? 62 : byte == '/' ? 63 : -1;
}

static size_t fill_base64(struct input *input) {
    struct base64 *text = (struct base64 *)input;
    size_t size = 0;
    while (size < INPUT_BUFFER && !text->finished) {
        int byte = input_byte(input->below), digit = digit_of(byte);
        if (digit < 0) {
            text->bit_count = byte == '=' ? 0 : text->bit_count;
            text->finished = byte != '=' && !isspace(byte);
            continue;
        }
        text->bits = text->bits << 6 | (uint32_t)digit;
        text->bit_count += 6;
        if (text->bit_count >= 8) {
            text->bit_count -= 8;
            input->buffer[size++] = (uint8_t)(text->bits >> text->bit_count);
        }
    }
    return size;
}

struct input *input_base64(struct input *below) {
    return input_new(sizeof(struct base64), fill_base64, below);
}
