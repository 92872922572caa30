/* Small plans that between them reach every lattice kernel and each length of round. */
#ifndef TESTS_SAMPLES_H
#define TESTS_SAMPLES_H

#include "percwalk.h"

#define SAMPLE(time, count, ...)                                                                   \
    {                                                                                              \
        .model = {__VA_ARGS__, .laps = 1}, .walk_time = (time), .clusters = (count), .sets = 3,    \
        .seed = 7                                                                                  \
    }

static const pw_plan SAMPLE_PLANS[] = {
    SAMPLE(300, 100, .dimension = 2, .p = PW_CRITICAL),
    SAMPLE(1e4, 10, .dimension = 2, .p = PW_CRITICAL, .percolation = PW_BOND),
    SAMPLE(1e6, 1, .dimension = 2, .p = PW_CRITICAL),
    SAMPLE(300, 100, .dimension = 3, .p = PW_CRITICAL, .ensemble = PW_ALL),
    SAMPLE(1e4, 10, .dimension = 4, .p = PW_CRITICAL, .percolation = PW_BOND),
    SAMPLE(1e6, 1, .dimension = 3, .p = PW_CRITICAL),
    SAMPLE(10, 30, .dimension = 6, .p = 0.7),
    SAMPLE(100, 30, .dimension = 2, .p = PW_CRITICAL, .percolation = PW_BOND,
           .lattice = PW_SIERPINSKI, .level = 3),
    SAMPLE(100, 30, .dimension = 1, .p = 0.5, .r = 0.1),
    SAMPLE(300, 30, .dimension = 2, .p = PW_CRITICAL, .r = 1e-4, .percolation = PW_BOND,
           .lattice = PW_TRIANGULAR),
    SAMPLE(300, 30, .dimension = 3, .p = PW_CRITICAL, .r = 0.01, .start = PW_EQUILIBRIUM),
    SAMPLE(3e3, 3, .dimension = 4, .p = PW_CRITICAL, .r = 1e-3, .percolation = PW_BOND),
    SAMPLE(3e4, 3, .dimension = 2, .p = PW_CRITICAL, .r = 1e-3),
    SAMPLE(1e5, 4, .dimension = 3, .p = PW_CRITICAL, .r = 1e-4),
    SAMPLE(1e4, 4, .dimension = 2, .p = 0.3, .r = 2e-4, .percolation = PW_BOND,
           .lattice = PW_TRIANGULAR),
    SAMPLE(30, 30, .dimension = 5, .p = PW_CRITICAL, .r = 0.3),
};

#endif
