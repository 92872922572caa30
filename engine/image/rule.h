/* The paper's site rule (Sec. II), as thresholds on random words.
 *
 * In each step a walker attempts a move to a neighbour, with success sigma_j / (sigma_i + sigma_j).
 * Here that chance is divided by the largest that the image offers and the step is lengthened to
 * match, which keeps every rate: with one conducting phase, only walls stop a move.
 *
 * One random word picks the direction: its low bit the sign, and the other 31 the axis, in
 * proportion to 1 / side^2. Where sigmas differ, half of another word is the move's level.
 */
#ifndef ENGINE_RULE_H
#define ENGINE_RULE_H

#include "image/grid.h"

#define RULE_TICKETS (UINT32_C(1) << 31)
#define RULE_LEVELS (UINT32_C(1) << 16)

struct rule {
    double side[3]; /* a voxel's, over its shortest */
    double best_chance;
    double steps_per_time;
    uint32_t first_ticket[4]; /* of each axis, and the end of the last */
    /* A row for each grade that a cell can hold, with a column for each that it may move to. A move
     * succeeds below this level; at it, pw_rule_remainder decides. NULL for one conducting grade.
     */
    uint32_t *thresholds;
};

/* The most bytes that the rule for this many grades takes. */
size_t pw_rule_memory(int grades);

pw_status pw_rule_make(struct rule *rule, const pw_medium_layout *layout, const struct grid *grid);
void pw_rule_free(struct rule *rule);

/* The chance of a move whose level equals thresholds[index]. It makes even the rarest exact. */
double pw_rule_remainder(const struct rule *rule, const struct grid *grid, uint32_t index);

/* The fewest steps that reach or pass a time. */
uint64_t pw_rule_steps(const struct rule *rule, double time);

#endif
