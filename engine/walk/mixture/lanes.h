/* The state of the kernel for r > 0, and its vector loop. Include a simd_PATH.h first, and define
 * VECTORS, how many vectors of walks run side by side.
 *
 * A move hashes the site's neighbours afresh, so a walk stores nothing and never misses the cache.
 * A lane halts for the rest of its round when its budget of time runs out, or when it draws a
 * number that was left over (rates.h). STEPS is therefore part of the random stream.
 */
#ifndef ENGINE_MIXTURE_LANES_H
#define ENGINE_MIXTURE_LANES_H

#include "walk/lane_table.h"
#include "walk/mixture/rates.h"

enum { WIDTH = VECTORS * LANES, STEPS = 16 };

/* A lane's clock has 32 bits, so its budget is topped up between rounds from a stock of refills. */
enum { REFILL = MOST_TICKS / 2, MOST_REFILLS = 32 };

/* A lane counts its moves, and its way along each axis, in signed 16-bit counters, two to a word.
 * Its refills run out after 2^14 of the quickest moves, before they can overflow. */
enum { COUNTER_BITS = 16, COUNTER_WORDS = PW_MAX_DIMENSION / 2 + 1 };

/* A free lane has no budget. */
struct lanes {
    _Alignas(CACHE_LINE) uint32_t a[WIDTH], b[WIDTH]; /* the site's key */
    uint32_t own[WIDTH];                              /* rates.on_sigma2 on such a site, else 0 */
    uint32_t budget[WIDTH];                           /* ticks left; signed */
    uint32_t refills[WIDTH];
    uint32_t counters[COUNTER_WORDS][WIDTH];
};

/* What a choice adds to a lane. Choice c is direction `directions - c`; 0 is no move. */
struct choices {
    uint32_t a[PADDED_DIRECTIONS], b[PADDED_DIRECTIONS];
    uint32_t counters[COUNTER_WORDS][PADDED_DIRECTIONS];
};

struct mixture {
    struct lane_table table;
    struct lanes lanes;
    struct choices choices;
    struct rates rates;

    /* As of the last attention to each lane: the ticks it was given, and where it had got. */
    uint64_t granted[WIDTH];
    int64_t x[WIDTH][PW_MAX_DIMENSION];
};

struct vector {
    struct vec_random random;
    vec a, b, own, budget, counters[COUNTER_WORDS];
    vec hash[MAX_DIRECTIONS];
    vmask walking;
};

ALWAYS_INLINE void start_hashes(const struct lattice *lattice, struct vector *v,
                                const int directions) {
    UNROLL
    for (int k = 0; k < directions; k++)
        v->hash[k] = LATTICE_PREMIX(v->a + lattice->probe_a[k]);
}

ALWAYS_INLINE void finish_hashes(const struct lattice *lattice, struct vector *v,
                                 const int directions) {
    UNROLL
    for (int k = 0; k < directions; k++)
        v->hash[k] = LATTICE_MIX(v->hash[k] + (v->b + lattice->probe_b[k]));
}

