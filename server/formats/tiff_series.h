/* Which of a TIFF's directories are the pages of the image that is wanted. Use a file from one
 * thread at a time. */
#ifndef PERCWALK_FORMATS_TIFF_SERIES_H
#define PERCWALK_FORMATS_TIFF_SERIES_H

#include "formats/tiff_page.h"

struct tiff_series {
    uint64_t *offsets; /* of its directories, in order; release with free(), even after a failure */
    size_t count;
    double spacing[3]; /* as OME gives it, fastest axis first; or zeros */
};

/* The file must be turned to its first directory, and `series` zeroed. */
bool tiff_series_find(struct tiff_file *file, struct reader *reader, struct tiff_series *series,
                      struct problem *problem);

#endif
