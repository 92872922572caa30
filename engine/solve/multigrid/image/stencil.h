/* A block's links, worked out from the codes whenever they are needed.
 *
 * Along each axis a lane has one link inside the block and one that leaves it.
 */
#ifndef ENGINE_IMAGE_STENCIL_H
#define ENGINE_IMAGE_STENCIL_H

#include "solve/multigrid/image/octet.h"
#include "solve/multigrid/image/system.h"

/* Added to a sum of conductances that may be 0, before dividing 0 by it. */
#define TINY ((real)1e-30)

/* What a pass reads again and again, copied to where the compiler can see that it is constant. */
struct frame {
    const struct block *list;
    const uint32_t *map, *spots;
    size_t stride[3];
    const real *resistance[3];
    bool few; /* codes: they fit in one octet */
    octet table[3];
    octet rise[3]; /* of the uniform field, from each lane to its neighbour inside */
    size_t begin, end;
    double *sums;
};

INLINE struct frame frame_of(const struct image_system *system, uint32_t tile, bool few) {
    const struct blocks *blocks = &system->blocks;
    struct frame frame = {.list = blocks->list,
                          .map = blocks->map,
                          .spots = blocks->spots,
                          .few = few,
                          .begin = blocks->tiles.first[tile],
                          .end = blocks->tiles.first[tile + 1],
                          .sums = system->tile_sums[tile]};
    EACH (axis, 3) {
        real rise = axis == system->axis ? 1 : 0;
        frame.stride[axis] = blocks->map_stride[axis];
        frame.resistance[axis] = sizeof(real) == sizeof(float)
                                     ? (const void *)system->single_resistance[axis]
                                     : (const void *)blocks->layout.resistance[axis];
        frame.table[axis] = load(frame.resistance[axis]);
        frame.rise[axis] = sides(splat(rise), splat(-rise), axis);
    }
    return frame;
}

/* Defines a step from `name`_in(system, frame), with a copy for few codes and one for many. */
#define BLOCK_STEP(name)                                                                           \
    static void name(void *context, uint32_t tile) {                                               \
        const struct image_system *system = context;                                               \
        if (CAN_PICK && system->blocks.layout.first_padding + 3 <= BLOCK_LANES)                    \
            name##_in(system, frame_of(system, tile, true));                                       \
        else                                                                                       \
            name##_in(system, frame_of(system, tile, false));                                      \
    }

INLINE size_t block_below(const struct frame *frame, size_t block, int axis) {
    return frame->map[frame->spots[block] - frame->stride[axis]];
}

INLINE size_t block_above(const struct frame *frame, size_t block, int axis) {
    return frame->map[frame->spots[block] + frame->stride[axis]];
}

/* The half resistances of one block's low side, and of another's high side. */
INLINE octet resistances(const struct frame *frame, size_t low, size_t high, int axis) {
    const struct block *list = frame->list;
    if (!frame->few)
        return look_up(frame->resistance[axis], &list[low], &list[high], axis, 0, WORD_CODE);
    octet words = sides(as_reals(load_words(&list[low])), as_reals(load_words(&list[high])), axis);
    return pick(frame->table[axis], as_bits(words), 0);
}

INLINE octet own_resistances(const struct frame *frame, size_t block, int axis) {
    const struct block *own = &frame->list[block];
    return frame->few ? pick(frame->table[axis], load_words(own), 0)
                      : look_up(frame->resistance[axis], own, own, axis, 0, WORD_CODE);
}

INLINE octet conductance(octet one, octet other) {
    return over(splat(1), plus(one, other));
}

INLINE octet_bits unknowns(octet_bits words) {
    return having(words, WORD_UNKNOWN, WORD_UNKNOWN);
}

struct stencil {
    octet inner[3], outer[3]; /* conductances */
    octet diagonal, residual;
};

/* The residual is the current that flows into each lane. A link's current comes out the same, but
 * for its sign, from either end: none is lost to rounding, however good the conductor. */
INLINE struct stencil stencil_at(const struct frame *frame, size_t block, const octet *potential) {
    struct stencil stencil;
    const octet own = potential[block];
    EACH (axis, 3) {
        size_t below = block_below(frame, block, axis), above = block_above(frame, block, axis);
        octet resistance = own_resistances(frame, block, axis);
        octet inner = conductance(resistance, flip(resistance, axis));
        octet outer = conductance(resistance, flip(resistances(frame, above, below, axis), axis));
        octet beyond = outside(potential[below], potential[above], axis);
        octet inflow = plus(times(inner, plus(minus(flip(own, axis), own), frame->rise[axis])),
                            times(outer, minus(minus(beyond, own), frame->rise[axis])));
        stencil.inner[axis] = inner;
        stencil.outer[axis] = outer;
        stencil.diagonal = plus(axis ? stencil.diagonal : splat(TINY), plus(inner, outer));
        stencil.residual = axis ? plus(stencil.residual, inflow) : inflow;
    }
    return stencil;
}

/* What flows into each lane from its neighbours inside, at these potentials, if its own is 0. */
INLINE octet inner_inflow(const octet g[3], octet potential) {
    return plus(plus(times(g[2], flip(potential, 2)), times(g[1], flip(potential, 1))),
                times(g[0], flip(potential, 0)));
}

/* For sums over links, each lane takes the one that goes up the axis. */

INLINE octet upward_conductance(const struct frame *frame, size_t block, size_t above, int axis) {
    return conductance(own_resistances(frame, block, axis),
                       flip(resistances(frame, above, block, axis), axis));
}

INLINE octet upward_difference(octet own, octet above, int axis) {
    return minus(outside(own, above, axis), own);
}

/* Reals add up this many blocks at a time, and doubles the rest. */
enum { RUN = 8 };

INLINE size_t run_end(const struct frame *frame, size_t begin) {
    return begin + RUN < frame->end ? begin + RUN : frame->end;
}

#endif
