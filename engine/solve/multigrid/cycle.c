#include "solve/multigrid/cycle.h"

#include "solve/multigrid/descent.h"

#define COST_RATIO 0.8

enum { VISIT_COST = 200 }; /* nanoseconds, however small the level */

void pw_cycle_plan(struct hierarchy *hierarchy, uint64_t finer_cost) {
    int depth = finer_cost ? 0 : 1;
    double allowed = (double)(finer_cost ? finer_cost : level_cost(hierarchy->levels)), visits = 1;
    for (; depth < hierarchy->depth; depth++) {
        struct level *level = &hierarchy->levels[depth];
        allowed *= COST_RATIO;
        level->takes_two = level->link_count > 0 &&
                           2 * visits * (double)(level_cost(level) + VISIT_COST) <= allowed;
        visits *= 1 + level->takes_two;
    }
}

void pw_cycle_add(struct level *level) {
    struct agenda *agenda = level->hierarchy->agenda;
    const struct smoother *smoother = level->hierarchy->smoother;
    pw_tiles_add_sweep(&level->tiles, agenda, smoother->sweep_up, level, false, level_cost(level));
    if (level->coarser) {
        level_add_pass(level, smoother->restrict_residual, 1);
        agenda_add(agenda, pw_cycle_correct, level->coarser);
        level_add_pass(level, smoother->prolong, 1);
    }
    pw_tiles_add_sweep(&level->tiles, agenda, smoother->sweep_down, level, true, level_cost(level));
}

struct products pw_cycle_products(const struct level *level) {
    struct products total = {0};
    for (uint32_t tile = 0; tile < level->tiles.count; tile++)
        for (int lane = 0; lane < level->hierarchy->smoother->lanes; lane++) {
            total.zAz[lane] += level->tile_products[tile].zAz[lane];
            total.zAp[lane] += level->tile_products[tile].zAp[lane];
            total.zr[lane] += level->tile_products[tile].zr[lane];
            total.pr[lane] += level->tile_products[tile].pr[lane];
        }
    return total;
}

static void weigh_both(void *context, uint32_t item) {
    (void)item;
    struct level *level = context;
    struct products products = pw_cycle_products(level);
    for (int lane = 0; lane < level->hierarchy->smoother->lanes; lane++) {
        struct descent_step step = pw_descent_step(products.zAz[lane], products.zAp[lane],
                                                   level->first_energy[lane], products.zr[lane], 0);
        level->weights[0][lane] += step.of_last;
        level->weights[1][lane] = step.of_new;
    }
}

static void weigh_first(void *context, uint32_t item) {
    (void)item;
    struct level *level = context;
    struct products products = pw_cycle_products(level);
    for (int lane = 0; lane < level->hierarchy->smoother->lanes; lane++) {
        struct descent_step step = pw_descent_step(products.zAz[lane], 0, 0, products.zr[lane], 0);
        level->weights[0][lane] = step.of_new;
        level->weights[1][lane] = 0;
        level->first_energy[lane] = step.fall > 0 ? products.zAz[lane] : 0;
    }
    if (!level->takes_two)
        return;
    level->turn = 1;
    pw_cycle_add(level);
    level_add_pass(level, level->hierarchy->smoother->measure, 1);
    agenda_add(level->hierarchy->agenda, weigh_both, level);
}

void pw_cycle_correct(void *context, uint32_t item) {
    (void)item;
    struct level *level = context;
    level->turn = 0;
    pw_cycle_add(level);
    level_add_pass(level, level->hierarchy->smoother->multiply, 1);
    agenda_add(level->hierarchy->agenda, weigh_first, level);
}
