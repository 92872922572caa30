#include "solve/multigrid/image/pieces.h"

#include <math.h>
#include <string.h>

#define STRONG 0.1

/* A junction's strong link may be the one that leaves the block, so it stays alone. */
static bool may_follow(const struct layout *layout, int code, int leader, double resistance) {
    return code < layout->first_padding && leader < layout->first_padding &&
           resistance < INFINITY && STRONG * resistance <= 2 * layout->least_resistance[code];
}

static int best_conductor(const struct layout *layout, const uint16_t *codes, unsigned lanes) {
    int best = __builtin_ctz(lanes);
    for (; lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctz(lanes);
        if (layout->least_resistance[codes[lane]] < layout->least_resistance[codes[best]])
            best = lane;
    }
    return best;
}

static uint32_t label(const struct layout *layout, const uint16_t *codes, uint16_t *words) {
    unsigned left = 0;
    for (int lane = 0; lane < BLOCK_LANES; lane++)
        if (codes[lane] != INSULATOR && (layout->periodic || codes[lane] < layout->first_padding))
            left |= 1U << lane;

    uint32_t count = 0;
    bool deep = false;
    for (; left; count++) {
        int members[BLOCK_LANES] = {best_conductor(layout, codes, left)}, size = 1;
        int depths[BLOCK_LANES] = {0};
        double weakest[BLOCK_LANES] = {0}; /* the resistance of that link, on the way to the root */
        unsigned mark = WORD_UNKNOWN | count << WORD_PIECE_SHIFT;
        words[members[0]] |= (uint16_t)(mark | WORD_PARENT);
        left &= ~(1U << members[0]);
        for (int member = 0; member < size && left; member++)
            for (int axis = 0; axis < 3; axis++) {
                int leader = members[member], lane = leader ^ lane_bit(axis);
                if (!(left >> lane & 1))
                    continue;
                const double *resistance = layout->resistance[axis];
                double link = resistance[codes[lane]] + resistance[codes[leader]];
                weakest[lane] = link > weakest[leader] ? link : weakest[leader];
                if (!may_follow(layout, codes[lane], codes[leader], weakest[lane]))
                    continue;
                words[lane] |= (uint16_t)(mark | (unsigned)axis << WORD_PARENT_SHIFT);
                left &= ~(1U << lane);
                members[size++] = lane;
                depths[lane] = depths[leader] + 1;
                deep |= depths[lane] > USUAL_DEPTH;
            }
    }
    words[0] |= deep ? WORD_DEEP : 0;
    return count;
}

void pw_pieces_init(struct piece_finder *finder, const struct layout *layout) {
    memset(finder, 0, sizeof *finder);
    finder->layout = layout;
}

uint32_t pw_pieces_find(struct piece_finder *finder, struct block *block) {
    uint64_t halves[2];
    memcpy(halves, block, sizeof halves);
    size_t slot = (size_t)((halves[0] + (halves[1] << 7)) * UINT64_C(0x9E3779B97F4A7C15) >> 55);
    if (memcmp(finder->known[slot].codes.words, block->words, sizeof block->words) != 0) {
        finder->known[slot].codes = finder->known[slot].block = *block;
        finder->known[slot].count =
            label(finder->layout, block->words, finder->known[slot].block.words);
    }
    *block = finder->known[slot].block;
    return finder->known[slot].count;
}
