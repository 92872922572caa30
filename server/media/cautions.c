/* Clients act on the codes, so those never change. A message says what is wrong and what to do. */
#include "media/cautions.h"

#include <stdarg.h>
#include <stdio.h>

#include "formats/shape.h"

/* Below this share of the sample on straight lines from face to face, it may be off by over 1%. */
#define STRAIGHT_ENOUGH 0.99

__attribute__((format(printf, 3, 4))) static void warn(struct cautions *cautions, const char *code,
                                                       const char *format, ...) {
    if (cautions->count == PW_MAX_WARNINGS)
        return;
    pw_warning *warning = &cautions->warnings[cautions->count++];
    warning->code = code;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(warning->message, sizeof warning->message, format, arguments);
    va_end(arguments);
}

/* "axis 0", "axes 1 and 2" or "axes 0, 1 and 2", from their bits. */
static const char *name_axes(unsigned axes) {
    static const char *const names[] = {"no axis", "axis 0",       "axis 1",       "axes 0 and 1",
                                        "axis 2",  "axes 0 and 2", "axes 1 and 2", "every axis"};
    return names[axes];
}

static void check_channels(const struct image_shape *shape, struct cautions *cautions) {
    const uint32_t *sides = shape->sides;
    if (shape->dimension == 3 && (sides[2] == 3 || sides[2] == 4) && sides[0] >= 4 * sides[2] &&
        sides[1] >= 4 * sides[2])
        warn(cautions, "colour_channels",
             "The image is %s, and its last axis looks like colour channels, but it was measured "
             "as a volume. If it is a picture, save it as PNG, or save one channel.",
             shape_format(shape).text);
}

static void check_calibration(const struct image_setup *setup, const struct image_shape *shape,
                              const struct image_notes *notes, struct cautions *cautions) {
    double sides[3];
    unsigned unknown = 0;
    bool cubes = !setup_spacing_of_file(notes, shape, sides), as_guessed = !cubes;
    for (int axis = 0; axis < shape->dimension && axis < 3; axis++) {
        unknown |= (unsigned)(notes->spacing[axis] == 0) << axis;
        as_guessed = as_guessed && setup->spacing[axis] == sides[axis];
    }
    if (unknown == (1U << shape->dimension) - 1 || (setup->spacing_count && !as_guessed))
        return;
    if (unknown) {
        warn(cautions, "partly_calibrated",
             "The file gives a voxel's size along some axes, but not along %s, where it was taken "
             "to be the shortest of the others. Give spacing, slowest axis first, to say what it "
             "is.",
             name_axes(unknown));
        return;
    }
    for (int axis = 1; axis < shape->dimension && !setup->spacing_count; axis++) {
        if (sides[axis] != sides[0]) {
            warn(cautions, "cubes_assumed",
                 "This job takes the voxels for cubes, but the file gives them unequal sides. A "
                 "new job would use those.");
            return;
        }
    }
}

static void check_outline(const pw_outline *outline, int dimension, unsigned wanted,
                          struct cautions *cautions) {
    unsigned across = 0;
    for (int axis = 0; axis < dimension; axis++) {
        if (wanted && !(wanted >> axis & 1))
            continue;
        across |= (unsigned)!outline->measurable[axis] << axis;
        if (outline->measurable[axis] && outline->through[axis] < STRAIGHT_ENOUGH)
            warn(cautions, "uneven_sample",
                 "The sample's cross-section changes along axis %d. The conductivity refers to its "
                 "mean, and may be low by up to %.0f%%. Crop to a straight part, or give a "
                 "narrower cylinder.",
                 axis, 100 * (1 - outline->through[axis]));
    }
    if (across)
        warn(cautions, "across_sample",
             "Along %s the sample does not run from face to face with one cross-section, as it "
             "does not across a core, so the values there are null. To measure them, crop to a box "
             "that lies within the sample.",
             name_axes(across));
    if (outline->core_axis >= 0)
        warn(cautions, "unmasked_core",
             "The image looks like a cylindrical core along axis %d, and the corners around it "
             "were counted as sample. Give \"cylinder\": {\"axis\": %d}, or make their value "
             "\"outside\" in phases.",
             outline->core_axis, outline->core_axis);
}

void cautions_find(const struct image_setup *setup, const struct image_shape *shape,
                   const struct image_notes *notes, const pw_medium *medium,
                   struct cautions *cautions) {
    cautions->count = 0;
    if (notes->doubt[0])
        warn(cautions, "doubtful_file", "%s", notes->doubt);
    check_channels(shape, cautions);
    check_calibration(setup, shape, notes, cautions);
    pw_outline outline = pw_medium_outline(medium);
    check_outline(&outline, shape->dimension, setup->axes, cautions);
}
