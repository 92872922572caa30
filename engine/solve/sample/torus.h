/* The geometry of a periodic sample of L^d sites, laid out for work on many sites at once.
 *
 * Sites are numbered with axis 0 fastest, and a set of them is a plane of bits. A bond that stays
 * within the sample joins two numbers a fixed offset apart, and so does one that crosses a given
 * face. So the bonds fall into a few classes, and a site's neighbours in one class are a plane
 * shifted by that class's offset. That holds for any L, and wastes no bits.
 */
#ifndef ENGINE_TORUS_H
#define ENGINE_TORUS_H

#include "model/model.h"

enum {
    BLOCK_WORDS = 8,
    BLOCK_SITES = 64 * BLOCK_WORDS, /* planes are worked on a block at a time */
    MAX_CLASSES = 2 * MAX_DIRECTIONS
};

/* Classes come in pairs, as directions do. Class k is direction k within the sample, and those
 * from the count of directions on cross a face. */
struct bond_class {
    int direction;
    unsigned faces; /* that it crosses: bit 2a is axis a's upper face, and bit 2a + 1 its lower */
    int64_t offset;
};

struct torus {
    int dimension, directions, class_count;
    uint32_t side, sites;
    size_t blocks;
    int8_t delta[MAX_DIRECTIONS][PW_MAX_DIMENSION];
    struct bond_class classes[MAX_CLASSES];

    size_t mapped;           /* the next two are filled in for so many blocks */
    uint64_t *members;       /* a plane for each class: the sites at which its bonds start */
    uint32_t *block_classes; /* a bit for each class that has members in the block */
};

/* The words from one plane to the next. The spare ones let a shift read beyond either end. */
static inline size_t plane_words(size_t blocks) {
    return (blocks + 3) * BLOCK_WORDS;
}

static inline bool plane_has(const uint64_t *plane, uint32_t site) {
    return plane[site / 64] >> site % 64 & 1;
}

static inline const uint64_t *torus_members(const struct torus *torus, int kind) {
    return torus->members + (size_t)kind * plane_words(torus->blocks);
}

/* The class of the bond that leaves a site in a direction. */
static inline int torus_class(const struct torus *torus, uint32_t site, int direction) {
    if (plane_has(torus_members(torus, direction), site))
        return direction;
    int kind = torus->directions;
    while (torus->classes[kind].direction != direction ||
           !plane_has(torus_members(torus, kind), site))
        kind++;
    return kind;
}

static inline uint32_t torus_neighbour(const struct torus *torus, uint32_t site, int kind) {
    return site + (uint32_t)torus->classes[kind].offset;
}

/* Describes a torus without allocating anything. */
void pw_torus_init(struct torus *torus, const pw_model *model, uint32_t side);
void pw_torus_free(struct torus *torus);

/* Maps up to `count` more blocks. False if memory runs out. */
bool pw_torus_map(struct torus *torus, size_t count);

/* The bytes that it holds once mapped. */
size_t pw_torus_bytes(const struct torus *torus);

#endif
