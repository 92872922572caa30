/* The state of the kernel for r > 0, and its vector loop. Include a simd_PATH.h first, and define
 * VECTORS, how many vectors of walks run side by side.
 *
 * A move hashes the site's neighbours afresh, so a walk stores nothing and never misses the cache.
 * A lane halts for the rest of its round when its budget of time runs out, or when it draws a
 * number that was left over (rates.h). STEPS is therefore part of the random stream.
 */
#ifndef ENGINE_MIXTURE_LANES_H
#define ENGINE_MIXTURE_LANES_H

#include "mixture/rates.h"
#include "walk/kernel.h"

enum { WIDTH = VECTORS * LANES, STEPS = 16 };

/* A lane counts its moves, and its way along each axis, in signed 16-bit counters, two to a word.
 * A budget ends after MOST_TICKS / MOVE_TICKS moves, long before they overflow. */
enum { COUNTER_BITS = 16, COUNTER_WORDS = PW_MAX_DIMENSION / 2 + 1 };

struct walk {
    fixed clock;     /* as of the lane's last budget */
    uint32_t budget; /* what that was */
    int64_t moves, x[PW_MAX_DIMENSION];
    struct attempt attempt;
    struct outcome outcome;
};

/* An idle lane has no budget. */
struct lanes {
    struct lane_randoms random;
    uint32_t a[WIDTH], b[WIDTH]; /* the site's key */
    uint32_t own[WIDTH];         /* rates.on_sigma2 on such a site, else 0 */
    uint32_t budget[WIDTH];      /* ticks left; signed */
    uint32_t counters[COUNTER_WORDS][WIDTH];
};

/* What a choice adds to a lane. Choice c is direction `directions - c`; 0 is no move. */
struct choices {
    uint32_t a[PADDED_DIRECTIONS], b[PADDED_DIRECTIONS];
    uint32_t counters[COUNTER_WORDS][PADDED_DIRECTIONS];
};

struct mixture {
    struct kernel kernel;
    const struct task *task;
    int busy; /* the first this many lanes are in use */
    struct walk *walks[WIDTH];
    struct lanes lanes;
    struct choices choices;
    struct rates rates;
    struct lattice lattice;
    struct deadline deadlines[PW_MAX_TIMES];
    struct walk storage[WIDTH];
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
    const struct lattice *lattice = &mixture->lattice;
    const struct rates *rates = &mixture->rates;
    const unsigned rate_rows = directions <= 2 ? 8 : directions <= 6 ? 16 : SURROUNDINGS;
    const unsigned choice_rows = directions < 8 ? 8 : PADDED_DIRECTIONS;

    /* The low five bits count the sigma2 directions; above them is a bit for each, by choice. */
    vmask sigma2[MAX_DIRECTIONS];
    vec seen = vec_splat(0);
    UNROLL
    for (int k = 0; k < directions; k++) {
        sigma2[k] = vec_greater(v->hash[k], vec_splat(lattice->last_sigma1));
        seen = vec_add_if(sigma2[k], seen, vec_splat(1 + (16U << (directions - k))));
    }
    vec surroundings = seen + v->own; /* a lookup ignores the high bits */

    vec share1 = vec_lookup(rates->share1, rate_rows, surroundings);
    vec share2 = vec_lookup(rates->share2, rate_rows, surroundings);
    vec rest = vec_random_next(&v->random) >> (32 - SHARE_BITS);
    vec choice = vec_splat(0);
    UNROLL
    for (int k = 0; k < directions; k++) {
        rest -= vec_select(sigma2[k], share2, share1);
        choice += rest >> 31;
    }

    vmask moving = v->walking & vec_greater(choice, vec_splat(0));
    v->a = vec_add_if(moving, v->a, vec_lookup(mixture->choices.a, choice_rows, choice));
    v->b = vec_add_if(moving, v->b, vec_lookup(mixture->choices.b, choice_rows, choice));
    UNROLL
    for (int word = 0; word <= directions / 4; word++) {
        vec added = vec_lookup(mixture->choices.counters[word], choice_rows, choice);
        v->counters[word] = vec_add_if(moving, v->counters[word], added);
    }
    vec budget = v->budget - vec_lookup(rates->ticks, rate_rows, surroundings);
    v->budget = vec_select(moving, budget, v->budget);
    v->walking = moving & vec_greater(budget, vec_splat(0));
    v->own = (0 - (seen >> choice >> 4 & 1)) & rates->on_sigma2;
}

/* One round for the first `vectors` vectors. Returns a bit for each lane that is still walking. */
ALWAYS_INLINE uint64_t walk_round(struct mixture *mixture, const int vectors,
                                  const int directions) {
    struct lanes *lanes = &mixture->lanes;
    struct vector vector[VECTORS];
    UNROLL
    for (int i = 0, first = 0; i < vectors; i++, first += LANES) {
        struct vector *v = &vector[i];
        v->random = vec_random_load(&lanes->random, first);
        v->a = vec_load(lanes->a + first);
        v->b = vec_load(lanes->b + first);
        v->own = vec_load(lanes->own + first);
        v->budget = vec_load(lanes->budget + first);
        v->walking = vec_greater(v->budget, vec_splat(0));
        UNROLL
        for (int word = 0; word <= directions / 4; word++)
            v->counters[word] = vec_load(lanes->counters[word] + first);
    }

    /* In phases, so that there is always other work while a multiplication takes its ten cycles. */
    for (int step = 0; step < STEPS; step++) {
        UNROLL
        for (int i = 0; i < vectors; i++)
            start_hashes(&mixture->lattice, &vector[i], directions);
        UNROLL
        for (int i = 0; i < vectors; i++)
            finish_hashes(&mixture->lattice, &vector[i], directions);
        UNROLL
        for (int i = 0; i < vectors; i++)
            take_step(mixture, &vector[i], directions);
    }

    uint64_t walking = 0;
    UNROLL
    for (int i = 0, first = 0; i < vectors; i++, first += LANES) {
        const struct vector *v = &vector[i];
        vec_random_store(&lanes->random, first, &v->random);
        vec_store(lanes->a + first, v->a);
        vec_store(lanes->b + first, v->b);
        vec_store(lanes->own + first, v->own);
        vec_store(lanes->budget + first, v->budget);
        UNROLL
        for (int word = 0; word <= directions / 4; word++)
            vec_store(lanes->counters[word] + first, v->counters[word]);
        walking |= (uint64_t)vmask_bits(v->walking) << first;
    }
    return walking;
}

#endif
