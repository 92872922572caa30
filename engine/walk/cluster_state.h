/* The state of the kernel for r = 0, and its inner loop. Include a simd_PATH.h first.
 *
 * In a round each of eight walks takes a fixed number of steps on its graph, with no test of any
 * kind. A step is three instructions: XOR a symbol in, load the next link, store its low byte.
 * Vectors make the symbols before and add up the bytes' costs after; they do not make the steps,
 * because a gather is slower than as many loads. A lane that has parked, or has used up its budget
 * of time, then goes to cluster_events.h.
 *
 * The length of a round is part of the random stream: a parked walker wastes its other symbols.
 */
#ifndef ENGINE_CLUSTER_STATE_H
#define ENGINE_CLUSTER_STATE_H

#include "walk/graph.h"
#include "walk/kernel.h"

enum { WIDTH = 8 };

/* A lane's symbols are the bytes of words. A round is one or more blocks of four words. */
enum { BLOCK_WORDS = 4, BLOCK_STEPS = 4 * BLOCK_WORDS, MOST_BLOCKS = 2 };

/* A move from a site with z neighbours takes phi/z. The clock counts in phi/lcm(1..12), and a
 * lane, which never sees z above 6, in phi/lcm(1..6). So time is exact. */
enum { CLOCK_TICKS = 27720, LANE_TICKS = 60, TICK_RATIO = CLOCK_TICKS / LANE_TICKS };
enum { MOST_BUDGET = 1 << 30 };

/* By a link's code. */
static const uint8_t CODE_TICKS[16] = {0, 60, 30, 20, 15, 12, 10, 0};
static const uint8_t CODE_MOVES[16] = {0, 1, 1, 1, 1, 1, 1, 0};

struct walk {
    struct graph graph;
    uint64_t clock, moves; /* as of the lane's last budget */
    uint32_t budget;       /* what that was */
    struct attempt attempt;
    struct outcome outcome;
};

/* An idle lane follows link 0, which leads to itself at no cost. */
struct lanes {
    struct lane_randoms random;
    uint32_t link[WIDTH];
    uint32_t budget[WIDTH]; /* lane ticks left until the next row's time; signed */
    uint32_t moves[WIDTH];  /* since the budget was set */

    /* The last round. */
    uint32_t first_link[WIDTH], round_ticks[WIDTH], round_moves[WIDTH];
    uint32_t symbols[MOST_BLOCKS * BLOCK_WORDS][WIDTH];
    uint32_t codes[MOST_BLOCKS * BLOCK_WORDS][WIDTH];
};

struct cluster {
    struct kernel kernel;
    const struct task *task;
    struct arena arena;
    int busy;     /* the first this many lanes are in use */
    int width;    /* how many may be */
    int blocks; /* in a round */
    uint32_t ticks_per_time;
    uint64_t effort;
    struct lattice lattice;
    struct walk *walks[WIDTH];
    struct deadline deadlines[PW_MAX_TIMES];
    struct lanes lanes;
    struct walk storage[WIDTH];
};

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the order of symbols is the stream's");

ALWAYS_INLINE const uint8_t *lane_symbol(const struct lanes *lanes, int lane, int step) {
    return (const uint8_t *)&lanes->symbols[step / 4][lane] + step % 4;
}

ALWAYS_INLINE void draw_symbols(struct lanes *lanes, const int blocks) {
    for (int first = 0; first < WIDTH; first += LANES) {
        struct vec_random random = vec_random_load(&lanes->random, first);
        UNROLL for (int word = 0; word < blocks * BLOCK_WORDS; word += 2) {
            vec bits = vec_random_next(&random);
            vec_store(lanes->symbols[word] + first, bits & 0x07070707);
            vec_store(lanes->symbols[word + 1] + first, bits >> 4 & 0x07070707);
        }
        vec_random_store(&lanes->random, first, &random);
        vec_store(lanes->first_link + first, vec_load(lanes->link + first));
    }
}

ALWAYS_INLINE size_t take_step(const uint32_t *words, size_t link, const uint8_t *symbol) {
#ifdef __x86_64__
    /* Compilers spend a second instruction on widening the byte. */
    __asm__("xorb %1, %b0" : "+r"(link) : "m"(*symbol) : "cc");
#else
    link ^= *symbol;
#endif
    return words[link];
}

ALWAYS_INLINE void take_steps(struct lanes *lanes, const uint32_t *words, const int blocks) {
    size_t link[WIDTH];
    UNROLL for (int lane = 0; lane < WIDTH; lane++)
        link[lane] = lanes->link[lane];
    for (int word = 0; word < blocks * BLOCK_WORDS; word++) {
        const uint8_t *symbols = (const uint8_t *)lanes->symbols[word];
        volatile uint8_t *codes = (uint8_t *)lanes->codes[word]; /* or they get packed by shifts */
        UNROLL for (int byte = 0; byte < 4; byte++) {
            UNROLL for (int lane = 0; lane < WIDTH; lane++) {
                link[lane] = take_step(words, link[lane], &symbols[4 * lane + byte]);
                codes[4 * lane + byte] = (uint8_t)link[lane];
            }
        }
    }
    UNROLL for (int lane = 0; lane < WIDTH; lane++)
        ((volatile uint32_t *)lanes->link)[lane] = (uint32_t)link[lane];
}

/* Adds a word's bytes in pairs, and a word's halves. */
ALWAYS_INLINE vec add_bytes(vec bytes) {
    return (bytes & 0x00ff00ff) + (bytes >> 8 & 0x00ff00ff);
}

ALWAYS_INLINE vec add_halves(vec halves) {
    return (halves & 0xffff) + (halves >> 16);
}

/* Charges each lane for its round. Returns a bit for each that needs attention. */
ALWAYS_INLINE uint32_t add_costs(struct lanes *lanes, const int blocks) {
    uint32_t events = 0;
    for (int first = 0; first < WIDTH; first += LANES) {
        vec ticks = vec_splat(0), moves = vec_splat(0), codes = vec_splat(0);
        UNROLL for (int block = 0; block < blocks; block++) {
            vec block_ticks = vec_splat(0); /* four words' worth just fits in the bytes */
            UNROLL for (int word = 0; word < BLOCK_WORDS; word++) {
                codes = vec_load(lanes->codes[block * BLOCK_WORDS + word] + first) & 0x07070707;
                block_ticks += vec_lookup_bytes(CODE_TICKS, codes);
                moves += vec_lookup_bytes(CODE_MOVES, codes);
            }
            ticks += add_bytes(block_ticks);
        }
        ticks = add_halves(ticks);
        moves = add_halves(add_bytes(moves));
        vec budget = vec_load(lanes->budget + first) - ticks;
        vec_store(lanes->budget + first, budget);
        vec_store(lanes->moves + first, vec_load(lanes->moves + first) + moves);
        vec_store(lanes->round_ticks + first, ticks);
        vec_store(lanes->round_moves + first, moves);
        vmask parked = vec_greater(codes >> 24, vec_splat(CODE_PARKED - 1));
        events |= vmask_bits(parked | vec_greater(vec_splat(1), budget)) << first;
    }
    return events;
}

ALWAYS_INLINE uint32_t walk_round(struct lanes *lanes, const uint32_t *words, const int blocks) {
    draw_symbols(lanes, blocks);
    take_steps(lanes, words, blocks);
    return add_costs(lanes, blocks);
}

#endif
