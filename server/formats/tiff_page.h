/* An open TIFF file, and the page that it is turned to. Use it from one thread at a time. */
#ifndef PERCWALK_FORMATS_TIFF_PAGE_H
#define PERCWALK_FORMATS_TIFF_PAGE_H

#include <tiffio.h>

#include "formats/reader.h"

struct tiff_file {
    TIFF *tiff;
    uint64_t bytes;
    char complaint[200]; /* libtiff's first error since this was last cleared */
};

struct tiff_page {
    uint64_t number; /* from 0 */
    struct reader_form form;
    unsigned samples; /* to a pixel */
    bool planar;      /* each sample has strips or tiles of its own */
    bool is_grey;     /* its samples are neither colours nor alpha */
    unsigned plane;   /* where the samples of a planar page are slices: which one this is */
};

/* Reads the tags of the present page, and refuses one that cannot hold labels. */
bool tiff_page_describe(const struct tiff_file *file, uint64_t number, struct tiff_page *page,
                        struct problem *problem);

/* Streams the present page. */
bool tiff_page_read(struct tiff_file *file, const struct tiff_page *page, struct stream *stream,
                    struct problem *problem);

/* The present directory's ImageDescription; "" if it has none. */
const char *tiff_page_description(const struct tiff_file *file);

/* Fails with 422, the place, and libtiff's complaint. */
bool tiff_page_broken(const struct tiff_file *file, uint64_t number, struct problem *problem);

#endif
