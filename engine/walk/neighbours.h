/* All of a site's neighbours at once, in a vector. Include a simd_PATH.h first. */
#ifndef ENGINE_NEIGHBOURS_H
#define ENGINE_NEIGHBOURS_H

#include "walk/lattice.h"

/* A bit for each direction in which a site has a sigma1 neighbour or bond. */
ALWAYS_INLINE uint32_t sigma1_directions(const struct lattice *lattice, struct key key) {
    if (lattice->kind == PW_SIERPINSKI)
        return pw_lattice_sierpinski_bonds(lattice, key);
    uint32_t sigma2 = 0;
    int first = 0;
    do {
        vec hash = vec_load(lattice->probe_a + first) + key.a;
        hash = LATTICE_PREMIX(hash) + (vec_load(lattice->probe_b + first) + key.b);
        hash = LATTICE_MIX(hash);
        sigma2 |= vmask_bits(vec_greater(hash, vec_splat(lattice->last_sigma1))) << first;
        first += LANES;
    } while (first < lattice->directions);
    return ~sigma2 & ((1U << lattice->directions) - 1);
}

#endif
