/* Whether a job fits in memory, and what to ask for if it does not. Safe on any thread. */
#ifndef PERCWALK_SPEC_MEMORY_H
#define PERCWALK_SPEC_MEMORY_H

#include "spec/spec.h"

/* Refuses, with 422, a solved lattice whose largest sample needs more than `budget` bytes. */
bool memory_check_samples(const struct spec *spec, size_t budget, struct problem *problem);

/* What an image job takes, in bytes. */
struct image_memory {
    size_t image;
    size_t solver; /* a guess; 0 for walks */
};

/* The same for a job whose setup suits the summarised image. */
bool memory_check_image(const struct spec *spec, const struct image_summary *summary, size_t budget,
                        struct image_memory *memory, struct problem *problem);

#endif
