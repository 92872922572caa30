/* Images. Part of <percwalk.h>. */
#ifndef PERCWALK_MEDIUM_H
#define PERCWALK_MEDIUM_H

#include "base.h"

#define PW_MAX_VOXELS UINT64_C(4000000000)
#define PW_MAX_SIDE (UINT32_C(1) << 30)
#define PW_MAX_ASPECT 1000.0 /* a voxel's longest side over its shortest */
#define PW_OUTSIDE (-2.0)    /* as a phase's sigma: it is no part of the sample */

typedef enum pw_boundary { PW_MIRROR, PW_PERIODIC } pw_boundary;

/* A digitised composite that tiles all space. Axes are the array's, slowest first. */
typedef struct pw_medium pw_medium;

typedef struct pw_medium_layout {
    int dimension; /* 1 to 3 */
    uint32_t shape[3];
    double spacing[3]; /* a voxel's sides, in any one unit */
    pw_boundary boundary;
    int phases;
    double sigma[PW_MAX_PHASES]; /* each phase's conductivity, in any one unit; or PW_OUTSIDE */
} pw_medium_layout;

/* What a medium is for. All zeros is walks along every axis. */
typedef struct pw_medium_use {
    pw_method method; /* it keeps only what that method needs */
    unsigned axes;    /* bit a asks for axis a; 0 asks for all */

    /* For PW_SOLVE: a phase with a value above 0 here has these sigmas along the axes, in place of
     * its one in the layout. */
    double sigma[PW_MAX_PHASES][3];
} pw_medium_use;

/* The most memory that building and holding such a medium takes. */
size_t pw_medium_memory(const pw_medium_layout *layout);
size_t pw_medium_memory_for(const pw_medium_layout *layout, const pw_medium_use *use);

/* A medium all of phase 0. PW_INVALID past the limits above, if a sigma that is not 0 is less than
 * PW_MIN_R times the largest, or if a voxel more on each face would make 2^32 of them. */
pw_status pw_medium_new(const pw_medium_layout *layout, pw_medium **medium);
pw_status pw_medium_new_for(const pw_medium_layout *layout, const pw_medium_use *use,
                            pw_medium **medium);
void pw_medium_free(pw_medium *medium);

/* Sets the phases of `count` voxels from number `first` on, counted with the last axis fastest. */
pw_status pw_medium_fill(pw_medium *medium, uint64_t first, const uint8_t *phases, size_t count);

/* Ends the filling and, for walks, decides which axes conduct. It calls `stop`, if given, many
 * times a second and gives up with PW_STOPPED once that returns true. PW_INVALID if every voxel is
 * outside. After a failure the medium can only be freed. */
pw_status pw_medium_seal(pw_medium *medium, bool (*stop)(void *context), void *context);

/* The share of a sealed medium's sample that a phase takes up: 0 for one that is outside. */
double pw_medium_fraction(const pw_medium *medium, int phase);

/* Where the sample lies in an image. Fractions and conductivities refer to the sample alone, so a
 * conductivity is defined only along an axis on which its cross-section stays about the same. */
typedef struct pw_outline {
    double inside_fraction; /* of the image */
    double through[3];      /* the share of the sample on straight lines from face to face */
    bool measurable[3];     /* that share is 0.9 or more */
    int core_axis; /* if nothing is outside, yet it looks like a cylinder along this axis; or -1 */
} pw_outline;

pw_outline pw_medium_outline(const pw_medium *medium);

/* The bytes that a sealed medium holds: from one bit a voxel to about one byte. */
size_t pw_medium_held(const pw_medium *medium);

#endif
