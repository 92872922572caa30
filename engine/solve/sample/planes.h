/* A random sample as planes of bits, and the passes that turn those into each site's links.
 *
 * A pass covers the blocks from `first` up to `end`, and must have covered them all before the next
 * begins: draw, reverse (for bonds only), prune any number of times, and link.
 */
#ifndef ENGINE_PLANES_H
#define ENGINE_PLANES_H

#include "solve/sample/torus.h"

/* A site's links: two flags, then a bit for each direction in which a sigma1 bond leaves it. */
enum {
    LINK_JUNCTION = 1, /* it is more than a step in a chain within the sample */
    LINK_CROSSES = 2,  /* one of its bonds crosses a face */
    LINK_FLAGS = 2,
    LINK_DIRECTIONS = ((1 << MAX_DIRECTIONS) - 1) << LINK_FLAGS,
    LINK_VISITED = 1 << 15 /* left clear, for searches */
};

static inline unsigned link_bit(int direction) {
    return 1U << (LINK_FLAGS + direction);
}

/* The direction of the lowest of these bits, which include no flag. */
static inline int link_direction(unsigned bits) {
    return __builtin_ctz(bits) - LINK_FLAGS;
}

/* Doty-Humphrey's SFC64, with a stream for each word of a block. */
struct block_random {
    uint64_t a[BLOCK_WORDS], b[BLOCK_WORDS], c[BLOCK_WORDS], counter[BLOCK_WORDS];
};

struct planes {
    const struct torus *torus;
    pw_percolation percolation;
    double p;
    struct block_random random;

    uint64_t *sites; /* sigma1 sites, or every node; pruning takes some out */
    uint64_t *spare; /* pruning writes here, and linking leaves here the sites with LINK_CROSSES */
    uint64_t *drawn; /* for bonds: a plane for each class, of its sigma1 bonds */
    uint16_t *links;
};

typedef void plane_pass(struct planes *planes, size_t first, size_t end);

struct plane_passes {
    plane_pass *draw;
    plane_pass *reverse; /* enters each drawn bond at its other end too */
    plane_pass *prune;   /* keeps the sites with two or more bonds to others that were kept */
    plane_pass *link;
};

extern const struct plane_passes pw_planes_portable, pw_planes_avx2;

#endif
