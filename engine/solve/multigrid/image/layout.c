#include "solve/multigrid/image/layout.h"

#include <math.h>

#include "base/maths.h"

/* Neighbours in other tiles miss the cache, so tiles are large and have long rows. But none takes
 * more than a few milliseconds, and a small image still has enough of them to share. */
enum { FEWEST_TILE_BLOCKS = 512, MOST_TILE_BLOCKS = 16384, ENOUGH_TILES = 160 };

static bool set_geometry(struct layout *layout, const struct image_problem *problem) {
    double voxels = 1, padded = 1, shortest = INFINITY;
    for (int axis = 0; axis < problem->dimension; axis++) {
        if (problem->shape[axis] < 1 || problem->shape[axis] > PW_MAX_SIDE ||
            !(problem->spacing[axis] > 0 && isfinite(problem->spacing[axis])))
            return false;
        voxels *= problem->shape[axis];
        padded *= problem->shape[axis] + 2;
        shortest = fmin(shortest, problem->spacing[axis]);
    }
    size_t stride = 1;
    for (int axis = 3; axis-- > 0;) {
        int own = axis - layout->first_axis;
        layout->shape[axis] = own >= 0 ? problem->shape[own] : 1;
        layout->side[axis] = own >= 0 ? problem->spacing[own] / shortest : 1;
        layout->margin[axis] = own >= 0 && !layout->periodic;
        layout->extent[axis] = (layout->shape[axis] + 1) / 2 + layout->margin[axis];
        layout->stride[axis] = own >= 0 ? stride : 0;
        stride *= layout->shape[axis];
        if (layout->side[axis] > PW_MAX_ASPECT * (1 + 1e-9))
            return false;
    }
    return voxels <= (double)PW_MAX_VOXELS && padded < 0x1p32;
}

static void set_tiles(struct layout *layout) {
    uint64_t blocks = (uint64_t)layout->extent[0] * layout->extent[1] * layout->extent[2];
    uint64_t wanted = blocks / ENOUGH_TILES, volume = 1;
    wanted = wanted < FEWEST_TILE_BLOCKS ? FEWEST_TILE_BLOCKS : wanted;
    wanted = wanted > MOST_TILE_BLOCKS ? MOST_TILE_BLOCKS : wanted;
    uint32_t *side = layout->tile_side;
    side[0] = side[1] = side[2] = 1;
    for (int turn = -2; turn < 3 * 16 && volume < wanted; turn++) {
        int axis = turn < 0 ? 2 : 2 - turn % 3;
        if (side[axis] < layout->extent[axis]) {
            side[axis] *= 2;
            volume *= 2;
        }
    }
    for (int axis = 0; axis < 3; axis++)
        layout->tile_shape[axis] = (layout->extent[axis] - 1) / side[axis] + 1;
}

/* Sets the scale and the contrast. */
static bool measure_sigmas(struct layout *layout, const struct image_problem *problem) {
    double least = INFINITY, most = 0, weakest = INFINITY;
    for (int phase = 0; phase < problem->phase_count; phase++)
        for (int own = 0; own < problem->dimension; own++) {
            double sigma = problem->sigma[phase][own];
            if (!(sigma >= 0 && isfinite(sigma)))
                return false;
            if (sigma == 0)
                continue;
            double link = sigma / square(layout->side[layout->first_axis + own]);
            least = fmin(least, sigma);
            most = fmax(most, sigma);
            weakest = fmin(weakest, link);
            layout->sigma = fmax(layout->sigma, link);
        }
    layout->contrast = most > 0 ? layout->sigma / weakest : 1;
    return least * (1 + 1e-9) >= PW_MIN_R * most;
}

/* Phases that conduct alike share a code. */
static uint16_t code_for(struct layout *layout, const double resistance[3]) {
    int code = 0;
    while (code < layout->first_padding && (layout->resistance[0][code] != resistance[0] ||
                                            layout->resistance[1][code] != resistance[1] ||
                                            layout->resistance[2][code] != resistance[2]))
        code++;
    layout->first_padding += code == layout->first_padding;
    for (int axis = 0; axis < 3; axis++) {
        layout->resistance[axis][code] = resistance[axis];
        layout->least_resistance[code] = fmin(layout->least_resistance[code], resistance[axis]);
    }
    return (uint16_t)code;
}

