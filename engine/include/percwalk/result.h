/* What a job has measured. Part of <percwalk.h>. */
#ifndef PERCWALK_RESULT_H
#define PERCWALK_RESULT_H

#include "base.h"

/* A value and its standard error, or for a solved image a bound on its error. Either is NaN where
 * it does not apply or is not known yet. */
typedef struct pw_estimate {
    double value;
    double error;
} pw_estimate;

/* The quantities of the paper's Sec. V at one time. */
typedef struct pw_time_row {
    double walk_time;
    uint64_t walks, n_pc, n_fc, n_inactive;
    pw_estimate mean_t, mean_r, mean_r2, mean_moves, mean_sites;
    pw_estimate percolating_fraction; /* Eqs. 39 and A12 */
    pw_estimate diffusivity;          /* Eq. 4 */
    pw_estimate local_d_w;            /* from the slope between this row and an earlier one */
    pw_estimate conductivity;         /* what a job that ended at this time would report */
    pw_estimate axis_conductivity[3]; /* the same for each axis of an image */
    double fitted_d_w;                /* local_d_w as the scaling fit has it, or NaN */
} pw_time_row;

/* Means over the solved samples of one size, and over their axes. */
typedef struct pw_size_row {
    uint64_t size, samples;
    pw_estimate conductivity;
    pw_estimate resistivity;       /* in place of it, in the superconductor limit */
    pw_estimate wrapping_fraction; /* how often a sigma1 cluster winds round the sample */
    pw_estimate nonzero_mean;      /* of either, over the cases that are not 0 */
    pw_estimate local_exponent;    /* at the threshold: of its fall since half the size */
    double fitted_exponent;        /* the same as the scaling fit has it, or NaN */
} pw_size_row;

/* An exponent with its errors from chance, and from what the fit cannot know. NaN if it does not
 * apply. */
typedef struct pw_fitted {
    double value, error, systematic;
} pw_fitted;

/* From a fit with corrections to scaling, over a walk's times or over the sizes of samples. */
typedef struct pw_scaling {
    pw_fitted t_over_nu, t, d_w;
    pw_fitted s_over_nu, s; /* in place of those, in the superconductor limit */
} pw_scaling;

typedef struct pw_exponents {
    pw_estimate d_w, t_over_nu, t, d_s, visited_dimension;
    pw_estimate beta_over_nu;    /* from <R> */
    pw_estimate beta_over_nu_r2; /* from <R^2> */
} pw_exponents;

typedef struct pw_axis {
    bool percolates;
    pw_estimate conductivity, tortuosity, formation_factor;
    bool measured;             /* if not, nothing else here applies */
    double connected_fraction; /* of the sample, in conducting clusters that percolate along it */
} pw_axis;

typedef struct pw_warning {
    const char *code;
    char message[320];
} pw_warning;

typedef struct pw_result {
    int time_count;
    pw_time_row times[PW_MAX_TIMES]; /* ascending; the last is at the job's walk time */
    pw_estimate conductivity;

    bool has_exponents;
    pw_exponents paper; /* as the paper forms them */
    pw_exponents slope; /* from the last decade of time */
    pw_exponents drift; /* `slope` less its value a decade earlier */

    int axis_count; /* 0 unless the model is an image */
    pw_axis axes[3];
    pw_estimate off_diagonal[3]; /* axes 0-1, 0-2 and 1-2 of a periodic image */

    int warning_count;
    pw_warning warnings[PW_MAX_WARNINGS];

    bool provisional; /* from a trial, while the job seeks its walk time */

    bool has_scaling; /* false away from the threshold, and until the data can bear the fit */
    pw_scaling scaling;

    /* A solved lattice has these in place of times. Its conductivity is the last size's. */
    int size_count;
    pw_size_row sizes[PW_MAX_SIZES];
} pw_result;

/* A point of a set's convergence curve (Figs. 2 and 3). */
typedef struct pw_series_row {
    uint64_t seq; /* from 1, over all sets */
    union {
        uint32_t set;  /* from 0 */
        uint32_t axis; /* of a solved image */
    };
    union {
        uint64_t walks;
        uint64_t samples;   /* of a solved lattice's largest size */
        uint64_t iteration; /* of that axis, from 1 */
    };
    uint64_t n_pc, n_fc;
    union {
        pw_estimate mean_r2;
        pw_estimate mean; /* a solve's conductivity or resistivity */
    };
} pw_series_row;

#endif
