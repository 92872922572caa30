/* Scans TIFF descriptions for the few numbers that matter. Safe on any thread. */
#include "formats/tiff_note.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "formats/calibration.h"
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

bool tiff_note_check_one_stack(uint64_t channels, uint64_t slices, uint64_t frames, bool composite,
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
    if (!tiff_note_check_one_stack(number_after(text, "\nchannels="),
                                   number_after(text, "\nslices="), number_after(text, "\nframes="),
                                   strstr(text, "\nmode=composite"), problem))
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
    note->has_planes_first = samples > 1 && count == 3 && sides[0] == samples &&
                             sides[1] == page->sides[0] && sides[2] == page->sides[1];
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
        *note = (struct tiff_note){image_voxels(&shape) / image_voxels(page), shape, false};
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
    return true;
}

/* What follows a key in ImageJ's lines, or in the JSON that tifffile makes of them; or NULL. */
static const char *find_value(const char *text, const char *key) {
    bool is_json = text[0] == '{';
    char label[24];
    snprintf(label, sizeof label, is_json ? "\"%s\": " : "\n%s=", key);
    const char *at = is_json || !strncmp(text, "ImageJ=", 7) ? strstr(text, label) : NULL;
    return at ? at + strlen(label) + (at[strlen(label)] == '"') : NULL;
}

/* ImageJ leaves out a spacing of 1. But so do those who never set one, and then it cannot be
 * trusted unless it makes the voxels cubes. */
void tiff_note_calibrate(const char *text, double across, double down, double unit,
                         struct reader *reader) {
    const char *spacing = find_value(text, "spacing"), *name = find_value(text, "unit");
    double depth = spacing ? strtod(spacing, NULL) : 0;
    bool has_unit = name && strncmp(name, "pixel", 5) != 0;
    if (depth == 0 && !has_unit) {
        calibration_set_density(reader, across, down, unit);
        return;
    }
    /* The description's unit overrules the tag's, which many writers leave at inches. */
    double own = calibration_unit(name), tags = unit == CALIBRATION_INCH ? 0 : unit;
    double y_unit = tags > 0 ? tags : calibration_unit(find_value(text, "yunit"));
    double sides[] = {across > 0 ? calibration_convert(1 / across, tags, own) : 0,
                      down > 0 ? calibration_convert(1 / down, y_unit, own) : 0,
                      calibration_convert(depth, calibration_unit(find_value(text, "zunit")), own)};
    if (depth == 0 && sides[0] == 1 && sides[1] == 1)
        sides[2] = 1;
    calibration_set(reader, sides, 3);
}
