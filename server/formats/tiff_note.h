/* What a TIFF's ImageDescription says of the stack, in the dialects of ImageJ and tifffile.
 * The tags alone cannot tell a hyperstack from a volume, nor that pages are missing.
 * Safe on any thread. */
#ifndef PERCWALK_FORMATS_TIFF_NOTE_H
#define PERCWALK_FORMATS_TIFF_NOTE_H

#include "base/problem.h"
#include "formats/reader.h"

struct tiff_note {
    uint64_t pages;           /* as declared, or 0 */
    struct image_shape shape; /* of the array that was saved; its dimension is 0 if not known */
    bool has_planes_first;    /* that array's first axis is the samples of its one page */
};

/* `page` and `samples` are the first page's shape and samples to a pixel. It refuses a stack with
 * more than three axes, or past the limits. Text in no known dialect says nothing. */
bool tiff_note_parse(const char *text, const struct image_shape *page, unsigned samples,
                     struct tiff_note *note, struct problem *problem);

/* Any one of the three may serve as depth: writers that are not told call it what they like. */
bool tiff_note_check_one_stack(uint64_t channels, uint64_t slices, uint64_t frames, bool composite,
                               struct problem *problem);

/* Sets the reader's spacing from a description, and from the dots per `unit` (in metres, or 0) that
 * the tags give across and down. */
void tiff_note_calibrate(const char *text, double across, double down, double unit,
                         struct reader *reader);

#endif
