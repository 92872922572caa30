/* What a TIFF's ImageDescription says of the stack, in the dialects of ImageJ, tifffile and OME.
 * The tags alone cannot tell a hyperstack from a volume, nor that pages are missing.
 * Safe on any thread. */
#ifndef PERCWALK_FORMATS_TIFF_NOTE_H
#define PERCWALK_FORMATS_TIFF_NOTE_H

#include "base/problem.h"
#include "formats/reader.h"

struct tiff_note {
    uint64_t pages;           /* as declared, or 0 */
    struct image_shape shape; /* of the array that was saved; its dimension is 0 if not known */
};

/* `page` and `samples` are the first page's shape and samples to a pixel. It refuses a stack with
 * more than three axes, or past the limits. Text in no known dialect says nothing. */
bool tiff_note_parse(const char *text, const struct image_shape *page, unsigned samples,
                     struct tiff_note *note, struct problem *problem);

#endif
