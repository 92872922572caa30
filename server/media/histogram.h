/* Counts the values of an image as they stream past. Use one from one thread at a time. */
#ifndef PERCWALK_MEDIA_HISTOGRAM_H
#define PERCWALK_MEDIA_HISTOGRAM_H

#include "formats/reader.h"

struct summary_value {
    double value;
    uint64_t count; /* of voxels */
};

/* Floats with over IMAGE_MAX_VALUES different values are counted in at most this many bins. */
#define HISTOGRAM_MAX_BINS 4096

struct histogram {
    struct summary_value *values; /* ascending; release with free(), even after a failure */
    size_t count;
    unsigned dropped_bits; /* of each double, to find its bin; the bin's value is its lowest */
    bool may_bin;
};

/* Reads all of an open image. */
bool histogram_read(struct reader *reader, struct histogram *histogram, struct problem *problem);

#endif
