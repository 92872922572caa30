/* The lower bound, on the finest level: what route_levels.h does for an aggregate, for all the
 * pieces of a block at once. Only the flow's energy is kept.
 */
#ifndef ENGINE_IMAGE_ROUTE_BLOCKS_H
#define ENGINE_IMAGE_ROUTE_BLOCKS_H

#include "solve/multigrid/image/route_levels.h"
#include "solve/multigrid/image/stencil.h"

/* A block's six sets of links: along each axis those that leave it, and then those inside. */
enum { LINK_SETS = 6 };

/* The drop across each link that joins two pieces, from the first level's. `far` has the piece at
 * the other end. */
INLINE void find_drops(const struct blocks *blocks, size_t block, octet_bits words,
                       const octet_bits far[LINK_SETS], octet drops[LINK_SETS]) {
    const struct level *level = blocks->hierarchy.levels;
    const uint32_t first = blocks->first_piece[block], end = blocks->first_piece[block + 1];
    EACH (set, LINK_SETS)
        drops[set] = splat(0);
    for (uint32_t piece = first; piece < end; piece++) {
        octet_bits own = having(words, WORD_PIECE, (whole)(piece - first) << WORD_PIECE_SHIFT);
        for (uint32_t at = level->first[piece]; at < level->first[piece + 1]; at++) {
            octet drop = only(own, splat(level->drops[at]));
            EACH (set, LINK_SETS)
                drops[set] =
                    plus(drops[set], only(having(far[set], -1, (whole)level->links[at].to), drop));
        }
    }
}

INLINE octet_bits pieces_of(const struct blocks *blocks, size_t block) {
    octet_bits words = load_words(&blocks->list[block]);
    EACH (at, PARTS)
        words.parts[at] = ((words.parts[at] & WORD_PIECE) >> WORD_PIECE_SHIFT) +
                          (whole)blocks->first_piece[block];
    return words;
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
INLINE octet send_within(octet excess, const octet g[3], octet_bits words, bool deep) {
    octet inverse = over(splat(1), plus(plus(g[0], splat(TINY)), plus(g[1], g[2])));
    octet potential = only(red_lanes(), times(excess, inverse)), currents[3];
    potential =
        either(red_lanes(), potential, times(plus(excess, inner_inflow(g, potential)), inverse));
    EACH (axis, 3) {
        currents[axis] = times(g[axis], minus(potential, flip(potential, axis)));
        excess = minus(excess, currents[axis]);
    }
    /* Everything moves one link towards the root at a time. */
    octet_bits towards[3];
    EACH (axis, 3)
        towards[axis] = having(words, WORD_PARENT, axis << WORD_PARENT_SHIFT);
    octet passed = excess;
    for (int depth = 1; depth < (deep ? BLOCK_LANES - 1 : USUAL_DEPTH); depth++) {
        excess = plus(plus(flip(only(towards[2], excess), 2), flip(only(towards[1], excess), 1)),
                      flip(only(towards[0], excess), 0));
        passed = plus(passed, excess);
    }
    octet energy = splat(0);
    EACH (axis, 3) {
        octet sent = only(towards[axis], passed);
        octet current = plus(currents[axis], minus(sent, flip(sent, axis)));
        energy =
            plus_times(energy, times(current, current), over(splat(1), plus(g[axis], splat(TINY))));
    }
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
    octet_bits far_words[LINK_SETS], far_pieces[LINK_SETS];
    const octet_bits pieces = pieces_of(blocks, block);
    EACH (axis, 3) {
        size_t below = block_below(frame, block, axis), above = block_above(frame, block, axis);
        far_words[axis] =
            bits_outside(load_words(&frame->list[below]), load_words(&frame->list[above]), axis);
        far_pieces[axis] = bits_outside(pieces_of(blocks, below), pieces_of(blocks, above), axis);
        far_words[3 + axis] = bits_outside(words, words, axis);
        far_pieces[3 + axis] = bits_outside(pieces, pieces, axis);
    }
    octet drops[LINK_SETS], within[3];
    find_drops(blocks, block, words, far_pieces, drops);
    EACH (axis, 3) {
        octet_bits near = far_words[3 + axis];
        octet_bits same = both(unknown, agreeing(words, near, WORD_UNKNOWN | WORD_PIECE));
        within[axis] = only(same, stencil.inner[axis]);
        send_across(&flow, stencil.outer[axis], drops[axis], far_words[axis]);
        send_across(&flow, unless(same, stencil.inner[axis]), drops[3 + axis], near);
    }
    return total_of(
        plus(only(unknown, flow.energy), send_within(only(unknown, flow.excess), within, words,
                                                     frame->list[block].words[0] & WORD_DEEP)));
}

INLINE void route_in_blocks_in(const struct image_system *system, const struct frame frame) {
    const uint32_t *first_piece = system->blocks.first_piece;
    double gap = 0;
    for (size_t block = frame.begin; block < frame.end; block++)
        if (first_piece[block + 1] > first_piece[block])
            gap += route_block(system, &frame, block);
    frame.sums[SUM_GAP] = gap;
}
BLOCK_STEP(route_in_blocks)

#endif
