#include "walk/lattice.h"

#include <math.h>

#include "model/model.h"

/* The coefficients of the linear forms, and the bonds' offsets: the fractional bits of the square
 * roots of the first primes, made odd where a form needs its full period. */
static const struct key AXIS_STEPS[PW_MAX_DIMENSION] = {
    {0x6a09e667, 0xf3bcc908}, {0xbb67ae85, 0x84caa73b}, {0x3c6ef373, 0xfe94f82b},
    {0xa54ff53b, 0x5f1d36f1}, {0x510e527f, 0xade682d1}, {0x9b05688d, 0x2b3e6c1f}};
static const struct key BOND_OFFSETS[PW_MAX_DIMENSION] = {
    {0x1f83d9ab, 0xfb41bd6b}, {0x5be0cd19, 0x137e2179}, {0xcbbb9d5d, 0xc1059ed8},
    {0x629a292a, 0x367cd507}, {0x9159015a, 0x3070dd17}, {0x152fecd8, 0xf70e5939}};

/* On the Sierpinski array a key is simply the coordinates. */
static const struct key PLAIN_STEPS[PW_MAX_DIMENSION] = {{1, 0}, {0, 1}};

static void set_directions(struct lattice *lattice, const pw_model *model) {
    lattice->directions = pw_model_directions(model, lattice->delta);
    const struct key *steps = lattice->kind == PW_SIERPINSKI ? PLAIN_STEPS : AXIS_STEPS;
    for (int direction = 0; direction < lattice->directions; direction++) {
        for (int axis = 0; axis < lattice->dimension; axis++) {
            uint32_t delta = (uint32_t)(int32_t)lattice->delta[direction][axis];
            lattice->step[direction].a += delta * steps[axis].a;
            lattice->step[direction].b += delta * steps[axis].b;
        }
    }
}

void pw_lattice_init(struct lattice *lattice, const pw_model *model) {
    *lattice = (struct lattice){.dimension = model->dimension,
                                .kind = model->lattice,
                                .tile_mask = (UINT32_C(1) << model->level) - 1,
                                .phi = model->lattice == PW_HYPERCUBIC ? 1 : 1.5};
    set_directions(lattice, model);
    for (int direction = 0; direction < lattice->directions; direction++) {
        struct key probe = lattice->step[direction];
        if (model->percolation == PW_BOND) {
            /* A bond belongs to the node at its lower end. */
            probe = BOND_OFFSETS[direction / 2];
            if (direction % 2)
                probe = lattice_step(lattice, probe, direction);
        }
        lattice->probe_a[direction] = probe.a;
        lattice->probe_b[direction] = probe.b;
    }
    if (model->lattice != PW_SIERPINSKI) {
        double hashes = fmax(1, floor(pw_model_p(model) * 0x1p32 + 0.5));
        lattice->last_sigma1 = (uint32_t)(hashes - 1) ^ 0x80000000U;
    }
}

struct key pw_lattice_key_given(const struct lattice *lattice, struct key key, bool sigma1) {
    /* For a given `a` the hash is a bijection of `b`: pick the hash, and solve for `b`. */
    uint64_t sigma1_hashes = (uint64_t)(lattice->last_sigma1 ^ 0x80000000U) + 1;
    uint64_t first = sigma1 ? 0 : sigma1_hashes;
    uint64_t count = sigma1 ? sigma1_hashes : (UINT64_C(1) << 32) - sigma1_hashes;
    uint32_t x = (uint32_t)(first + (key.b * count >> 32)) ^ 0x80000000U;
    x *= 0x97132227U; /* the inverse of the hash's last multiplier */
    x ^= (x >> 15) ^ (x >> 30);
    return (struct key){key.a, x - LATTICE_PREMIX(key.a)};
}

/* A random key is a uniform start. Walkers on nodes are uniform in equilibrium too; on sites their
 * density is then proportional to sigma. */
struct key pw_lattice_start(const struct lattice *lattice, const pw_model *model,
                            const struct seeds *seeds) {
    struct key key = {seeds->medium[0], seeds->medium[1]};
    if (model->start == PW_UNIFORM || model->percolation == PW_BOND)
        return key;
    double p = pw_model_p(model);
    bool sigma1 = random_fraction(seeds->start) < p / (p + (1 - p) * model->r);
    return pw_lattice_key_given(lattice, key, sigma1);
}

uint32_t pw_lattice_sierpinski_bonds(const struct lattice *lattice, struct key key) {
    /* A node is a corner of three upward triangles, and each that is present gives it two bonds. */
    bool own = (key.a & key.b & lattice->tile_mask) == 0;
    bool left = ((key.a - 1) & key.b & lattice->tile_mask) == 0;
    bool below = (key.a & (key.b - 1) & lattice->tile_mask) == 0;
    return (own ? 0x05U : 0) | (left ? 0x22U : 0) | (below ? 0x18U : 0);
}

void pw_lattice_measure(const struct lattice *lattice, const int64_t x[PW_MAX_DIMENSION],
                        struct sample *sample) {
    double r2 = lattice->kind == PW_HYPERCUBIC ? 0 : (double)x[0] * (double)x[1];
    for (int axis = 0; axis < lattice->dimension; axis++)
        r2 += (double)x[axis] * (double)x[axis];
    sample->value[Q_R2] = r2;
    sample->value[Q_R] = sqrt(r2);
}

struct deadline pw_deadline(double time, uint32_t ticks_per_time) {
    double whole = floor(time);
    double rest = (time - whole) * ticks_per_time;
    /* A time such as 1.1 is not quite a double, yet a clock that lands on it has reached it. */
    double slack = fmin(0.5, time * ticks_per_time * 0x1p-50);
    double rounded = ceil(rest - slack);
    return (struct deadline){(fixed)whole * ticks_per_time + (fixed)rounded,
                             rounded - rest > slack ? rounded - rest : 0};
}
