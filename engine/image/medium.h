/* What the rest of the engine knows of a sealed image.
 *
 * Lengths are in units of a voxel's shortest side, and time is such that a uniform medium has
 * <x^2> = 2t along every axis. Means and fractions are over the sample: a conductivity of the whole
 * image, with the outside as an insulator, is referred to it by dividing by inside_fraction.
 */
#ifndef ENGINE_MEDIUM_H
#define ENGINE_MEDIUM_H

#include "percwalk.h"

struct medium_facts {
    pw_medium_layout layout; /* with a sigma of 0 for what is outside */
    pw_medium_use use;       /* with every phase's sigmas filled in, and the axes */
    bool outside[PW_MAX_PHASES];
    pw_outline outline;
    uint64_t fingerprint; /* of the layout and every voxel */
    double mean_sigma;    /* closed pores included */
    double max_sigma;     /* among the phases that occur */
    bool measured[3];     /* the axes that get a result; no other is said to percolate */
    uint64_t conducting_voxels;

    /* The rest is for walks alone. */
    double walked_sigma; /* the part of mean_sigma that lies where walks start: Eq. 3's factor */
    bool percolates[3];
    double connected_fraction[3];
    double crossing_time[3]; /* the walk time in which a free walker diffuses across each axis */
};

const struct medium_facts *pw_medium_facts(const pw_medium *medium);

/* The phase of each voxel of a medium for PW_SOLVE, last axis fastest. */
const uint8_t *pw_medium_phases(const pw_medium *medium);

/* Lists the measured axes, ascending, and returns how many there are. */
int pw_medium_measured_axes(const pw_medium *medium, int axes[3]);

#endif