ALWAYS_INLINE void take_step(const struct mixture *mixture, struct vector *v,
                             const int directions) {
    const struct lattice *lattice = &mixture->table.lattice;
    const struct rates *rates = &mixture->rates;
    const unsigned rate_rows = directions <= 2 ? 8 : directions <= 6 ? 16 : SURROUNDINGS;
    const unsigned choice_rows = directions < 8 ? 8 : PADDED_DIRECTIONS;

    /* The low bits count the sigma2 directions, and a lookup ignores the rest. There each has a bit
     * that a shift by its choice makes the sign. */
    vmask sigma2[MAX_DIRECTIONS];
    vec surroundings = v->own;
    UNROLL
    for (int k = 0; k < directions; k++) {
        sigma2[k] = vec_greater(v->hash[k], vec_splat(lattice->last_sigma1));
        vec tag = vec_splat(1 + (0x80000000U >> (directions - k)));
        surroundings = vec_add_if(sigma2[k], surroundings, tag);
    }

    vec share1 = vec_lookup(rates->share1, rate_rows, surroundings);
    vec share2 = vec_lookup(rates->share2, rate_rows, surroundings);
    vec rest = vec_random_next(&v->random) >> (32 - SHARE_BITS);
    vec choice = vec_splat(0);
    UNROLL
    for (int k = 0; k < directions; k++) {
        rest -= vec_select(sigma2[k], share2, share1);
        choice += rest >> 31;
    }

    const vec zero = vec_splat(0);
    choice = vec_select(v->walking, choice, zero);
    v->a += vec_lookup(mixture->choices.a, choice_rows, choice);
    v->b += vec_lookup(mixture->choices.b, choice_rows, choice);
    UNROLL
    for (int word = 0; word <= directions / 4; word++)
        v->counters[word] += vec_lookup(mixture->choices.counters[word], choice_rows, choice);
    vmask moved = vec_greater(choice, zero);
    v->budget -= vec_select(moved, vec_lookup(rates->ticks, rate_rows, surroundings), zero);
    v->walking = moved & vec_greater(v->budget, zero);
    v->own =
        vec_select(vec_greater(zero, surroundings << choice), vec_splat(rates->on_sigma2), zero);
}

ALWAYS_INLINE vec top_up(struct lanes *lanes, int first) {
    vec budget = vec_load(lanes->budget + first), refills = vec_load(lanes->refills + first);
    vmask low = vec_greater(vec_splat(REFILL), budget) & vec_greater(refills, vec_splat(0));
    vec_store(lanes->refills + first, vec_add_if(low, refills, vec_splat(UINT32_MAX)));
    return vec_add_if(low, budget, vec_splat(REFILL));
}

/* One round for the first `vectors` vectors. Returns a bit for each lane that is still walking. */
ALWAYS_INLINE uint32_t walk_round(struct mixture *mixture, const int vectors,
                                  const int directions) {
    struct lanes *lanes = &mixture->lanes;
    struct vector vector[VECTORS];
    UNROLL
    for (int i = 0, first = 0; i < vectors; i++, first += LANES) {
        struct vector *v = &vector[i];
        v->random = vec_random_load(&mixture->table.random, first);
        v->a = vec_load(lanes->a + first);
        v->b = vec_load(lanes->b + first);
        v->own = vec_load(lanes->own + first);
        v->budget = top_up(lanes, first);
        v->walking = vec_greater(v->budget, vec_splat(0));
        UNROLL
        for (int word = 0; word <= directions / 4; word++)
            v->counters[word] = vec_load(lanes->counters[word] + first);
    }

    /* In phases, so that there is always other work while a multiplication takes its ten cycles. */
    for (int step = 0; step < STEPS; step++) {
        UNROLL
        for (int i = 0; i < vectors; i++)
            start_hashes(&mixture->table.lattice, &vector[i], directions);
        UNROLL
        for (int i = 0; i < vectors; i++)
            finish_hashes(&mixture->table.lattice, &vector[i], directions);
        UNROLL
        for (int i = 0; i < vectors; i++)
            take_step(mixture, &vector[i], directions);
    }

    uint32_t walking = 0;
    UNROLL
    for (int i = 0, first = 0; i < vectors; i++, first += LANES) {
        const struct vector *v = &vector[i];
        vec_random_store(&mixture->table.random, first, &v->random);
        vec_store(lanes->a + first, v->a);
        vec_store(lanes->b + first, v->b);
        vec_store(lanes->own + first, v->own);
        vec_store(lanes->budget + first, v->budget);
        UNROLL
        for (int word = 0; word <= directions / 4; word++)
            vec_store(lanes->counters[word] + first, v->counters[word]);
        walking |= vmask_bits(v->walking) << first;
    }
    return walking;
}

#endif
