/* What a job has measured. Part of <percwalk.h>. */
#ifndef PERCWALK_RESULT_H
#define PERCWALK_RESULT_H

#include "base.h"

/* A value and its standard error. Either is NaN where it does not apply or is not known yet. */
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
} pw_time_row;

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
} pw_result;

/* A point of a set's convergence curve (Figs. 2 and 3). */
typedef struct pw_series_row {
    uint64_t seq; /* from 1, over all sets */
    uint32_t set; /* from 0 */
    uint64_t walks, n_pc, n_fc;
    pw_estimate mean_r2;
} pw_series_row;

#endif
