/* What the rest of the engine knows of a sealed image.
 *
 * Lengths are in units of a voxel's shortest side, and time is such that a uniform medium has
 * <x^2> = 2t along every axis.
 */
#ifndef ENGINE_MEDIUM_H
#define ENGINE_MEDIUM_H

#include "percwalk.h"

struct medium_facts {
    pw_medium_layout layout;
    uint64_t fingerprint; /* of the layout and every voxel */
    double mean_sigma;    /* over the whole volume, closed pores included */
    double max_sigma;     /* among the phases that occur */
    double walked_sigma;  /* the part of mean_sigma that lies where walks start: Eq. 3's factor */
    bool percolates[3];
    double crossing_time[3]; /* the walk time in which a free walker diffuses across each axis */
};

const struct medium_facts *pw_medium_facts(const pw_medium *medium);

#endif
