/* The paper's site rule (Sec. II), as thresholds on one random word a step.
 *
 * In each step a walker attempts a move to a neighbour, with success sigma_j / (sigma_i + sigma_j).
 * Here that chance is divided by the largest that the image offers and the step is lengthened to
 * match, which keeps every rate: with one conducting phase, only walls stop a move.
 *
 * A word's low bit picks the sign. The other 31 are its level: each axis has a range of levels, in
 * proportion to 1 / side^2, and a move succeeds in the first part of the range.
 */
#ifndef ENGINE_RULE_H
#define ENGINE_RULE_H

#include "image/grid.h"

#define RULE_LEVELS (UINT32_C(1) << 31)

struct rule {
    double side[3]; /* a voxel's, over its shortest */
    double best_chance;
    double steps_per_time;
    uint32_t first_level[4]; /* of each axis, and the end of the last */
    /* By rule_index: a move succeeds below this level, and at it pw_rule_remainder decides. NULL
     * if there is only one conducting grade. */
    uint32_t *thresholds;
};

static inline uint32_t rule_index(const struct grid *grid, uint32_t from, uint32_t to,
                                  uint32_t axis) {
    return ((from << (1U << grid->width_bits)) + to) * 4 + axis;
}

/* The most bytes that the rule for this many grades takes. */
size_t pw_rule_memory(int grades);

pw_status pw_rule_make(struct rule *rule, const pw_medium_layout *layout, const struct grid *grid);
void pw_rule_free(struct rule *rule);

/* The chance of a move whose level equals its threshold. It keeps the rarest moves accurate. */
double pw_rule_remainder(const struct rule *rule, const struct grid *grid, uint32_t index);

/* The fewest steps that reach or pass a time. */
uint64_t pw_rule_steps(const struct rule *rule, double time);

#endif
