/* The method written plainly: one walker at a time on a dense array, drawing each site as it is
 * met and working out the probabilities at every move. It shares no code with the engine. The tests
 * use it as their oracle, and the benchmarks as their yardstick.
 */
#ifndef TESTS_PLAIN_H
#define TESTS_PLAIN_H

#include "percwalk.h"

struct plain_result {
    pw_time_row row; /* the counts, the five means and percolating_fraction */
    double moves;    /* of all attempts */
};

/* Walks a plan whose p is a number, on any lattice but the Sierpinski array. `bias` multiplies the
 * weight of the first direction: anything but 1 is a wrong rule, for the tests to catch. */
struct plain_result plain_run(const pw_plan *plan, double bias);

#endif
