/* Looks at an image line by line, along each axis in turn. */
#include "image/outline.h"

#include <string.h>

enum {
    LINES_AT_ONCE = 1024,
    SIDE_SAMPLES = 96,  /* a core is sought among this many lines each way... */
    LINE_SAMPLES = 256, /* ...with this many voxels of each */
    LEAST_SIDE = 16     /* a disc any narrower cannot be told from a square */
};

static uint32_t at_most(uint32_t count, uint32_t most) {
    return count < most ? count : most;
}

/* Of `lines` neighbouring lines, how many have no voxel outside. */
static uint32_t count_whole_lines(const uint8_t *phases, const bool *outside, uint32_t lines,
                                  uint32_t length, size_t stride) {
    bool broken[LINES_AT_ONCE];
    memset(broken, 0, lines * sizeof *broken);
    for (uint32_t step = 0; step < length; step++)
        for (uint32_t line = 0; line < lines; line++)
            broken[line] |= outside[phases[step * stride + line]];
    uint32_t whole = 0;
    for (uint32_t line = 0; line < lines; line++)
        whole += !broken[line];
    return whole;
}

pw_status pw_outline_count_through(struct volume *volume, const bool outside[PW_MAX_PHASES],
                                   int axis, uint64_t *count) {
    uint32_t length = volume->layout->shape[axis], stride = volume->stride[axis];
    *count = 0;
    for (uint64_t slab = 0; slab < volume->voxels; slab += (uint64_t)length * stride) {
        for (uint32_t first = 0; first < stride; first += LINES_AT_ONCE) {
            uint32_t lines = at_most(stride - first, LINES_AT_ONCE);
            *count += (uint64_t)length * count_whole_lines(volume->phases + slab + first, outside,
                                                           lines, length, stride);
            if (volume_stopped(volume, (uint64_t)lines * length))
                return PW_STOPPED;
        }
    }
    return PW_OK;
}

/* An image seen along one axis, against the phase of its first corner. */
struct shadow {
    uint32_t sides[2];
    bool dark[SIDE_SAMPLES][SIDE_SAMPLES]; /* over 1% of the line is of other phases */
    uint64_t counts[PW_MAX_PHASES];        /* of the samples on dark lines */
    uint64_t samples;
};

/* Sample number `index` of `count`, spread evenly along an axis, as an offset in the image. */
static size_t sample_offset(const struct volume *volume, int axis, uint32_t index, uint32_t count) {
    uint64_t position = (2 * (uint64_t)index + 1) * volume->layout->shape[axis] / (2 * count);
    return (size_t)position * volume->stride[axis];
}

static void cast_shadow(const struct volume *volume, int axis, struct shadow *shadow) {
    const uint32_t *shape = volume->layout->shape;
    int down = axis == 0 ? 1 : 0, across = axis == 2 ? 1 : 2;
    uint32_t length = at_most(shape[axis], LINE_SAMPLES);
    *shadow = (struct shadow){
        .sides = {at_most(shape[down], SIDE_SAMPLES), at_most(shape[across], SIDE_SAMPLES)}};
    for (uint32_t row = 0; row < shadow->sides[0]; row++) {
        for (uint32_t column = 0; column < shadow->sides[1]; column++) {
            const uint8_t *line = volume->phases +
                                  sample_offset(volume, down, row, shadow->sides[0]) +
                                  sample_offset(volume, across, column, shadow->sides[1]);
            uint8_t phases[LINE_SAMPLES];
            uint32_t others = 0;
            for (uint32_t i = 0; i < length; i++) {
                phases[i] = line[sample_offset(volume, axis, i, length)];
                others += phases[i] != volume->phases[0];
            }
            shadow->dark[row][column] = others > length / 100;
            for (uint32_t i = 0; shadow->dark[row][column] && i < length; i++) {
                shadow->counts[phases[i]]++;
                shadow->samples++;
            }
        }
    }
}

/* Where the shadow lies along one of its sides. A few stray lines do not count. */
static void find_extent(const struct shadow *shadow, int side, double *centre, double *radius) {
    uint32_t first = shadow->sides[side], end = 0;
    for (uint32_t i = 0; i < shadow->sides[side]; i++) {
        uint32_t dark = 0;
        for (uint32_t j = 0; j < shadow->sides[!side]; j++)
            dark += side == 0 ? shadow->dark[i][j] : shadow->dark[j][i];
        if (dark >= 3) {
            first = at_most(first, i);
            end = i + 1;
        }
    }
    *centre = ((double)first + end - 1) / 2;
    *radius = ((double)end - first) / 2;
}

/* Whether it spans half the image or more, is dark up to its rim, and is light beyond. */
static bool is_disc(const struct shadow *shadow) {
    double centre[2], radius[2];
    for (int side = 0; side < 2; side++) {
        find_extent(shadow, side, &centre[side], &radius[side]);
        if (2 * radius[side] < LEAST_SIDE || 4 * radius[side] < shadow->sides[side])
            return false;
    }
    uint32_t rim = 0, dark_rim = 0, dark_beyond = 0;
    for (uint32_t row = 0; row < shadow->sides[0]; row++) {
        for (uint32_t column = 0; column < shadow->sides[1]; column++) {
            double y = (row - centre[0]) / radius[0], x = (column - centre[1]) / radius[1];
            double square = x * x + y * y;
            bool on_rim = square > 0.6 && square <= 1;
            rim += on_rim;
            dark_rim += on_rim && shadow->dark[row][column];
            dark_beyond += square > 1.15 && shadow->dark[row][column];
        }
    }
    return 2 * dark_rim >= rim && 50 * dark_beyond <= dark_rim;
}

static bool is_one_phase(const struct shadow *shadow) {
    for (int phase = 0; phase < PW_MAX_PHASES; phase++)
        if (500 * shadow->counts[phase] >= 499 * shadow->samples)
            return true;
    return false;
}

/* A ball is round from every side, and a fibre or a pipe is of one phase: neither is a core. */
int pw_outline_find_core(const struct volume *volume) {
    int found = -1;
    for (int axis = 0; axis < 3 && volume->layout->dimension == 3; axis++) {
        struct shadow shadow;
        cast_shadow(volume, axis, &shadow);
        if (!is_disc(&shadow))
            continue;
        if (found >= 0 || is_one_phase(&shadow))
            return -1;
        found = axis;
    }
    return found;
}
