/* The parts of a batch's work that are done one lane at a time, alike on every CPU path. */
#include "walk/voxel/batch.h"

void pw_batch_init(struct batch *batch, const pw_medium *medium) {
    struct directions *directions = &batch->directions;
    batch->medium = medium;
    for (int a = 0; a < 3; a++) {
        const struct grid_axis *axis = &medium->grid.axes[a];
        for (int direction = a; direction < 8; direction += 4) {
            uint32_t sign = direction < 4 ? UINT32_MAX : 1;
            directions->cell_step[direction] = sign * axis->cell_stride;
            directions->carry[direction] = axis->cell_stride << axis->brick_bits;
            directions->brick_step[direction] = sign * axis->brick_jump;
            directions->tick[direction] = (sign << 8 * a) + (1U << 24);
        }
    }
}

void pw_batch_place(struct batch *batch, int lane, const struct seeds *seeds) {
    const pw_medium *medium = batch->medium;
    struct random *spare = &batch->spare[lane];
    *spare = (struct random){seeds->medium[0], seeds->medium[1], (uint32_t)seeds->start,
                             (uint32_t)(seeds->start >> 32)};

    uint32_t position[3];
    batch->grade[lane] = grid_grade(&medium->grid, pw_grid_draw(&medium->grid, spare, position));
    uint32_t reflections = medium->facts.layout.boundary == PW_MIRROR ? random_next(spare) : 0;
    for (int a = 0; a < 3; a++) {
        batch->position[a][lane] = reflections >> a & 1 ? ~position[a] : position[a];
        batch->displacements.moved[a][lane] = 0;
        batch->displacements.tried[a][lane] = 0;
    }
    batch->displacements.moves[lane] = 0;
    lane_set_random(&batch->randoms, lane, seeds->moves);
}

uint32_t pw_batch_break_tie(struct batch *batch, int lane, uint32_t index) {
    const pw_medium *medium = batch->medium;
    double chance = pw_rule_remainder(&medium->rule, &medium->grid, index);
    return medium->rule.thresholds[index] + (random_uniform(&batch->spare[lane]) < chance);
}
