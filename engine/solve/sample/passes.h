/* The passes of planes.h, written once for vectors of any width. Define VECTOR_BYTES first. */
#include <string.h>

#include "solve/sample/planes.h"

typedef uint64_t words __attribute__((vector_size(VECTOR_BYTES)));

enum { WIDTH = VECTOR_BYTES / 8, VECTORS = BLOCK_WORDS / WIDTH };

#define UNROLL _Pragma("GCC unroll 16")
#define EACH_VECTOR(v)                                                                             \
    UNROLL                                                                                         \
    for (size_t v = 0; (v) < VECTORS; (v)++)

static inline words load(const void *block, size_t v) {
    words value;
    memcpy(&value, (const char *)block + v * sizeof value, sizeof value);
    return value;
}

static inline void store(uint64_t *block, size_t v, words value) {
    memcpy(block + v * WIDTH, &value, sizeof value);
}

/* A plane's bits at each site plus `offset`. Two loads a byte apart agree where they overlap. */
static inline words load_shifted(const uint64_t *block, size_t v, int64_t offset) {
    unsigned bits = (unsigned)offset % 8;
    const char *bytes = (const char *)block + (offset - bits) / 8;
    return load(bytes, v) >> bits | load(bytes + 1, v) << (8 - bits);
}

static inline int next_class(uint32_t *classes) {
    int kind = __builtin_ctz(*classes);
    *classes &= *classes - 1;
    return kind;
}

/* ---- Drawing -------------------------------------------------------------------------------- */

/* So many binary digits settle a whole block four times in five. */
enum { USUAL_DIGITS = 11 };

struct vector_random {
    words a, b, c, counter;
};

static inline words next_random(struct vector_random *random) {
    words result = random->a + random->b + random->counter;
    random->counter += 1;
    random->a = random->b ^ random->b >> 11;
    random->b = random->c + (random->c << 3);
    random->c = (random->c << 24 | random->c >> 40) + result;
    return result;
}

static inline bool any_bit(words value) {
    uint64_t any = 0;
    for (int i = 0; i < WIDTH; i++)
        any |= value[i];
    return any != 0;
}

/* Sets each bit with chance p. A bit's random fraction is made a binary digit at a time, until it
 * differs from p's. */
static inline void draw_block(struct vector_random *random, double p, words *drawn) {
    words bits[VECTORS], undecided[VECTORS];
    EACH_VECTOR(v) {
        bits[v] = (words){0} - (uint64_t)(p == 1);
        undecided[v] = ~(words){0};
    }
    uint64_t digits = p < 1 ? (uint64_t)(p * 0x1p64) : 0;
    for (int made = 1; digits != 0; made++, digits <<= 1) {
        words left = {0};
        EACH_VECTOR(v) {
            words differing = undecided[v] & next_random(&random[v]);
            bits[v] |= differing & (0 - (digits >> 63));
            undecided[v] ^= differing;
            left |= undecided[v];
        }
        if (made >= USUAL_DIGITS && !any_bit(left))
            break;
    }
    EACH_VECTOR(v) {
        drawn[v] = bits[v];
    }
}

static void draw(struct planes *planes, size_t first, size_t end) {
    const struct torus *torus = planes->torus;
    struct block_random *state = &planes->random;
    struct vector_random random[VECTORS];
    EACH_VECTOR(v) {
        random[v] = (struct vector_random){load(state->a, v), load(state->b, v), load(state->c, v),
                                           load(state->counter, v)};
    }
    bool of_sites = planes->percolation == PW_SITE;
    for (size_t block = first; block < end; block++) {
        size_t at = block * BLOCK_WORDS;
        words bits[MAX_DIRECTIONS / 2][VECTORS];
        for (int pair = 0; pair < (of_sites ? 1 : torus->directions / 2); pair++)
            draw_block(random, planes->p, bits[pair]);
        EACH_VECTOR(v) {
            store(planes->sites + at, v, of_sites ? bits[0][v] : ~(words){0});
        }
        for (uint32_t classes = of_sites ? 0 : torus->block_classes[block] & 0x555555; classes;) {
            int kind = next_class(&classes);
            uint64_t *drawn = planes->drawn + (size_t)kind * plane_words(torus->blocks) + at;
            EACH_VECTOR(v) {
                words members = load(torus_members(torus, kind) + at, v);
                store(drawn, v, bits[torus->classes[kind].direction / 2][v] & members);
            }
        }
    }
    EACH_VECTOR(v) {
        store(state->a, v, random[v].a);
        store(state->b, v, random[v].b);
        store(state->c, v, random[v].c);
        store(state->counter, v, random[v].counter);
    }
}

static void reverse(struct planes *planes, size_t first, size_t end) {
    const struct torus *torus = planes->torus;
    const size_t plane = plane_words(torus->blocks);
    for (size_t block = first; block < end; block++) {
        size_t at = block * BLOCK_WORDS;
        for (uint32_t classes = torus->block_classes[block] & 0xaaaaaa; classes;) {
            int kind = next_class(&classes);
            uint64_t *drawn = planes->drawn + (size_t)kind * plane + at;
            EACH_VECTOR(v) {
                words forward = load_shifted(drawn - plane, v, torus->classes[kind].offset);
                store(drawn, v, forward & load(torus_members(torus, kind) + at, v));
            }
        }
    }
}

