/* One key of a spec's `phases`: the voxel values that it stands for. Safe on any thread. */
#ifndef PERCWALK_MEDIA_KEY_H
#define PERCWALK_MEDIA_KEY_H

#include "formats/value.h"

/* The values from `low` to `high`. Beyond a threshold they run to the end of the numbers. */
struct setup_key {
    double low, high;
    bool low_excluded, high_excluded;
    bool is_colour; /* it was typed as one */
    bool outside;   /* its voxels are no part of the sample, and its sigma is 0 */
    double sigma;   /* the largest, if it has one for each axis */
    int axis_count; /* of those, or 0 */
    double axis_sigma[3];
};

/* Reads a key as typed: "85", "0.5", "0-89", "-5--1", "<0.5", ">=0.5", "nan" or "#ff0000". */
bool setup_key_parse(const char *text, struct setup_key *key);

struct setup_key_text {
    char text[72];
};

/* A key in its clean form. `setup_key_format(key).text` can be an argument. */
struct setup_key_text setup_key_format(const struct setup_key *key);

/* Whether all of one key's values lie below all of another's. */
bool setup_key_precedes(const struct setup_key *key, const struct setup_key *other);

/* Negative for a value below the key's, 0 for one of them, positive above. For an image of
 * `float32` the key's ends are rounded to that, as NumPy would: ">=0.7" takes a voxel of 0.7. */
int setup_key_compare(const struct setup_key *key, double value, bool float32);

#endif
