/* Running plans in the engine's tests. Anything that goes wrong fails the test. */
#ifndef TESTS_HARNESS_H
#define TESTS_HARNESS_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "percwalk.h"
#include "walk/kernels.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* A lattice plan with the defaults for all else, and seed 1. */
pw_plan harness_plan(int dimension, double r, double walk_time, uint64_t clusters);

/* Walks one chunk. `options` may be NULL. */
pw_part *harness_part(const pw_plan *plan, pw_chunk chunk, const pw_worker_options *options);

/* Runs a job until it is done. */
void harness_finish(const pw_plan *plan, pw_job *job);

pw_result harness_run(const pw_plan *plan);

/* Walks one chunk on a kernel of the test's choosing. */
pw_part *harness_part_on(kernel_factory *factory, const pw_plan *plan, pw_chunk chunk);

pw_result harness_run_on(kernel_factory *factory, const pw_plan *plan);

/* By how many of their combined standard errors two estimates differ. */
double harness_distance(pw_estimate a, pw_estimate b);

/* Fails unless the two agree within 4 combined standard errors. */
void harness_assert_agree(const char *what, pw_estimate found, pw_estimate expected);

#endif
