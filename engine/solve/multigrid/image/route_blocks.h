/* The lower bound, on the finest level: what route_levels.h does for an aggregate, for all the
 * pieces of a block at once. Only the flow's energy is kept.
 */
#ifndef ENGINE_IMAGE_ROUTE_BLOCKS_H
#define ENGINE_IMAGE_ROUTE_BLOCKS_H

#include "solve/multigrid/image/route_levels.h"
#include "solve/multigrid/image/stencil.h"

static inline real drop_between(const struct level *level, uint32_t piece, uint32_t other) {
    float drop = 0;
    for (uint32_t at = level->first[piece]; at < level->first[piece + 1]; at++)
        drop = level->links[at].to == other ? level->drops[at] : drop;
    return drop;
}

/* From each lane of a block to the lane of another that faces it along an axis, where both are
 * unknown. Only the lanes whose bit for that axis is `side` count. */
static octet drops_towards(const struct blocks *blocks, size_t block, size_t other, int axis,
                           int side) {
    const struct level *level = blocks->hierarchy.levels;
    const uint32_t *first = blocks->first_piece;
    uint32_t own_count = first[block + 1] - first[block], count = first[other + 1] - first[other];
    if (count == 0 || (own_count == 1 && block == other))
        return splat(0);
    if (own_count == 1 && count == 1)
        return splat(drop_between(level, first[block], first[other]));
    real drops[BLOCK_LANES] = {0};
    const int bit = lane_bit(axis);
    for (int lane = 0; lane < BLOCK_LANES; lane++)
        if ((lane & bit) == side)
            drops[lane] =
                drop_between(level, first[block] + word_piece(blocks->list[block].words[lane]),
                             first[other] + word_piece(blocks->list[other].words[lane ^ bit]));
    return load(drops);
}

struct block_flow {
    octet excess, energy;
    octet ground_drop;
};

/* Sends the flows that leave a piece by one set of links. A link between two unknowns is met from
 * both ends, so each takes half of its energy. */
INLINE void send_across(struct block_flow *flow, octet g, octet drops, octet_bits far_words) {
    octet_bits shared = unknowns(far_words);
    drops = either(shared, drops, flow->ground_drop);
    octet sent = times(g, drops);
    flow->excess = minus(flow->excess, sent);
    flow->energy =
        plus_times(flow->energy, times(sent, drops), either(shared, splat((real)0.5), splat(1)));
}

/* Balances every piece by its own links, g, and returns their energy by lanes. */
INLINE octet send_within(octet excess, const octet g[3], octet_bits words) {
    octet inverse = over(splat(1), plus(plus(g[0], splat(TINY)), plus(g[1], g[2])));
    octet potential = only(red_lanes(), times(excess, inverse)), currents[3];
    potential =
        either(red_lanes(), potential, times(plus(excess, inner_inflow(g, potential)), inverse));
    EACH (axis, 3) {
        currents[axis] = times(g[axis], minus(potential, flip(potential, axis)));
        excess = minus(excess, currents[axis]);
    }
    for (int depth = 0; depth < BLOCK_LANES - 1; depth++) {
        octet arrived = splat(0);
        EACH (axis, 3) {
            whole towards = WORD_UNKNOWN | axis << WORD_PARENT_SHIFT;
            octet sent = only(having(words, WORD_UNKNOWN | WORD_PARENT, towards), excess);
            currents[axis] = plus(currents[axis], minus(sent, flip(sent, axis)));
            arrived = plus(arrived, flip(sent, axis));
        }
        excess = arrived;
    }
    octet energy = splat(0);
    EACH (axis, 3)
        energy =
            plus(energy, over(times(currents[axis], currents[axis]), plus(g[axis], splat(TINY))));
    return times(energy, splat((real)0.5));
}

INLINE real route_block(const struct image_system *system, const struct frame *frame,
                        size_t block) {
    const struct blocks *blocks = &system->blocks;
    const struct stencil stencil = stencil_at(frame, block, system->potential);
    const octet_bits words = load_words(&frame->list[block]), unknown = unknowns(words);
    const real *ground_drops = routes_of(blocks->hierarchy.levels).ground_drop;
    struct block_flow flow = {stencil.residual, splat(0),
                              only(unknown, pick(load(ground_drops + blocks->first_piece[block]),
                                                 words, WORD_PIECE_SHIFT))};
    octet within[3];
    EACH (axis, 3) {
        size_t below = block_below(frame, block, axis), above = block_above(frame, block, axis);
        octet far_words = outside(as_reals(load_words(&frame->list[below])),
                                  as_reals(load_words(&frame->list[above])), axis);
        send_across(&flow, stencil.outer[axis],
                    sides(drops_towards(blocks, block, below, axis, 0),
                          drops_towards(blocks, block, above, axis, lane_bit(axis)), axis),
                    as_bits(far_words));

        octet_bits near_words = as_bits(flip(as_reals(words), axis));
        octet_bits same = both(unknown, agreeing(words, near_words, WORD_UNKNOWN | WORD_PIECE));
        within[axis] = only(same, stencil.inner[axis]);
        send_across(&flow, unless(same, stencil.inner[axis]),
                    sides(drops_towards(blocks, block, block, axis, 0),
                          drops_towards(blocks, block, block, axis, lane_bit(axis)), axis),
                    near_words);
    }
    return total_of(
        plus(only(unknown, flow.energy), send_within(only(unknown, flow.excess), within, words)));
}

static void route_in_blocks(void *context, uint32_t tile) {
    const struct image_system *system = context;
    const struct frame frame = frame_of(system, tile);
    const uint32_t *first_piece = system->blocks.first_piece;
    double gap = 0;
    for (size_t block = frame.begin; block < frame.end; block++)
        if (first_piece[block + 1] > first_piece[block])
            gap += route_block(system, &frame, block);
    system->tile_sums[tile][SUM_GAP] = gap;
}

#endif
