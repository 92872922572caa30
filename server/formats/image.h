/* What every part of the image code speaks of: where an image is, its shape, and the limits.
 *
 * An image is an array of values (value.h) with 1 to 3 axes, slowest first. Its values are the
 * stored ones, whatever a viewer would make of them. These are plain values, safe on any thread.
 */
#ifndef PERCWALK_FORMATS_IMAGE_H
#define PERCWALK_FORMATS_IMAGE_H

#include <stdbool.h>
#include <stdint.h>

#define IMAGE_ID_SIZE 33 /* 32 hexadecimal digits and the terminator */
#define IMAGE_MAX_VOXELS (UINT64_C(1) << 31)
#define IMAGE_MAX_BYTES (UINT64_C(16) << 30)   /* of a file: the most voxels at 8 bytes each */
#define IMAGE_MAX_UNPACKED (UINT64_C(4) << 30) /* bytes of all that an archive holds */
#define IMAGE_MAX_SIDE 1000000
#define IMAGE_MAX_VALUES 65536 /* different values in one image */
#define IMAGE_DATASET_SIZE 256

struct image_shape {
    int dimension;
    uint32_t sides[3];
};

struct image_source {
    const char *path;    /* a file, or a folder of slices */
    const char *shape;   /* only for raw voxels, as typed: "100,200,300" or "100x200x300" */
    const char *type;    /* only for raw voxels: "uint8" if NULL, "uint16", ">u2" and so on */
    const char *dataset; /* which of the file's images; NULL if it should have only one */
    bool accepted; /* it was taken in before, perhaps by a release that asked less: read it so */
    bool may_name_files;   /* it is the user's own, so a header may name a data file beside it */
    uint64_t max_unpacked; /* if not 0, a lower limit than IMAGE_MAX_UNPACKED */
};

/* What a file says beside its voxels. All zeros is nothing. */
struct image_notes {
    char dataset[IMAGE_DATASET_SIZE]; /* the image's name, if the file has others to choose */
    double spacing[3];                /* a voxel's sides in one unit; 0 where it does not say */
    bool is_float32;
    uint32_t palette_size;
    uint8_t palette[256][3];
    char doubt[300]; /* a warning for the jobs that measure it */
};

/* Lets another thread cut a long call short: `requested` is asked many times a second. */
struct image_stop {
    bool (*requested)(void *context);
    void *context;
};

static inline uint64_t image_voxels(const struct image_shape *shape) {
    uint64_t voxels = 1;
    for (int axis = 0; axis < shape->dimension; axis++)
        voxels *= shape->sides[axis];
    return voxels;
}

#endif
