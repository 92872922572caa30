/* Whether a job fits in memory, and what to ask for if it does not. Safe on any thread. */
#ifndef PERCWALK_SPEC_MEMORY_H
#define PERCWALK_SPEC_MEMORY_H

#include "spec/spec.h"

/* Refuses, with 422, a solved lattice whose largest sample needs more than `budget` bytes. */
bool memory_check_samples(const struct spec *spec, size_t budget, struct problem *problem);

#endif
