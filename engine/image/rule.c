/* Turns sigmas and a voxel's sides into the length of a step and the thresholds of its moves. */
#include "image/rule.h"

#include <math.h>
#include <stdlib.h>

size_t pw_rule_memory(int grades) {
    size_t columns = grades <= 16 ? 16 : PW_MAX_PHASES;
    return columns * columns * sizeof(uint32_t);
}

/* Shares the tickets out among the axes, and returns the sum of 1 / side^2. */
static double share_tickets(struct rule *rule, const pw_medium_layout *layout) {
    double shortest = INFINITY;
    for (int a = 0; a < layout->dimension; a++)
        shortest = fmin(shortest, layout->spacing[a]);

    double rate_before[4] = {0};
    for (int a = 0; a < 3; a++) {
        bool real = a < layout->dimension;
        rule->side[a] = real ? layout->spacing[a] / shortest : 1;
        rate_before[a + 1] = rate_before[a] + (real ? 1 / (rule->side[a] * rule->side[a]) : 0);
    }
    for (int a = 0; a <= 3; a++)
        rule->first_ticket[a] = (uint32_t)round(rate_before[a] / rate_before[3] * RULE_TICKETS);
    return rate_before[3];
}

static uint32_t columns_of(const struct grid *grid) {
    return 1U << (1U << grid->width_bits);
}

/* How many levels let a move succeed: not a whole number. */
static double winning_levels(const struct rule *rule, const struct grid *grid, uint32_t index) {
    double here = grid->grades.sigma[index / columns_of(grid)];
    double there = grid->grades.sigma[index % columns_of(grid)];
    return there > 0 ? fmin(there / (here + there) / rule->best_chance, 1) * RULE_LEVELS : 0;
}

pw_status pw_rule_make(struct rule *rule, const pw_medium_layout *layout, const struct grid *grid) {
    const struct grades *grades = &grid->grades;
    uint32_t count = (uint32_t)grades->count;
    rule->best_chance = 0.5;
    if (count > 2) {
        double least = grades->sigma[0] > 0 ? grades->sigma[0] : grades->sigma[1];
        rule->best_chance = grades->sigma[count - 1] / (least + grades->sigma[count - 1]);
    }
    /* The paper's step is 1 / (4d). */
    rule->steps_per_time = 4 * share_tickets(rule, layout) * rule->best_chance;
    if (count <= 2)
        return PW_OK;

    uint32_t pairs = columns_of(grid) * columns_of(grid);
    rule->thresholds = malloc(pairs * sizeof *rule->thresholds);
    if (!rule->thresholds)
        return PW_NO_MEMORY;
    for (uint32_t index = 0; index < pairs; index++)
        rule->thresholds[index] = (uint32_t)winning_levels(rule, grid, index);
    return PW_OK;
}

void pw_rule_free(struct rule *rule) {
    free(rule->thresholds);
}

double pw_rule_remainder(const struct rule *rule, const struct grid *grid, uint32_t index) {
    double levels = winning_levels(rule, grid, index);
    return levels - floor(levels);
}

uint64_t pw_rule_steps(const struct rule *rule, double time) {
    /* A product that is whole but for its rounding must not cost one step more. */
    return (uint64_t)ceil(time * rule->steps_per_time * (1 - 0x1p-50));
}
