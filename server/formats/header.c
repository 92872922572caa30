/* See header.h. */
#include "formats/header.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/words.h"
#include "formats/calibration.h"
#include "formats/shape.h"
#include "formats/slices.h"

bool header_set_type(struct header *header, const struct header_type *types, const char *name,
                     struct problem *problem) {
    bool big_endian = header->flat.type.big_endian;
    for (; types->names; types++) {
        if (words_index(types->names, name) >= 0) {
            sample_type_parse(types->code, &header->flat.type);
            header->flat.type.big_endian = big_endian;
            return true;
        }
    }
    return problem_set(problem, 422, NULL,
                       "the %s file holds the type \"%.40s\"; save it with integers or floats",
                       header->format, name);
}

int header_scan_numbers(const char *text, double *numbers, int most) {
    int count = 0;
    for (char *end; count < most; text = end) {
        text += strspn(text, " \t\r\n,");
        double number = strtod(text, &end);
        if (end == text)
            break;
        numbers[count++] = number;
    }
    return count;
}

bool header_is_count(double number) {
    return number >= 0 && number_is_whole(number);
}

bool header_damaged(const struct header *header, const char *what, struct problem *problem) {
    return problem_set(problem, 422, NULL, "the %s header is truncated or damaged: %s",
                       header->format, what);
}

static bool stays_beside(const char *name) {
    return name[0] != '/' && strncmp(name, "../", 3) != 0 && !strstr(name, "/../");
}

bool header_open_data(struct reader *reader, const char *name, struct problem *problem) {
    if (!strncmp(name, "LIST", 4) || (strchr(name, '%') && strchr(name, ' ')))
        return problem_set(problem, 422, NULL,
                           "the header spreads its voxels over several files; save them as one");
    if (!reader->files)
        return problem_set(problem, 422, NULL,
                           "this is only a header, whose voxels are in the file \"%.100s\"; put "
                           "the two in a zip, and give that",
                           name);
    while (!strncmp(name, "./", 2))
        name += 2;
    char path[PATH_MAX];
    if (!stays_beside(name) || strlen(name) >= sizeof reader->data_file ||
        !slices_path_beside(reader->source.path, name, path))
        return problem_set(problem, 422, NULL,
                           "the header names the data file \"%.100s\", which is not beside it; put "
                           "it there, and name it without a folder",
                           name);
    int descriptor = reader->files->open(reader->files, path, problem);
    snprintf(reader->data_file, sizeof reader->data_file, "%s", name);
    return descriptor >= 0 && reader_take_file(reader, descriptor, problem);
}

/* Time, or a list of one channel: such axes have length 1, and most often no spacing. */
static void drop_idle_axes(struct header *header, bool even_if_spaced) {
    for (int axis = header->axis_count - 1; axis >= 0 && header->axis_count > 3; axis--) {
        if (header->sides[axis] != 1 || (header->spacing[axis] > 0 && !even_if_spaced))
            continue;
        size_t after = (size_t)(--header->axis_count - axis) * sizeof(double);
        memmove(&header->sides[axis], &header->sides[axis + 1], after);
        memmove(&header->spacing[axis], &header->spacing[axis + 1], after);
    }
}

static bool check_samples(const struct header *header, struct problem *problem) {
    const struct flat *flat = &header->flat;
    bool is_colour = flat->type.bits == 8 && (flat->samples == 3 || flat->samples == 4);
    return flat->samples == 1 || (is_colour && flat->decode != flat_text) ||
           problem_set(problem, 422, NULL,
                       "the %s file holds %u components of %s for each voxel; save the one that "
                       "holds the labels on its own",
                       header->format, flat->samples, sample_type_name(flat->type).text);
}

bool header_describe(struct header *header, struct reader *reader, struct problem *problem) {
    struct flat *flat = &header->flat;
    flat->samples += flat->samples == 0;
    if (flat->type.bits == 0 || header->axis_count == 0)
        return header_damaged(header, "it lacks the voxels' type or number", problem);
    drop_idle_axes(header, false);
    drop_idle_axes(header, true);
    uint64_t sides[HEADER_MAX_AXES];
    for (int axis = 0; axis < header->axis_count; axis++) {
        if (!header_is_count(header->sides[axis]))
            return header_damaged(header, "a side is no whole number", problem);
        sides[header->axis_count - 1 - axis] = (uint64_t)header->sides[axis];
    }
    if (!shape_make(sides, header->axis_count, &flat->shape, problem) ||
        !check_samples(header, problem))
        return false;
    reader->form.shape = flat->shape;
    calibration_set(reader, header->spacing, header->axis_count);
    return true;
}

bool header_check_rest(const struct header *header, const struct reader *reader,
                       struct problem *problem) {
    const struct flat *flat = &header->flat;
    uint64_t size = reader->bytes > flat->offset ? reader->bytes - flat->offset : 0;
    char last = '\0';
    if (size > flat_size(flat) && size <= flat_size(flat) + 2 &&
        !reader_fetch(reader, reader->bytes - 1, &last, 1, problem))
        return false;
    return flat->decode || last == '\n' || flat_check_size(flat, size, problem);
}