/* ---- Pruning and linking -------------------------------------------------------------------- */

/* For each class, the bonds that conduct if the sites at both their ends do. */
static const uint64_t *open_bonds(const struct planes *planes) {
    return planes->percolation == PW_SITE ? planes->torus->members : planes->drawn;
}

static void prune(struct planes *planes, size_t first, size_t end) {
    const struct torus *torus = planes->torus;
    const size_t plane = plane_words(torus->blocks);
    const uint64_t *open = open_bonds(planes), *sites = planes->sites;
    uint64_t *kept = planes->spare;
    for (size_t block = first; block < end; block++) {
        size_t at = block * BLOCK_WORDS;
        words once[VECTORS] = {{0}}, twice[VECTORS] = {{0}};
        for (uint32_t classes = torus->block_classes[block]; classes;) {
            int kind = next_class(&classes);
            EACH_VECTOR(v) {
                words bonds = load(open + (size_t)kind * plane + at, v) &
                              load_shifted(sites + at, v, torus->classes[kind].offset);
                twice[v] |= once[v] & bonds;
                once[v] |= bonds;
            }
        }
        EACH_VECTOR(v) {
            store(kept + at, v, twice[v] & load(sites + at, v));
        }
    }
}

/* Transposes the 8 x 8 bits that eight rows have in each byte. */
static inline void transpose_bits(uint64_t rows[8][BLOCK_WORDS]) {
    static const uint64_t MASKS[] = {0x5555555555555555, 0x3333333333333333, 0x0f0f0f0f0f0f0f0f};
    EACH_VECTOR(v) {
        words row[8];
        UNROLL
        for (int i = 0; i < 8; i++)
            row[i] = load(rows[i], v);
        UNROLL
        for (int pair = 0; pair < 12; pair++) {
            const int gap = 1 << pair / 4, low = pair % 4 / gap * 2 * gap + pair % gap;
            words swapped = (row[low] >> gap ^ row[low + gap]) & MASKS[pair / 4];
            row[low + gap] ^= swapped;
            row[low] ^= swapped << gap;
        }
        UNROLL
        for (int i = 0; i < 8; i++)
            store(rows[i], v, row[i]);
    }
}

/* Turns a block of eight planes into a byte for each site. */
static inline void transpose(uint64_t rows[8][BLOCK_WORDS], uint8_t *restrict bytes) {
    transpose_bits(rows);
    for (size_t i = 0; i < BLOCK_SITES / 8; i++)
        UNROLL
    for (size_t j = 0; j < 8; j++)
        bytes[8 * i + j] = ((const uint8_t *)rows[j])[i];
}

static inline void write_links(uint64_t rows[16][BLOCK_WORDS], int directions, uint16_t *links) {
    uint8_t bytes[BLOCK_SITES];
    transpose(rows, bytes);
    for (size_t i = 0; i < BLOCK_SITES; i++)
        links[i] = bytes[i];
    if (LINK_FLAGS + directions <= 8)
        return;
    transpose(rows + 8, bytes);
    for (size_t i = 0; i < BLOCK_SITES; i++)
        links[i] |= (uint16_t)(bytes[i] << 8);
}

static void link(struct planes *planes, size_t first, size_t end) {
    const struct torus *torus = planes->torus;
    const size_t plane = plane_words(torus->blocks);
    const uint64_t *open = open_bonds(planes);
    for (size_t block = first; block < end; block++) {
        size_t at = block * BLOCK_WORDS;
        uint64_t rows[16][BLOCK_WORDS]; /* one for each bit of the links */
        words once[VECTORS] = {{0}}, twice[VECTORS] = {{0}}, thrice[VECTORS] = {{0}},
              crossing[VECTORS] = {{0}};
        EACH_VECTOR(v) {
            UNROLL
            for (int row = 0; row < 16; row++)
                store(rows[row], v, (words){0});
        }
        for (uint32_t classes = torus->block_classes[block]; classes;) {
            int kind = next_class(&classes);
            const struct bond_class *its = &torus->classes[kind];
            uint64_t *row = rows[LINK_FLAGS + its->direction];
            EACH_VECTOR(v) {
                words bonds = load(open + (size_t)kind * plane + at, v) &
                              load(planes->sites + at, v) &
                              load_shifted(planes->sites + at, v, its->offset);
                store(row, v, load(row, v) | bonds);
                crossing[v] |= bonds & (0 - (uint64_t)(its->faces != 0));
                thrice[v] |= twice[v] & bonds;
                twice[v] |= once[v] & bonds;
                once[v] |= bonds;
            }
        }
        EACH_VECTOR(v) {
            store(rows[0], v, ~twice[v] | thrice[v] | crossing[v]);
            store(rows[1], v, crossing[v]);
            store(planes->spare + at, v, crossing[v]);
        }
        write_links(rows, torus->directions, planes->links + block * BLOCK_SITES);
    }
}
