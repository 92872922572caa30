/* The parts of a crew's work that are done one lane at a time, alike on every CPU path. */
#include "image/crew.h"

void pw_crew_init(struct crew *crew, const pw_medium *medium) {
    struct compass *compass = &crew->compass;
    crew->medium = medium;
    for (int direction = 0; direction < 6; direction++) {
        const struct grid_axis *axis = &medium->grid.axes[direction / 2];
        bool up = direction % 2;
        uint32_t lowest = medium->facts.layout.boundary == PW_MIRROR ? 0 - axis->length : 0;
        uint32_t step = up ? 1 : UINT32_MAX;
        compass->step[direction] = step;
        compass->beyond[direction] = up ? axis->length : lowest - 1;
        compass->reentry[direction] = up ? lowest : axis->length - 1;
        compass->brick_bits[direction] = axis->brick_bits;
        compass->cell_shift[direction] = axis->cell_shift;
        compass->brick_jump[direction] = axis->brick_jump;
        compass->tick[direction] = (step << direction / 2 * 8) + (1U << 24);
    }
}

void pw_crew_place(struct crew *crew, int lane, const struct seeds *seeds) {
    const pw_medium *medium = crew->medium;
    struct random *spare = &crew->spare[lane];
    *spare = (struct random){seeds->medium[0], seeds->medium[1], (uint32_t)seeds->start,
                             (uint32_t)(seeds->start >> 32)};

    uint32_t position[3];
    crew->cell[lane] = pw_grid_draw(&medium->grid, spare, position);
    crew->grade[lane] = grid_grade(&medium->grid, crew->cell[lane]);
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
