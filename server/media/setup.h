/* What a job says about its image: each value's conductivity, the part to measure, the tiling and
 * the voxels' sides.
 *
 * A setup is a plain value that owns nothing. Nothing here blocks; all is safe on any thread.
 */
#ifndef PERCWALK_MEDIA_SETUP_H
#define PERCWALK_MEDIA_SETUP_H

#include <percwalk.h>

#include "base/problem.h"
#include "media/key.h"
#include "media/region.h"
#include "media/summary.h"

#define SETUP_MAX_KEYS PW_MAX_PHASES

/* All zeros is walks along every axis of the whole image, mirrors, cubic voxels and no keys yet. */
struct image_setup {
    char dataset[IMAGE_DATASET_SIZE]; /* which of the file's images; "" if it has one */
    int key_count;
    struct setup_key keys[SETUP_MAX_KEYS]; /* ascending and apart, as setup_add_key keeps them */
    bool by_colour;                        /* some key is a colour */
    struct crop crop;
    struct cylinder cylinder;
    pw_boundary boundary;
    int spacing_count; /* 0 for cubic voxels; otherwise it must be the image's dimension */
    double spacing[3];
    unsigned axes; /* bit a asks for axis a; 0 asks for all */
    pw_method method;
};

/* Adds a key as typed, with its sigma or PW_OUTSIDE. It refuses a malformed key, one that overlaps
 * another, too many, and a sigma that is negative or not finite, with 422 and the field "phases".
 */
bool setup_add_key(struct image_setup *setup, const char *key, double sigma,
                   struct problem *problem);

/* The same with a sigma for each of `count` axes, up to three. */
bool setup_add_directed_key(struct image_setup *setup, const char *key, const double *sigmas,
                            int count, struct problem *problem);

/* The index of the key that covers one of an image's values, or -1. Where keys are colours, the
 * values of an image with a palette stand for its colours. */
int setup_find_key(const struct image_setup *setup, const struct image_notes *notes, double value);

/* Fails with 422, naming a value that has no key. */
bool setup_refuse_value(const struct image_setup *setup, const struct image_notes *notes,
                        double value, struct problem *problem);

/* A voxel's sides by the file's word; the shortest stands in for any that it does not give. False
 * if it says no more than that they might be cubes. */
bool setup_spacing_of_file(const struct image_notes *notes, const struct image_shape *shape,
                           double sides[3]);

/* Fills in what a new job leaves to its image: the dataset, the voxels' sides and the cylinder's
 * size. A stored job is never completed again, so it keeps what it began with. */
bool setup_complete(struct image_setup *setup, const struct image_summary *summary,
                    struct problem *problem);

/* Whether a setup suits an image: every value has a key, some voxel conducts, the contrast is
 * within the engine's range, and the rest fits the axes. If not: 422, naming the values. */
bool setup_check(const struct image_setup *setup, const struct image_summary *summary,
                 struct problem *problem);

/* The region of an image of this shape, and the engine's description of it: a phase for each key,
 * and one more for what lies beyond a cylinder. It makes the checks that need only the shape. */
bool setup_layout(const struct image_setup *setup, const struct image_shape *shape,
                  struct region *region, pw_medium_layout *layout, struct problem *problem);

/* What the engine is to make of that layout. */
void setup_use(const struct image_setup *setup, pw_medium_use *use);

/* The share of the whole image that conducts, for a setup that setup_check has passed. */
double setup_conducting_fraction(const struct image_setup *setup,
                                 const struct image_summary *summary);

#endif
