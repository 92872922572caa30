/* What a job says about its image: each value's conductivity, the tiling and the voxels' sides.
 *
 * A setup is a plain value that owns nothing. Nothing here blocks; all is safe on any thread.
 */
#ifndef PERCWALK_MEDIA_SETUP_H
#define PERCWALK_MEDIA_SETUP_H

#include <percwalk.h>

#include "base/problem.h"
#include "media/summary.h"

#define SETUP_MAX_KEYS PW_MAX_PHASES

/* One key of a spec's `phases`: the values from `low` to `high`, inclusive. */
struct setup_key {
    int64_t low, high;
    double sigma;
};

/* All zeros is mirrors, cubic voxels and no keys yet. */
struct image_setup {
    int key_count;
    struct setup_key keys[SETUP_MAX_KEYS]; /* ascending and apart, as setup_add_key keeps them */
    pw_boundary boundary;
    int spacing_count; /* 0 for cubic voxels; otherwise it must be the image's dimension */
    double spacing[3];
};

/* Adds a key as typed: "85", "0-89", "-5--1". It refuses a malformed key, one that overlaps
 * another, too many, and a sigma that is negative or not finite, with 422 and the field "phases".
 */
bool setup_add_key(struct image_setup *setup, const char *key, double sigma,
                   struct problem *problem);

struct setup_key_text {
    char text[48];
};

/* A key in its clean form. `setup_key_format(key).text` can be an argument. */
struct setup_key_text setup_key_format(const struct setup_key *key);

/* The index of the key that covers a value, or -1. */
int setup_find_key(const struct image_setup *setup, int64_t value);

/* Whether a setup suits an image: every value has a key, some voxel conducts, the contrast is
 * within the engine's range, and the spacing fits the axes. If not: 422, naming the values. */
bool setup_check(const struct image_setup *setup, const struct image_summary *summary,
                 struct problem *problem);

/* The engine's description of the medium, with a phase for each key. It makes those of
 * setup_check's checks that need only the shape. */
bool setup_layout(const struct image_setup *setup, const struct image_shape *shape,
                  pw_medium_layout *layout, struct problem *problem);

#endif
