/* The state of the kernel for r > 0. Include a bytes_PATH.h first. */
#ifndef ENGINE_MIXTURE_LANES_H
#define ENGINE_MIXTURE_LANES_H

#include "walk/lane_table.h"
#include "walk/mixture/rates.h"

/* The lanes are two groups, each of which fills a byte vector. */
enum { GROUP_LANES = GROUP_VECTORS * LANES, WIDTH = 2 * GROUP_LANES };
_Static_assert(WIDTH <= 8 * sizeof(lane_set), "each lane has a bit");

/* A lane's clock has 32 bits, so its budget is topped up between rounds from a stock, which is
 * counted in the quickest moves. The stock runs out long before the counters can overflow. */
enum { MOST_STOCK = 1 << 17 };

/* Counter 0 is the moves, and the axes follow. */
enum { COUNTERS = 1 + PW_MAX_DIMENSION };

/* A free lane has no budget. */
struct lanes {
    _Alignas(CACHE_LINE) uint32_t a[WIDTH], b[WIDTH]; /* the site's key */
    uint32_t on_sigma2[WIDTH];                        /* true is above 0 */
    uint32_t redraws[WIDTH];                          /* whether the next draw is a second one */
    uint32_t budget[WIDTH];                           /* ticks left; signed */
    uint32_t stock[WIDTH];
    uint32_t counters[COUNTERS][WIDTH]; /* signed */
};

/* What a choice adds to a lane. Choice c is direction `directions - c`; 0 is no move. */
struct choices {
    uint32_t a[PADDED_DIRECTIONS], b[PADDED_DIRECTIONS];
    uint8_t ways[PW_MAX_DIMENSION][PADDED_DIRECTIONS]; /* along each axis */
};

struct mixture {
    struct lane_table table;
    struct lanes lanes;
    struct choices choices;
    struct rates rates;
    int words; /* of random bits, in a round */

    /* As of the last attention to each lane: the ticks it was given, and where it had got. */
    uint64_t granted[WIDTH];
    int64_t x[WIDTH][PW_MAX_DIMENSION];
};

#endif
