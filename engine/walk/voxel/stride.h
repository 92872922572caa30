/* The image kernel's inner loops, written once for every CPU path. Include it after a simd_PATH.h
 * and the further primitives that voxel_portable.c defines.
 *
 * A stride is cut into dashes no longer than the grid's margin. Within a dash a walker is just a
 * cell number, and a step has no branch but the one for ties, which is taken once in 2^16 steps.
 * Directions are the grid's: what they mean in a reflected tile is worked out after the dash.
 */
#ifndef ENGINE_STRIDE_H
#define ENGINE_STRIDE_H

#include "walk/voxel/batch.h"

#define TICK_BIAS 0x808080U /* keeps each axis's byte from borrowing from the next */

enum { VECTORS = BATCH_LANES / LANES };

/* Sums of ticks. */
struct ticks {
    vec moved[VECTORS], tried[VECTORS];
};

struct dash {
    vec cell[VECTORS];
    struct ticks ticks;
    vec direction[GRID_WIDEST_MARGIN][VECTORS]; /* in its low three bits */
    vec level[GRID_WIDEST_MARGIN][VECTORS];
};

/* One step's attempts. Indices pass through memory, where scalar loads find them. */
struct attempts {
    vec cell[VECTORS];
    vec grade[VECTORS];
    alignas(CACHE_LINE) uint32_t word_index[BATCH_LANES], rule_index[BATCH_LANES];
};

ALWAYS_INLINE vec cell_at(const struct batch *batch, const struct grid *grid, int v) {
    vec cell = vec_splat(0);
    for (int a = 0; a < 3; a++) {
        const struct grid_axis *axis = &grid->axes[a];
        vec position = vec_load(batch->position[a] + v * LANES);
        vec stored = (position ^ vec_sign(position)) + grid->margin;
        cell += stored * axis->cell_stride + (stored >> axis->brick_bits) * axis->brick_jump;
    }
    return cell;
}

/* Draws a vector's attempts for a whole dash, while its generator sits in registers. */
ALWAYS_INLINE void draw(struct batch *batch, struct dash *dash, int v, int steps, bool graded) {
    const struct rule *rule = &batch->medium->rule;
    vec last_of_first = vec_splat(rule->first_ticket[1] - 1);
    vec last_of_second = vec_splat(rule->first_ticket[2] - 1);
    struct vec_random random = vec_random_load(&batch->randoms, v * LANES);
    vec tried = vec_splat(TICK_BIAS);
    for (int step = 0; step < steps; step++) {
        vec word = vec_random_next(&random);
        vec direction = vec_count_if(vec_greater(word >> 1, last_of_first), word << 2);
        direction = vec_count_if(vec_greater(word >> 1, last_of_second), direction);
        dash->direction[step][v] = direction;
        if (!graded)
            tried += vec_lookup(batch->directions.tick, 8, direction);
    }
    for (int step = 0; step < steps && graded; step += 2) {
        vec word = vec_random_next(&random);
        dash->level[step][v] = word % RULE_LEVELS;
        dash->level[step + 1][v] = word / RULE_LEVELS;
    }
    vec_random_store(&batch->randoms, v * LANES, &random);
    dash->ticks.moved[v] = vec_splat(TICK_BIAS);
    dash->ticks.tried[v] = tried;
}

static __attribute__((noinline)) vec break_ties(struct batch *batch, int v, uint32_t ties,
                                                const uint32_t *indices, vec threshold) {
    uint32_t thresholds[LANES];
    vec_store(thresholds, threshold);
    for (int i = 0; i < LANES; i++)
        if (ties >> i & 1)
            thresholds[i] = pw_batch_break_tie(batch, v * LANES + i, indices[i]);
    return vec_load(thresholds);
}

ALWAYS_INLINE vec neighbour(const struct directions *directions, vec cell, vec direction) {
    vec next = cell + vec_lookup(directions->cell_step, 8, direction);
    return vec_add_if_any(cell ^ next, vec_lookup(directions->carry, 8, direction), next,
                          vec_lookup(directions->brick_step, 8, direction));
}

/* The grade of each attempted cell, in the top bits. */
ALWAYS_INLINE vec look(const uint32_t *words, const struct attempts *attempts, int v,
                       uint32_t width_bits) {
    return vec_fetch(words, attempts->word_index + v * LANES)
           << (attempts->cell[v] << width_bits & 31);
}

/* Decides moves between grades by their levels, and notes the grade that each walker ends on. */
ALWAYS_INLINE vmask judge(struct batch *batch, const uint32_t *thresholds,
                          const struct attempts *attempts, int v, vec level, bool few_grades) {
    const uint32_t *indices = attempts->rule_index + v * LANES;
    vec threshold =
        few_grades ? vec_lookup(thresholds, 16, vec_load(indices)) : vec_fetch(thresholds, indices);
    uint32_t ties = vmask_bits(vec_equal(level, threshold));
    if (__builtin_expect(ties != 0, 0))
        threshold = break_ties(batch, v, ties, indices, threshold);
    vmask succeeds = vec_greater(threshold, level);
    uint32_t *grade = batch->grade + v * LANES;
    vec_store(grade, vec_select(succeeds, attempts->grade[v], vec_load(grade)));
    return succeeds;
}

