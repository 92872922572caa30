/* The flags of `percwalk measure`, as the fields of a spec. What they mean, and whether their
 * numbers make sense, is left to the spec. For the main thread only. */
#ifndef PERCWALK_CLI_SPEC_FLAGS_H
#define PERCWALK_CLI_SPEC_FLAGS_H

#include <jansson.h>

#include "cli/cli.h"

// clang-format off
#define SPEC_FLAGS_OPTIONS                                                                         \
    {"phase", "VALUE=SIGMA", NULL, "the conductivity of a value or range, as in 0=1, 1-255=0, '>=0.5=1', 2=outside, or 0=1,1,10 for each axis; repeat it to cover every value"}, \
    {"axes", "0,1,2", NULL, "which axes to measure, counted from the slowest (default: all)"},     \
    {"crop", "A:B,C:D,E:F", NULL, "the part to measure, as NumPy slices it"},                      \
    {"cylinder", "AXIS[,R[,Y,X]]", NULL, "the sample is a core along this axis, with this radius and centre"}, \
    {"spacing", "Z,Y,X", NULL, "a voxel's sides (default: what the file says, or cubes)"},         \
    {"boundary", "KIND", "mirror", "how the image tiles space: mirror or periodic"},               \
    {"target-error", "X", NULL, "the relative error to reach (default: 1e-4 solved, 0.01 walked)"}, \
    {"seed", "N", NULL, "for walks (default: drawn)"}
// clang-format on

/* A new object, with no `method`. */
json_t *spec_flags_read(const struct cli_arguments *arguments, struct problem *problem);

#endif
