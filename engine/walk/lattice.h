/* A lattice's geometry, and its endless random medium.
 *
 * No medium is stored. A site's key is two linear forms of its coordinates, offset by the walk's
 * own random key, and a hash of the key says whether the site is sigma1. A bond has a key of the
 * same kind. The forms make a step one addition, and repeat only at distances near 2^(64/d).
 */
#ifndef ENGINE_LATTICE_H
#define ENGINE_LATTICE_H

#include "base/random.h"
#include "model/model.h"
#include "model/rows.h"
#include "percwalk.h"

/* Tables by direction are padded to a vector. */
enum { PADDED_DIRECTIONS = 16 };

struct key {
    uint32_t a, b;
};

struct lattice {
    /* From a site's key to that of the site or bond which decides each direction. */
    uint32_t probe_a[PADDED_DIRECTIONS], probe_b[PADDED_DIRECTIONS];
    struct key step[MAX_DIRECTIONS];
    int8_t delta[MAX_DIRECTIONS][PW_MAX_DIMENSION];
    int dimension, directions;
    pw_lattice kind;
    uint32_t tile_mask;   /* the Sierpinski array's period, less one */
    uint32_t last_sigma1; /* hashes up to this one, as signed numbers, are sigma1 */
    double phi;           /* Eq. A2 */
};

/* A key's hash is LATTICE_MIX(LATTICE_PREMIX(a) + b), for uint32_t or vectors of them. The linear
 * forms are its first multiplication, and comparing with a threshold needs no final shift. */
#define LATTICE_PREMIX(a) (((a) ^ ((a) >> 16)) * 0x21f0aaadU)
#define LATTICE_MIX(x) (((x) ^ ((x) >> 15)) * 0x735a2d97U)

void pw_lattice_init(struct lattice *lattice, const pw_model *model);

static inline bool lattice_is_sigma1(const struct lattice *lattice, struct key key) {
    uint32_t half = LATTICE_PREMIX(key.a) + key.b;
    return (int32_t)LATTICE_MIX(half) <= (int32_t)lattice->last_sigma1;
}

static inline struct key lattice_step(const struct lattice *lattice, struct key key,
                                      int direction) {
    return (struct key){key.a + lattice->step[direction].a, key.b + lattice->step[direction].b};
}

/* The key of the site that lies `x` away along the first three axes, or as many as there are. */
static inline struct key lattice_offset(const struct lattice *lattice, struct key key,
                                        const int32_t x[3]) {
    for (size_t axis = 0; axis < 3 && axis < (size_t)lattice->dimension; axis++) {
        key.a += (uint32_t)x[axis] * lattice->step[2 * axis].a;
        key.b += (uint32_t)x[axis] * lattice->step[2 * axis].b;
    }
    return key;
}

static inline struct key lattice_probe(const struct lattice *lattice, struct key key,
                                       int direction) {
    return (struct key){key.a + lattice->probe_a[direction], key.b + lattice->probe_b[direction]};
}

static inline void lattice_move(const struct lattice *lattice, int64_t x[PW_MAX_DIMENSION],
                                int direction) {
    for (int axis = 0; axis < lattice->dimension; axis++)
        x[axis] += lattice->delta[direction][axis];
}

/* Turns a random key into a random one of those whose site is, or is not, sigma1. */
struct key pw_lattice_key_given(const struct lattice *lattice, struct key key, bool sigma1);

/* The key of the site on which a walk with r > 0 starts. */
struct key pw_lattice_start(const struct lattice *lattice, const pw_model *model,
                            const struct seeds *seeds);

/* A bit for each direction in which a node of the Sierpinski array has a bond. */
uint32_t pw_lattice_sierpinski_bonds(const struct lattice *lattice, struct key key);

/* Sets Q_R and Q_R2 for a displacement. */
void pw_lattice_measure(const struct lattice *lattice, const int64_t x[PW_MAX_DIMENSION],
                        struct sample *sample);

/* A row's time on a clock of whole ticks. */
struct deadline {
    fixed ticks;   /* the first count that reaches the time */
    double beyond; /* by how many ticks, under one, that count passes it */
};

struct deadline pw_deadline(double time, uint32_t ticks_per_time);

#endif
