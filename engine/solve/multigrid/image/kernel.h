/* The arithmetic of an image's solve, written once for both precisions and every CPU path.
 * Include it as octet.h says. It defines IMAGE_KERNEL.
 */
#ifndef ENGINE_IMAGE_KERNEL_H
#define ENGINE_IMAGE_KERNEL_H

enum { LANES = 1 };
typedef real value;
typedef double sum;

#include "solve/multigrid/image/route_blocks.h"
#include "solve/multigrid/smoother.h"

/* Gauss-Seidel on a block: the red lanes and the black, in either order. */
INLINE void relax_block(const struct frame *frame, size_t block, octet *trial, bool red_first) {
    const struct stencil stencil = stencil_at(frame, block, trial);
    const octet inverse =
        only(unknowns(load_words(&frame->list[block])), over(splat(1), stencil.diagonal));
    const octet red = only(red_lanes(), inverse), black = unless(red_lanes(), inverse);
    octet first = times(stencil.residual, red_first ? red : black);
    octet second =
        times(plus(stencil.residual, inner_inflow(stencil.inner, first)), red_first ? black : red);
    trial[block] = plus(trial[block], plus(first, second));
}

INLINE void sweep_blocks_up_in(const struct image_system *system, const struct frame frame) {
    octet *trial = system->trial;
    for (size_t block = frame.begin; block < frame.end; block++)
        relax_block(&frame, block, trial, true);
}
BLOCK_STEP(sweep_blocks_up)

INLINE void sweep_blocks_down_in(const struct image_system *system, const struct frame frame) {
    octet *trial = system->trial;
    for (size_t block = frame.end; block-- > frame.begin;)
        relax_block(&frame, block, trial, false);
}
BLOCK_STEP(sweep_blocks_down)

INLINE void restrict_to_pieces_in(const struct image_system *system, const struct frame frame) {
    const uint32_t *first_piece = system->blocks.first_piece;
    const octet *trial = system->trial;
    real *coarse = system->blocks.hierarchy.levels->residual;
    for (size_t block = frame.begin; block < frame.end; block++) {
        const octet residual = stencil_at(&frame, block, trial).residual;
        const octet_bits words = load_words(&frame.list[block]);
        whole mark = WORD_UNKNOWN;
        for (uint32_t piece = first_piece[block]; piece < first_piece[block + 1]; piece++) {
            coarse[piece] =
                total_of(only(having(words, WORD_UNKNOWN | WORD_PIECE, mark), residual));
            mark += 1 << WORD_PIECE_SHIFT;
        }
    }
}
BLOCK_STEP(restrict_to_pieces)

static void prolong_to_blocks(void *context, uint32_t tile) {
    const struct image_system *system = context;
    const struct frame frame = frame_of(system, tile, false);
    const struct level *level = system->blocks.hierarchy.levels;
    const uint32_t *first_piece = system->blocks.first_piece;
    const real *one = level->directions[0], *two = level->directions[level->takes_two];
    const octet of_one = splat(weight_of(level, 0)), of_two = splat(weight_of(level, 1));
    octet *trial = system->trial;
    for (size_t block = frame.begin; block < frame.end; block++) {
        const octet_bits words = load_words(&frame.list[block]);
        octet pieces = plus(times(of_one, load(one + first_piece[block])),
                            times(of_two, load(two + first_piece[block])));
        trial[block] =
            plus(trial[block], only(unknowns(words), pick(pieces, words, WORD_PIECE_SHIFT)));
    }
}

INLINE octet upward_drop(const struct frame *frame, octet own, octet above, int axis) {
    return plus(upward_difference(own, above, axis), magnitude(frame->rise[axis]));
}

INLINE void measure_blocks_in(const struct image_system *system, const struct frame frame) {
    const octet *potential = system->potential, *trial = system->trial, *p = system->last_step;
    double sums[SUM_PR + 1] = {0};
    for (size_t begin = frame.begin; begin < frame.end; begin += RUN) {
        octet energy = splat(0), zAz = energy, zAp = energy, zr = energy, pr = energy;
        for (size_t block = begin; block < run_end(&frame, begin); block++) {
            const octet z = minus(trial[block], potential[block]);
            EACH (axis, 3) {
                size_t above = block_above(&frame, block, axis);
                octet g = upward_conductance(&frame, block, above, axis);
                octet drop = upward_drop(&frame, potential[block], potential[above], axis);
                octet of_z = upward_difference(z, minus(trial[above], potential[above]), axis);
                octet of_p = upward_difference(p[block], p[above], axis);
                octet current = times(g, drop), current_of_z = times(g, of_z);
                energy = plus_times(energy, current, drop);
                zAz = plus_times(zAz, current_of_z, of_z);
                zAp = plus_times(zAp, current_of_z, of_p);
                zr = plus_times(zr, current, of_z);
                pr = plus_times(pr, current, of_p);
            }
        }
        sums[SUM_ENERGY] += total_of(energy);
        sums[SUM_ZAZ] += total_of(zAz);
        sums[SUM_ZAP] += total_of(zAp);
        sums[SUM_ZR] -= total_of(zr);
        sums[SUM_PR] -= total_of(pr);
    }
    memcpy(frame.sums, sums, sizeof sums);
}
BLOCK_STEP(measure_blocks)

static void move_blocks(void *context, uint32_t tile) {
    const struct image_system *system = context;
    const uint32_t *first = system->blocks.tiles.first;
    const octet of_new = splat((real)system->of_new), of_last = splat((real)system->of_last);
    octet *potential = system->potential, *trial = system->trial, *step = system->last_step;
    for (size_t block = first[tile], end = first[tile + 1]; block < end; block++) {
        octet next =
            plus(times(of_new, minus(trial[block], potential[block])), times(of_last, step[block]));
        step[block] = next;
        trial[block] = potential[block] = plus(potential[block], next);
    }
}

INLINE void evaluate_blocks_in(const struct image_system *system, const struct frame frame) {
    const octet *potential = system->potential;
    double *sums = frame.sums;
    sums[SUM_ENERGY] = sums[SUM_TRAFFIC] = 0;
    EACH (axis, 3) {
        double all_currents = 0, all_links = 0, all_energy = 0, all_traffic = 0;
        for (size_t begin = frame.begin; begin < frame.end; begin += RUN) {
            octet energy = splat(0), traffic = energy, currents = energy, links = energy;
            for (size_t block = begin; block < run_end(&frame, begin); block++) {
                size_t above = block_above(&frame, block, axis);
                octet g = upward_conductance(&frame, block, above, axis);
                octet drop = upward_drop(&frame, potential[block], potential[above], axis);
                octet current = times(g, drop);
                energy = plus_times(energy, current, drop);
                traffic = plus(traffic, magnitude(current));
                currents = plus(currents, current);
                links = plus(links, g);
            }
            all_energy += total_of(energy);
            all_traffic += total_of(traffic);
            all_currents += total_of(currents);
            all_links += total_of(links);
        }
        sums[SUM_ENERGY] += all_energy;
        sums[SUM_TRAFFIC] += axis == system->axis ? all_traffic : 0;
        sums[SUM_CURRENT + axis] = all_currents;
        sums[SUM_CONDUCTANCE + axis] = all_links;
    }
}
BLOCK_STEP(evaluate_blocks)

#define IMAGE_KERNEL                                                                               \
    {                                                                                              \
        &SMOOTHER, sweep_blocks_up, restrict_to_pieces, prolong_to_blocks, sweep_blocks_down,      \
            measure_blocks, move_blocks, evaluate_blocks, route_in_blocks, gather_residual,        \
            route_level                                                                            \
    }

#endif
