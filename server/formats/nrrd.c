/* NRRD, as teem.sourceforge.net/nrrd/format.html defines it: lines of "field: value", and the
 * voxels after an empty line or in another file. Safe on any thread. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/words.h"
#include "formats/calibration.h"
#include "formats/header.h"

static const struct header_type types[] = {
    {"signed char, int8, int8_t", "int8"},
    {"uchar, unsigned char, uint8, uint8_t", "uint8"},
    {"short, short int, signed short, signed short int, int16, int16_t", "int16"},
    {"ushort, unsigned short, unsigned short int, uint16, uint16_t", "uint16"},
    {"int, signed int, int32, int32_t", "int32"},
    {"uint, unsigned int, uint32, uint32_t", "uint32"},
    {"longlong, long long, long long int, signed long long, signed long long int, int64, int64_t",
     "int64"},
    {"ulonglong, unsigned long long, unsigned long long int, uint64, uint64_t", "uint64"},
    {"float", "float32"},
    {"double", "float64"},
    {0},
};

struct nrrd {
    struct header header;
    double dimension, line_skip, byte_skip;
    bool has_endian, has_encoding, has_channels, is_sheared;
    double units[HEADER_MAX_AXES];
    char data_file[HEADER_LINE_SIZE];
};

static double dot(const double a[3], const double b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* For each axis, "none" or the step to the next voxel, as in "(0.5,0,0)". */
static void read_directions(struct nrrd *nrrd, const char *text) {
    double steps[HEADER_MAX_AXES][3] = {{0}}, *spacing = nrrd->header.spacing;
    for (int axis = 0; axis < HEADER_MAX_AXES && *text; axis++) {
        if (*text == '(' && header_scan_numbers(text + 1, steps[axis], 3) > 0)
            spacing[axis] = sqrt(dot(steps[axis], steps[axis]));
        for (int other = 0; other < axis; other++)
            nrrd->is_sheared |=
                fabs(dot(steps[axis], steps[other])) > 0.01 * spacing[axis] * spacing[other];
        text += strcspn(text, *text == '(' ? ")" : " \t");
        text += strspn(text, ") \t");
    }
}

static void read_spacings(struct nrrd *nrrd, const char *text) {
    double spacings[HEADER_MAX_AXES];
    for (int axis = header_scan_numbers(text, spacings, HEADER_MAX_AXES) - 1; axis >= 0; axis--)
        if (!isnan(spacings[axis]))
            nrrd->header.spacing[axis] = fabs(spacings[axis]);
}

/* Each is in quotes. */
static void read_units(struct nrrd *nrrd, const char *text) {
    for (int axis = 0; axis < HEADER_MAX_AXES && text && (text = strchr(text, '"')); axis++) {
        nrrd->units[axis] = calibration_unit(text + 1);
        text = strchr(text + 1, '"');
        text = text ? text + 1 : NULL;
    }
}

static void read_kinds(struct nrrd *nrrd, char *text) {
    text[strcspn(text, " \t")] = '\0';
    nrrd->has_channels = words_index("domain, space, time, none, ???", text) < 0;
}

static bool read_encoding(struct nrrd *nrrd, const char *name, struct problem *problem) {
    flat_decoder **decode = &nrrd->header.flat.decode;
    nrrd->has_encoding = true;
    *decode = words_index("gzip, gz", name) >= 0           ? flat_inflate
              : words_index("bzip2, bz2", name) >= 0       ? flat_bzip2
              : words_index("ascii, text, txt", name) >= 0 ? flat_text
                                                           : NULL;
    return *decode || words_index("raw", name) >= 0 ||
           problem_set(problem, 422, NULL,
                       "the NRRD file has the encoding \"%.20s\"; save it as raw or gzip", name);
}

static bool read_field(struct nrrd *nrrd, const char *field, char *value, struct problem *problem) {
    struct header *header = &nrrd->header;
    if (words_index("type", field) >= 0)
        return header_set_type(header, types, value, problem);
    if (words_index("encoding", field) >= 0)
        return read_encoding(nrrd, value, problem);
    if (words_index("endian", field) >= 0) {
        nrrd->has_endian = words_index("little, big", value) >= 0;
        header->flat.type.big_endian = words_index("big", value) >= 0;
    } else if (words_index("dimension", field) >= 0)
        header_scan_numbers(value, &nrrd->dimension, 1);
    else if (words_index("sizes", field) >= 0)
        header->axis_count = header_scan_numbers(value, header->sides, HEADER_MAX_AXES);
    else if (words_index("spacings", field) >= 0)
        read_spacings(nrrd, value);
    else if (words_index("space directions, spacedirections", field) >= 0)
        read_directions(nrrd, value);
    else if (words_index("units", field) >= 0)
        read_units(nrrd, value);
    else if (words_index("kinds", field) >= 0)
        read_kinds(nrrd, value);
    else if (words_index("line skip, lineskip", field) >= 0)
        header_scan_numbers(value, &nrrd->line_skip, 1);
    else if (words_index("byte skip, byteskip", field) >= 0)
        header_scan_numbers(value, &nrrd->byte_skip, 1);
    else if (words_index("data file, datafile", field) >= 0)
        snprintf(nrrd->data_file, sizeof nrrd->data_file, "%s", value);
    return true;
}

