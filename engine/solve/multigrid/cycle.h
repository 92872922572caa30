/* The preconditioner: a K-cycle (Notay and Vassilevski).
 *
 * A cycle sweeps a level, corrects it from the next, and sweeps back. Aggregates make a coarse
 * level too stiff, so its correction is not one cycle's direction as it stands, but the best
 * combination of one or two. Convergence then hardly depends on the number of levels.
 */
#ifndef ENGINE_CYCLE_H
#define ENGINE_CYCLE_H

#include "solve/multigrid/level.h"

/* Decides which levels take two directions: as many as leave each level cheaper than the one
 * before. `finer_cost` is that of a finest level outside the hierarchy, or 0 if there is none. */
void pw_cycle_plan(struct hierarchy *hierarchy, uint64_t finer_cost);

/* Adds the steps that find a level's direction number `turn` from its residual. */
void pw_cycle_add(struct level *level);

/* A step that finds a level's correction, and uses up its residual. The context is the level. */
step_function pw_cycle_correct;

/* The sum over tiles, in order. */
struct products pw_cycle_products(const struct level *level);

#endif
