#include "solve/sample/torus.h"

#include <stdlib.h>

/* The faces that a step in this direction can cross. */
static unsigned faces_ahead(const struct torus *torus, int direction) {
    unsigned faces = 0;
    for (int axis = 0; axis < torus->dimension; axis++)
        if (torus->delta[direction][axis] != 0)
            faces |= 1U << (2 * axis + (torus->delta[direction][axis] < 0));
    return faces;
}

/* Adds the bonds in an even direction that cross exactly these faces, and their way back. */
static void add_classes(struct torus *torus, int direction, unsigned faces) {
    int64_t offset = 0, stride = 1;
    for (int axis = 0; axis < torus->dimension; axis++, stride *= torus->side) {
        int64_t length = faces >> 2 * axis & 3 ? 1 - (int64_t)torus->side : 1;
        offset += torus->delta[direction][axis] * length * stride;
    }
    unsigned opposite = (faces & 0x555) << 1 | (faces >> 1 & 0x555);
    torus->classes[torus->class_count++] = (struct bond_class){direction, faces, offset};
    torus->classes[torus->class_count++] = (struct bond_class){direction + 1, opposite, -offset};
}

void pw_torus_init(struct torus *torus, const pw_model *model, uint32_t side) {
    *torus = (struct torus){.dimension = model->dimension, .side = side, .sites = 1};
    torus->directions = pw_model_directions(model, torus->delta);
    for (int axis = 0; axis < torus->dimension; axis++)
        torus->sites *= side;
    torus->blocks = ((size_t)torus->sites + BLOCK_SITES - 1) / BLOCK_SITES;

    for (int direction = 0; direction < torus->directions; direction += 2)
        add_classes(torus, direction, 0);
    for (int direction = 0; direction < torus->directions; direction += 2) {
        unsigned ahead = faces_ahead(torus, direction);
        for (unsigned faces = ahead; faces != 0; faces = (faces - 1) & ahead)
            add_classes(torus, direction, faces);
    }
}

void pw_torus_free(struct torus *torus) {
    free(torus->members);
    free(torus->block_classes);
}

static size_t member_words(const struct torus *torus) {
    return (size_t)torus->class_count * plane_words(torus->blocks);
}

size_t pw_torus_bytes(const struct torus *torus) {
    return member_words(torus) * sizeof(uint64_t) + torus->blocks * sizeof(uint32_t);
}

/* Sets a word for each face, of the sites from `first` on that lie on it. Returns those of the 64
 * that exist. */
static uint64_t find_faces(const struct torus *torus, uint64_t first, uint64_t *on_face) {
    uint64_t count = first < torus->sites ? torus->sites - first : 0, stride = 1;
    count = count < 64 ? count : 64;
    for (size_t axis = 0; axis < (size_t)torus->dimension; axis++, stride *= torus->side) {
        on_face[2 * axis] = on_face[2 * axis + 1] = 0;
        uint64_t x = first / stride % torus->side, run = stride - first % stride;
        for (uint64_t bit = 0; bit < count; bit += run, run = stride) {
            uint64_t bits = (run < 64 ? (UINT64_C(1) << run) - 1 : UINT64_MAX) << bit;
            on_face[2 * axis + 1] |= x == 0 ? bits : 0;
            x = x + 1 < torus->side ? x + 1 : 0;
            on_face[2 * axis] |= x == 0 ? bits : 0;
        }
    }
    return count < 64 ? (UINT64_C(1) << count) - 1 : UINT64_MAX;
}

static void map_word(struct torus *torus, size_t word, const unsigned *ahead) {
    uint64_t on_face[2 * PW_MAX_DIMENSION];
    uint64_t existing = find_faces(torus, 64 * (uint64_t)word, on_face);
    for (int kind = 0; kind < torus->class_count; kind++) {
        const struct bond_class *bonds = &torus->classes[kind];
        uint64_t members = existing;
        for (unsigned faces = ahead[bonds->direction]; faces != 0; faces &= faces - 1) {
            int face = __builtin_ctz(faces);
            members &= bonds->faces >> face & 1 ? on_face[face] : ~on_face[face];
        }
        if (members != 0) {
            torus->members[(size_t)kind * plane_words(torus->blocks) + word] = members;
            torus->block_classes[word / BLOCK_WORDS] |= UINT32_C(1) << kind;
        }
    }
}

bool pw_torus_map(struct torus *torus, size_t count) {
    if (!torus->members)
        torus->members = calloc(member_words(torus), sizeof *torus->members);
    if (!torus->block_classes)
        torus->block_classes = calloc(torus->blocks, sizeof *torus->block_classes);
    if (!torus->members || !torus->block_classes)
        return false;

    unsigned ahead[MAX_DIRECTIONS];
    for (int direction = 0; direction < torus->directions; direction++)
        ahead[direction] = faces_ahead(torus, direction);
    for (; count > 0 && torus->mapped < torus->blocks; count--, torus->mapped++)
        for (size_t word = 0; word < BLOCK_WORDS; word++)
            map_word(torus, torus->mapped * BLOCK_WORDS + word, ahead);
    return true;
}
