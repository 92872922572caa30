/* Small images for the engine's tests, and their exact answers by methods that share nothing with
 * the engine: a mirrored image is written out in full, as a periodic one of twice the size.
 */
#ifndef TESTS_COMPOSITE_H
#define TESTS_COMPOSITE_H

#include "base/random.h"
#include "harness.h"

enum { COMPOSITE_MOST_VOXELS = 1 << 15 };

struct composite {
    pw_medium_layout layout;
    uint8_t phases[COMPOSITE_MOST_VOXELS];
};

/* Cubic voxels, all of phase 0; phase i has sigma i, for two phases. A side of 0 ends the shape. */
struct composite composite_new(pw_boundary boundary, uint32_t pages, uint32_t rows,
                               uint32_t columns);

size_t composite_voxels(const struct composite *composite);
uint8_t *composite_at(struct composite *composite, uint32_t page, uint32_t row, uint32_t column);

/* Makes each voxel phase 0 with this chance, and otherwise any other phase alike. */
void composite_scatter(struct composite *composite, double chance_of_zero, struct random *random);

pw_medium *composite_seal(const struct composite *composite);

/* A plan for that medium, with seed 1. */
pw_plan composite_plan(const pw_medium *medium, double walk_time, int laps, uint64_t walks);

struct composite_truth {
    bool percolates[3];
    double connected_fraction[3];
    double open_sigma; /* the mean of sigma, with closed pores as 0 */
    double move_rate;  /* of the paper's walker in the open pores, in its steady state */
};

struct composite_truth composite_search(const struct composite *composite);

/* The mean current along one axis for a unit field along another, by Kirchhoff's equations. */
double composite_conductivity(const struct composite *composite, int field, int current);

#endif
