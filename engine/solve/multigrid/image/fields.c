#include "solve/multigrid/image/fields.h"

#include <math.h>

/* A voxel of the image, and where the padded image has it. */
struct cursor {
    uint32_t at[3];
    uint32_t block;
    int lane;
};

static struct cursor cursor_at(const struct layout *layout, uint64_t voxel) {
    struct cursor cursor = {0};
    for (int axis = 3; axis-- > 0; voxel /= layout->shape[axis])
        cursor.at[axis] = (uint32_t)(voxel % layout->shape[axis]);
    return cursor;
}

static void advance(const struct layout *layout, struct cursor *cursor) {
    for (int axis = 3; axis-- > 0 && ++cursor->at[axis] == layout->shape[axis];)
        cursor->at[axis] = 0;
}

static int code_at(const struct blocks *blocks, uint32_t block, int lane) {
    return blocks->list[block].words[lane] & WORD_CODE;
}

/* Sets the block and the lane, and says whether current can flow there. */
static bool locate(const struct image_system *system, struct cursor *cursor) {
    const struct blocks *blocks = &system->blocks;
    if (!(system->clusters.crossed >> system->axis & 1))
        return false;
    uint32_t place[3];
    cursor->lane = 0;
    for (int axis = 0; axis < 3; axis++) {
        uint32_t padded = cursor->at[axis] + blocks->layout.margin[axis];
        place[axis] = padded / 2;
        cursor->lane |= padded % 2 ? lane_bit(axis) : 0;
    }
    cursor->block = blocks->map[blocks_spot(blocks, place)];
    return code_at(blocks, cursor->block, cursor->lane) != INSULATOR;
}

static double stored_potential(const struct image_system *system, uint32_t block, int lane) {
    size_t index = (size_t)block * BLOCK_LANES + (size_t)lane;
    if (system->kernel->smoother->real_size == sizeof(float))
        return ((const float *)system->potential)[index];
    return ((const double *)system->potential)[index];
}

void pw_fields_potential(const struct image_system *system, uint64_t first, size_t count,
                         float *potential) {
    const struct layout *layout = &system->blocks.layout;
    struct cursor cursor = cursor_at(layout, first);
    for (size_t voxel = 0; voxel < count; voxel++, advance(layout, &cursor)) {
        potential[voxel] = NAN;
        if (!locate(system, &cursor))
            continue;
        double risen =
            cursor.at[system->axis] + 0.5 + stored_potential(system, cursor.block, cursor.lane);
        potential[voxel] = (float)(1 - risen / layout_span(layout, system->axis));
    }
}

/* The current up an axis through one of a voxel's two faces, in the layout's units. */
static double face_current(const struct image_system *system, const struct cursor *cursor, int axis,
                           bool upward) {
    const struct blocks *blocks = &system->blocks;
    const double *resistance = blocks->layout.resistance[axis];
    bool leaves = upward == !!(cursor->lane & lane_bit(axis));
    uint32_t block = leaves ? blocks_neighbour(blocks, cursor->block, axis, upward) : cursor->block;
    int lane = cursor->lane ^ lane_bit(axis);
    double difference = stored_potential(system, block, lane) -
                        stored_potential(system, cursor->block, cursor->lane);
    return ((upward ? difference : -difference) + (axis == system->axis)) /
           (resistance[code_at(blocks, cursor->block, cursor->lane)] +
            resistance[code_at(blocks, block, lane)]);
}

void pw_fields_flux(const struct image_system *system, uint64_t first, size_t count, float *flux) {
    const struct layout *layout = &system->blocks.layout;
    const double scale = layout->sigma * system_length(system, system->axis) / 2;
    struct cursor cursor = cursor_at(layout, first);
    for (size_t voxel = 0; voxel < count; voxel++, advance(layout, &cursor)) {
        bool conducts = locate(system, &cursor);
        for (int axis = layout->first_axis; axis < 3; axis++) {
            double current = conducts ? face_current(system, &cursor, axis, false) +
                                            face_current(system, &cursor, axis, true)
                                      : 0;
            *flux++ = (float)(scale * layout->side[axis] * current);
        }
    }
}
