/* A voxel's value is a double: the stored number, or a code beyond all numbers for NaN or for a
 * colour. So all values sort and compare alike. A grey colour is its grey level.
 * Safe on any thread. */
#ifndef PERCWALK_FORMATS_VALUE_H
#define PERCWALK_FORMATS_VALUE_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define VALUE_MAX_NUMBER 9007199254740991.0 /* in magnitude: JSON counts exactly to here */
#define VALUE_NAN 0x1p54
#define VALUE_FIRST_COLOUR 0x1p55
#define VALUE_COLOUR_STEP 8 /* the gap between doubles there */

/* `rgb` is 0xRRGGBB. */
static inline double value_of_colour(uint32_t rgb) {
    uint32_t blue = rgb & 255;
    return rgb == blue * 0x010101 ? blue : VALUE_FIRST_COLOUR + VALUE_COLOUR_STEP * (double)rgb;
}

static inline bool value_is_valid(double value) {
    return (value >= -VALUE_MAX_NUMBER && value <= VALUE_MAX_NUMBER) || value == VALUE_NAN ||
           (value >= VALUE_FIRST_COLOUR && value <= value_of_colour(0xfffffe));
}

/* Bits that are well mixed at the high end, for hash tables. */
static inline uint64_t value_hash(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return (bits ^ bits >> 32) * UINT64_C(0x9e3779b97f4a7c15);
}

/* How an image's values are best spelt. */
enum value_style {
    VALUE_AS_NUMBER,
    VALUE_AS_FLOAT32, /* with no more digits than tell one such float from the next */
    VALUE_AS_COLOUR   /* grey levels too */
};

struct value_text {
    char text[32];
};

/* As a key of phases spells it: "85", "0.5", "nan" or "#ff0000". */
struct value_text value_format(double value, enum value_style style);

#endif
