/* Scans TIFF descriptions for the few numbers that matter. Safe on any thread. */
#include "formats/tiff_note.h"

#include <inttypes.h>
#include <string.h>

#include "formats/shape.h"

enum { MAX_AXES = 8 };

/* The number that follows `label`, or 0. */
static uint64_t number_after(const char *text, const char *label) {
    const char *at = strstr(text, label);
    uint64_t number = 0;
    if (at) {
        at += strlen(label);
        shape_scan(&at, &number, 1);
    }
    return number;
}

/* Any one of the three may serve as depth: writers that are not told call it what they like. */
static bool check_one_stack(uint64_t channels, uint64_t slices, uint64_t frames, bool composite,
                            struct problem *problem) {
    if (channels > 1 && (composite || slices > 1 || frames > 1))
        return problem_set(problem, 422, NULL,
                           "the TIFF is a hyperstack of %" PRIu64 " colour channels; save the "
                           "channel that holds the labels on its own",
                           channels);
    if (slices > 1 && frames > 1)
        return problem_set(problem, 422, NULL,
                           "the TIFF is a hyperstack of %" PRIu64 " volumes; save one on its own",
                           frames);
    return true;
}

static bool parse_imagej(const char *text, const struct image_shape *page, struct tiff_note *note,
                         struct problem *problem) {
    if (!check_one_stack(number_after(text, "\nchannels="), number_after(text, "\nslices="),
                         number_after(text, "\nframes="), strstr(text, "\nmode=composite"),
                         problem))
        return false;
    note->pages = number_after(text, "\nimages=");
    uint64_t sides[] = {note->pages, page->sides[0], page->sides[1]};
    return note->pages < 2 || shape_make(sides, 3, &note->shape, problem);
}

/* Whether an array is whole pages. A tool that crops pages may copy their stale description. */
static bool is_made_of(const struct image_shape *shape, const struct image_shape *page) {
    uint64_t tail = 1;
    bool has_row = false, has_page = false;
    for (int axis = shape->dimension - 1; axis >= 0; axis--) {
        tail *= shape->sides[axis];
        has_row |= tail == page->sides[1];
        has_page |= tail == image_voxels(page);
    }
    return has_row && has_page;
}

static bool parse_tifffile(const char *sides_text, const struct image_shape *page, unsigned samples,
                           struct tiff_note *note, struct problem *problem) {
    uint64_t sides[MAX_AXES];
    int count = shape_scan(&sides_text, sides, MAX_AXES);
    if (samples > 1) { /* the shape is of use only if they are its last axis */
        bool last = count >= 3 && sides[count - 1] == samples &&
                    sides[count - 2] == page->sides[1] && sides[count - 3] == page->sides[0];
        count = last ? count - 1 : 0;
    }
    if (count < 1)
        return true;
    struct image_shape shape;
    if (!shape_make(sides, count, &shape, problem))
        return false;
    if (is_made_of(&shape, page))
        *note = (struct tiff_note){image_voxels(&shape) / image_voxels(page), shape};
    return true;
}

bool tiff_note_parse(const char *text, const struct image_shape *page, unsigned samples,
                     struct tiff_note *note, struct problem *problem) {
    static const char shape_key[] = "\"shape\": [";
    *note = (struct tiff_note){0};
    if (!strncmp(text, "ImageJ=", strlen("ImageJ=")))
        return parse_imagej(text, page, note, problem);
    const char *shape = text[0] == '{' ? strstr(text, shape_key) : NULL;
    if (shape)
        return parse_tifffile(shape + strlen(shape_key), page, samples, note, problem);
    if (strstr(text, "<OME")) /* which counts red, green and blue as channels */
        return check_one_stack(number_after(text, " SizeC=\"") / samples,
                               number_after(text, " SizeZ=\""), number_after(text, " SizeT=\""),
                               false, problem);
    return true;
}
