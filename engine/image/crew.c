/* The parts of a crew's work that are done one lane at a time, alike on every CPU path. */
#include "image/crew.h"

void pw_crew_init(struct crew *crew, const pw_medium *medium) {
    struct compass *compass = &crew->compass;
    crew->medium = medium;
    for (int a = 0; a < 3; a++) {
        const struct grid_axis *axis = &medium->grid.axes[a];
        for (int direction = a; direction < 8; direction += 4) {
            uint32_t sign = direction < 4 ? UINT32_MAX : 1;
            compass->cell_step[direction] = sign * axis->cell_stride;
            compass->carry[direction] = axis->cell_stride << axis->brick_bits;
            compass->brick_step[direction] = sign * axis->brick_jump;
            compass->tick[direction] = (sign << 8 * a) + (1U << 24);
        }
    }
}

void pw_crew_place(struct crew *crew, int lane, const struct seeds *seeds) {
    const pw_medium *medium = crew->medium;
    struct random *spare = &crew->spare[lane];
    *spare = (struct random){seeds->medium[0], seeds->medium[1], (uint32_t)seeds->start,
                             (uint32_t)(seeds->start >> 32)};

    uint32_t position[3];
    crew->grade[lane] = grid_grade(&medium->grid, pw_grid_draw(&medium->grid, spare, position));
    uint32_t reflections = medium->facts.layout.boundary == PW_MIRROR ? random_next(spare) : 0;
    for (int a = 0; a < 3; a++) {
        crew->position[a][lane] = reflections >> a & 1 ? ~position[a] : position[a];
        crew->odometers.moved[a][lane] = 0;
        crew->odometers.tried[a][lane] = 0;
    }
    crew->odometers.moves[lane] = 0;
    lane_set_random(&crew->randoms, lane, seeds->moves);
}

uint32_t pw_crew_break_tie(struct crew *crew, int lane, uint32_t index) {
    const pw_medium *medium = crew->medium;
    double chance = pw_rule_remainder(&medium->rule, &medium->grid, index);
    return medium->rule.thresholds[index] + (random_uniform(&crew->spare[lane]) < chance);
}