static void set_codes(struct layout *layout, const struct image_problem *problem) {
    for (int code = 0; code < MOST_CODES; code++) {
        layout->least_resistance[code] = INFINITY;
        for (int axis = 0; axis < 3; axis++)
            layout->resistance[axis][code] = INFINITY;
    }
    layout->first_padding = INSULATOR + 1;
    for (int phase = 0; phase < problem->phase_count; phase++) {
        double resistance[3] = {INFINITY, INFINITY, INFINITY};
        for (int axis = layout->first_axis; axis < 3; axis++) {
            double sigma = problem->sigma[phase][axis - layout->first_axis];
            if (sigma > 0)
                resistance[axis] = layout->sigma / sigma * square(layout->side[axis]) / 2;
        }
        layout->code_of[phase] = code_for(layout, resistance);
    }
    for (int axis = 0; axis < 3; axis++)
        layout->resistance[axis][layout->first_padding + axis] = 0;
}

bool pw_layout_init(struct layout *layout, const struct image_problem *problem) {
    if (problem->dimension < 1 || problem->dimension > 3 || problem->phase_count < 1 ||
        problem->phase_count > PW_MAX_PHASES ||
        (problem->boundary != PW_MIRROR && problem->boundary != PW_PERIODIC))
        return false;
    *layout = (struct layout){.phases = problem->phases,
                              .periodic = problem->boundary == PW_PERIODIC,
                              .first_axis = 3 - problem->dimension};
    if (!set_geometry(layout, problem) || !measure_sigmas(layout, problem))
        return false;
    set_tiles(layout);
    set_codes(layout, problem);
    return true;
}

/* Padding stands only beside a voxel that conducts towards it. */
static uint16_t code_near_face(const struct layout *layout, const uint32_t place[3], int lane) {
    size_t nearest = 0;
    int beyond = -1;
    for (int axis = 0; axis < 3; axis++) {
        int64_t at = (int64_t)2 * place[axis] + !!(lane & lane_bit(axis)) - layout->margin[axis];
        int64_t last = layout->shape[axis] - 1;
        if (at < 0 || at > last) {
            if (beyond >= 0 || at > last + 1)
                return INSULATOR;
            beyond = axis;
            at = at < 0 ? 0 : last;
        }
        nearest += (size_t)at * layout->stride[axis];
    }
    uint16_t code = layout->code_of[layout->phases[nearest]];
    if (beyond < 0)
        return code;
    return isinf(layout->resistance[beyond][code]) ? INSULATOR
                                                   : (uint16_t)(layout->first_padding + beyond);
}

bool pw_layout_codes(const struct layout *layout, const uint32_t place[3],
                     uint16_t codes[BLOCK_LANES]) {
    const size_t *stride = layout->stride;
    size_t corner = 0;
    bool inside = true;
    for (int axis = layout->first_axis; axis < 3; axis++) {
        uint32_t at = 2 * place[axis] - layout->margin[axis];
        inside &= at < layout->shape[axis] - 1;
        corner += at * stride[axis];
    }
    unsigned any = 0;
    if (!inside) {
        for (int lane = 0; lane < BLOCK_LANES; lane++)
            any |= codes[lane] = code_near_face(layout, place, lane);
        return any;
    }
    const uint8_t *voxels = layout->phases + corner;
    const size_t rows[] = {0, stride[1], stride[0], stride[0] + stride[1]};
    for (int lane = 0; lane < BLOCK_LANES; lane++)
        any |= codes[lane] = lane < BLOCK_LANES >> layout->first_axis
                                 ? layout->code_of[voxels[rows[lane / 2] + (size_t)lane % 2]]
                                 : INSULATOR;
    return any;
}