/* Each walker waits on its own loads, so every stage of a step serves all vectors in turn. */
ALWAYS_INLINE void walk(struct batch *batch, struct dash *dash, int vectors, int steps,
                        uint32_t width_bits) {
    const struct directions directions = batch->directions;
    const uint32_t *words = batch->medium->grid.words;
    const uint32_t *thresholds = batch->medium->rule.thresholds;
    uint32_t width = 1U << width_bits;
    struct attempts attempts;
    for (int step = 0; step < steps; step++) {
        const vec *direction = dash->direction[step];
        for (int v = 0; v < vectors; v++) {
            attempts.cell[v] = neighbour(&directions, dash->cell[v], direction[v]);
            vec_store(attempts.word_index + v * LANES, attempts.cell[v] >> (5 - width_bits));
        }
        for (int v = 0; v < vectors && width > 1; v++) {
            attempts.grade[v] = look(words, &attempts, v, width_bits) >> (32 - width);
            vec_store(attempts.rule_index + v * LANES,
                      (vec_load(batch->grade + v * LANES) << width) + attempts.grade[v]);
        }
        for (int v = 0; v < vectors; v++) {
            /* With one conducting grade, a move succeeds unless it meets a wall. */
            vmask succeeds = width == 1 ? vec_greater(vec_splat(0), look(words, &attempts, v, 0))
                                        : judge(batch, thresholds, &attempts, v,
                                                dash->level[step][v], width == 2);
            vec tick = vec_lookup(directions.tick, 8, direction[v]);
            dash->cell[v] = vec_select(succeeds, attempts.cell[v], dash->cell[v]);
            dash->ticks.moved[v] = vec_add_if(succeeds, dash->ticks.moved[v], tick);
        }
    }
}

/* Adds a dash to the stride's ticks, and brings its walkers back from the margins. */
ALWAYS_INLINE void come_home(struct batch *batch, const struct dash *dash, int v,
                             struct ticks *sum) {
    const pw_medium *medium = batch->medium;
    vec reflected = vec_splat(0); /* 255 in the byte of each such axis */
    for (int a = 0; a < 3; a++)
        reflected |= vec_sign(vec_load(batch->position[a] + v * LANES)) & 255U << 8 * a;
    vec moved = (dash->ticks.moved[v] ^ reflected) + (reflected & 0x010101U);
    vec tried = (dash->ticks.tried[v] ^ reflected) + (reflected & 0x010101U);
    sum->moved[v] += moved - TICK_BIAS;
    sum->tried[v] += tried - TICK_BIAS;

    for (int a = 0; a < 3; a++) {
        uint32_t span = medium->grid.axes[a].span;
        uint32_t period = medium->facts.layout.boundary == PW_MIRROR ? 2 * span : span;
        vec position = vec_load(batch->position[a] + v * LANES) + (moved >> 8 * a & 255) - 128;
        position =
            vec_add_if(vec_greater(position, vec_splat(span - 1)), position, vec_splat(0 - period));
        position = vec_add_if(vec_greater(vec_splat(span - period), position), position,
                              vec_splat(period));
        vec_store(batch->position[a] + v * LANES, position);
    }
}

static void add_ticks(struct displacements *displacements, const struct ticks *ticks, int lanes) {
    uint32_t moved[BATCH_LANES];
    uint32_t tried[BATCH_LANES];
    memcpy(moved, ticks->moved, sizeof moved);
    memcpy(tried, ticks->tried, sizeof tried);
    for (int lane = 0; lane < lanes; lane++) {
        for (int a = 0; a < 3; a++) {
            displacements->moved[a][lane] += (int32_t)(moved[lane] >> 8 * a & 255) - 128;
            displacements->tried[a][lane] += (int32_t)(tried[lane] >> 8 * a & 255) - 128;
        }
        displacements->moves[lane] += moved[lane] >> 24;
    }
}

ALWAYS_INLINE void stride_with(struct batch *batch, int steps, uint32_t width_bits) {
    const struct grid *grid = &batch->medium->grid;
    int vectors = (batch->size + LANES - 1) / LANES;
    struct dash dash;
    struct ticks sum;
    for (int v = 0; v < VECTORS; v++)
        sum.moved[v] = sum.tried[v] = vec_splat(TICK_BIAS);

    for (int left = steps; left > 0; left -= (int)grid->margin) {
        int length = left < (int)grid->margin ? left : (int)grid->margin;
        for (int v = 0; v < vectors; v++) {
            dash.cell[v] = cell_at(batch, grid, v);
            draw(batch, &dash, v, length, width_bits > 0);
        }
        walk(batch, &dash, vectors, length, width_bits);
        for (int v = 0; v < vectors; v++)
            come_home(batch, &dash, v, &sum);
    }
    add_ticks(&batch->displacements, &sum, vectors * LANES);
}

/* A copy of the loops for each width of cell. */
static void stride(struct batch *batch, int steps) {
    switch (batch->medium->grid.width_bits) {
    case 0:
        stride_with(batch, steps, 0);
        break;
    case 1:
        stride_with(batch, steps, 1);
        break;
    case 2:
        stride_with(batch, steps, 2);
        break;
    default:
        stride_with(batch, steps, 3);
    }
}

#endif