static bool read_fields(struct nrrd *nrrd, struct input *input, struct problem *problem) {
    char line[HEADER_LINE_SIZE];
    while (input_line(input, line, sizeof line) && line[0]) {
        char *colon = strchr(line, ':');
        if (line[0] == '#' || !colon || colon[1] == '=') /* a comment, or a key and its value */
            continue;
        *colon++ = '\0';
        if (!read_field(nrrd, line, colon + strspn(colon, " \t"), problem))
            return false;
    }
    nrrd->header.flat.offset = input_offset(input);
    return !input_failed(input);
}

static bool check_fields(const struct nrrd *nrrd, struct problem *problem) {
    const struct header *header = &nrrd->header;
    if (!nrrd->has_encoding || nrrd->dimension != header->axis_count)
        return header_damaged(header, "it lacks an encoding, or a size for each axis", problem);
    if (!nrrd->has_endian && header->flat.type.bits > 8 && header->flat.decode != flat_text)
        return header_damaged(header, "it does not say which endian it is", problem);
    bool from_the_end = nrrd->byte_skip == -1 && !header->flat.decode;
    return (header_is_count(nrrd->line_skip) &&
            (header_is_count(nrrd->byte_skip) || from_the_end)) ||
           header_damaged(header, "its line skip or byte skip makes no sense", problem);
}

/* A first axis that is not of space holds a voxel's components. */
static void settle_axes(struct nrrd *nrrd) {
    struct header *header = &nrrd->header;
    int first = nrrd->has_channels && header->axis_count > 1 && header->sides[0] >= 1 &&
                header->sides[0] <= UINT16_MAX;
    header->flat.samples = first ? (unsigned)header->sides[0] : 1;
    header->axis_count -= first;
    for (int axis = 0; axis < header->axis_count; axis++) {
        header->sides[axis] = header->sides[axis + first];
        header->spacing[axis] = calibration_convert(header->spacing[axis + first],
                                                    nrrd->units[axis + first], nrrd->units[first]);
    }
}

/* Lines are skipped in the file, but bytes after any unpacking. */
static bool skip(const struct nrrd *nrrd, struct flat *flat, const struct reader *reader,
                 struct problem *problem) {
    struct input *input = input_file(reader, flat->offset, UINT64_MAX, problem);
    bool ok = input;
    char line[1];
    for (uint64_t i = 0; ok && i < (uint64_t)nrrd->line_skip; i++)
        ok = input_line(input, line, sizeof line) || input_cut_short(input);
    flat->offset = ok ? input_offset(input) : 0;
    input_free(input);

    if (nrrd->byte_skip < 0 && reader->bytes >= flat->offset + flat_size(flat))
        flat->offset = reader->bytes - flat_size(flat);
    else if (nrrd->byte_skip > 0 && flat->decode && flat->decode != flat_text)
        flat->skip = (uint64_t)nrrd->byte_skip;
    else if (nrrd->byte_skip > 0)
        flat->offset += (uint64_t)nrrd->byte_skip;
    return ok;
}

static bool open_nrrd(struct reader *reader, struct problem *problem) {
    struct nrrd nrrd = {.header.format = "NRRD"};
    struct header *header = &nrrd.header;
    struct input *input = input_file(reader, 0, UINT64_MAX, problem);
    bool ok = input && read_fields(&nrrd, input, problem) && check_fields(&nrrd, problem);
    input_free(input);
    if (!ok || (nrrd.data_file[0] && !header_open_data(reader, nrrd.data_file, problem)))
        return false;
    header->flat.offset = nrrd.data_file[0] ? 0 : header->flat.offset;
    settle_axes(&nrrd);
    if (nrrd.is_sheared)
        snprintf(reader->notes.doubt, sizeof reader->notes.doubt,
                 "The file's axes are not at right angles, but were measured as if they were. "
                 "Resample it onto a rectangular grid.");
    return header_describe(header, reader, problem) &&
           skip(&nrrd, &header->flat, reader, problem) &&
           header_check_rest(header, reader, problem) &&
           flat_adopt(reader, &header->flat, sizeof header->flat, problem);
}

const struct reader_format nrrd_format = {"nrrd", open_nrrd, flat_read_adopted, free};
