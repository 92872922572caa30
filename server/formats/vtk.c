/* VTK's legacy format (.vtk), with STRUCTURED_POINTS. DIMENSIONS counts points, so an array on the
 * cells is one shorter each way. Binary numbers are big-endian. Safe on any thread. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/words.h"
#include "formats/vtk_grid.h"

enum { MAX_WORDS = 5, MAX_COMPONENTS = 1 << 16 };

static const struct header_type types[] = {
    {"unsigned_char, vtktypeuint8", "uint8"},
    {"char, signed_char, vtktypeint8", "int8"},
    {"unsigned_short, vtktypeuint16", "uint16"},
    {"short, vtktypeint16", "int16"},
    {"unsigned_int, vtktypeuint32", "uint32"},
    {"int, vtkIdType, vtktypeint32", "int32"},
    {"unsigned_long, vtktypeuint64", "uint64"},
    {"long, vtktypeint64", "int64"},
    {"float", "float32"},
    {"double", "float64"},
    {0},
};

struct parser {
    struct vtk_grid grid;
    struct input *input;
    struct problem *problem;
    bool is_text;
    enum { ON_NOTHING, ON_POINTS, ON_CELLS } place; /* of the arrays that come next */
    double tuples;                                  /* of each */
    double fields_left;                             /* arrays of the FIELD that is open */
    char line[HEADER_LINE_SIZE];
    char words[MAX_WORDS][IMAGE_DATASET_SIZE];
};

/* ---- Colours in text ------------------------------------------------------------------------ */

/* VTK writes bytes as COLOR_SCALARS, and those in text as fractions of 255. */
static size_t fill_bytes(struct input *input) {
    size_t size = 0;
    for (double fraction; size < INPUT_BUFFER && input_waiting(input->below);) {
        input_read(input->below, &fraction, sizeof fraction);
        if (!(fraction >= 0 && fraction <= 1))
            return input_damaged(input, "a colour is not from 0 to 1");
        input->buffer[size++] = (uint8_t)lround(255 * fraction);
    }
    return size;
}

static struct input *decode_colours(struct input *stored, const struct flat *flat) {
    (void)flat;
    return input_new(sizeof(struct input), fill_bytes, input_numbers(stored, 64));
}

/* ---- Parsing -------------------------------------------------------------------------------- */

static bool damaged(const struct parser *parser, const char *what) {
    return !input_failed(parser->input) &&
           problem_set(parser->problem, 422, NULL, "the VTK file is truncated or damaged: %s",
                       what);
}

/* Reads the next line that is not empty. False at the end. */
static bool next_line(struct parser *parser) {
    char(*words)[IMAGE_DATASET_SIZE] = parser->words;
    memset(parser->words, 0, sizeof parser->words);
    while (input_line(parser->input, parser->line, sizeof parser->line))
        if (sscanf(parser->line, "%255s %255s %255s %255s %255s", words[0], words[1], words[2],
                   words[3], words[4]) > 0)
            return true;
    return false;
}

static bool starts(const struct parser *parser, const char *keywords) {
    return words_index(keywords, parser->words[0]) >= 0;
}

static double number_at(const struct parser *parser, int word, double otherwise) {
    header_scan_numbers(parser->words[word], &otherwise, 1);
    return otherwise;
}

/* Notes the array whose values come next, if it has one for each voxel, and moves past them. A
 * `type` of NULL stands for colours. */
static bool pass_array(struct parser *parser, const char *name, const char *type, double components,
                       double tuples) {
    struct header header = {.format = "VTK"};
    if (!header_set_type(&header, types, type ? type : "unsigned_char", parser->problem))
        return false;
    if (!header_is_count(components) || components > MAX_COMPONENTS || !header_is_count(tuples) ||
        tuples > 2 * (double)IMAGE_MAX_VOXELS)
        return damaged(parser, "an array's size makes no sense");
    struct vtk_array array = {.components = (unsigned)components,
                              .on_cells = parser->place == ON_CELLS,
                              .offset = input_offset(parser->input)};
    snprintf(array.type, sizeof array.type, "%.*s", (int)sizeof array.type - 1, type ? type : "");
    snprintf(array.name, sizeof array.name, "%s", name ? name : "");
    if (name && parser->place != ON_NOTHING && tuples == parser->tuples && components > 0 &&
        !vtk_add_array(&parser->grid, &array, parser->problem))
        return false;

    uint64_t count = (uint64_t)components * (uint64_t)tuples;
    char word[2];
    for (uint64_t i = 0; parser->is_text && i < count; i++)
        if (!input_word(parser->input, word, sizeof word))
            return input_cut_short(parser->input);
    if (parser->is_text)
        return true;
    /* The last byte is read, to see that it is there. */
    uint64_t size = count * (header.flat.type.bits / 8);
    input_seek(parser->input, array.offset + size - (size > 0));
    return input_read(parser->input, NULL, size > 0);
}

static bool pass_scalars(struct parser *parser) {
    char name[IMAGE_DATASET_SIZE], type[IMAGE_DATASET_SIZE];
    memcpy(name, parser->words[1], sizeof name);
    memcpy(type, parser->words[2], sizeof type);
    double components = number_at(parser, 3, 1);
    uint64_t offset = input_offset(parser->input);
    if (!next_line(parser) || !starts(parser, "LOOKUP_TABLE"))
        input_seek(parser->input, offset);
    return pass_array(parser, name, type, components, parser->tuples);
}

static bool begin_arrays(struct parser *parser) {
    parser->place = starts(parser, "CELL_DATA") ? ON_CELLS : ON_POINTS;
    parser->tuples = 1;
    for (int axis = 0; axis < 3; axis++)
        parser->tuples *= vtk_side(&parser->grid, parser->place == ON_CELLS, axis);
    return parser->tuples == number_at(parser, 1, -1) ||
           damaged(parser, "its count of points or cells does not match its DIMENSIONS");
}

static bool read_attribute(struct parser *parser) {
    const char *name = parser->words[1], *type = parser->words[2];
    if (starts(parser, "SCALARS"))
        return pass_scalars(parser);
    if (starts(parser, "COLOR_SCALARS"))
        return pass_array(parser, name, NULL, number_at(parser, 2, -1), parser->tuples);
    if (starts(parser, "LOOKUP_TABLE"))
        return pass_array(parser, NULL, NULL, 4, number_at(parser, 2, -1));
    if (starts(parser, "TEXTURE_COORDINATES"))
        return pass_array(parser, NULL, parser->words[3], number_at(parser, 2, -1), parser->tuples);
    static const double components[] = {3, 3, 9, 6, 1, 1};
    int kind = words_index("VECTORS, NORMALS, TENSORS, TENSORS6, GLOBAL_IDS, PEDIGREE_IDS",
                           parser->words[0]);
    return kind >= 0 ? pass_array(parser, name, type, components[kind], parser->tuples)
                     : damaged(parser, "it holds more than it declares, or an unknown keyword");
}

static bool read_statement(struct parser *parser) {
    const char *numbers = parser->line + strlen(parser->words[0]);
    if (starts(parser, "METADATA")) {
        while (input_line(parser->input, parser->line, sizeof parser->line) && parser->line[0])
            continue;
    } else if (parser->fields_left >= 1) {
        parser->fields_left--;
        return pass_array(parser, parser->words[0], parser->words[3], number_at(parser, 1, -1),
                          number_at(parser, 2, -1));
    } else if (starts(parser, "DATASET") && words_index("STRUCTURED_POINTS", parser->words[1]) < 0)
        return problem_set(parser->problem, 422, NULL, VTK_NO_IMAGE, parser->words[1]);
    else if (starts(parser, "DIMENSIONS") && parser->place == ON_NOTHING)
        header_scan_numbers(numbers, parser->grid.points, 3);
    else if (starts(parser, "SPACING, ASPECT_RATIO"))
        header_scan_numbers(numbers, parser->grid.spacing, 3);
    else if (starts(parser, "FIELD"))
        parser->fields_left = number_at(parser, 2, 0);
    else if (starts(parser, "POINT_DATA, CELL_DATA"))
        return begin_arrays(parser);
    else if (!starts(parser, "DATASET, ORIGIN, DIRECTION"))
        return read_attribute(parser);
    return true;
}

static bool read_file(struct parser *parser, struct reader *reader, struct problem *problem) {
    input_line(parser->input, parser->line, sizeof parser->line); /* the version */
    input_line(parser->input, parser->line, sizeof parser->line); /* a title */
    if (!next_line(parser) || !starts(parser, "ASCII, BINARY"))
        return damaged(parser, "it is neither ASCII nor BINARY");
    parser->is_text = starts(parser, "ASCII");
    while (next_line(parser))
        if (!read_statement(parser))
            return false;

    struct header header = {.format = "VTK", .flat.type.big_endian = true};
    const struct vtk_array *array = input_failed(parser->input)
                                        ? NULL
                                        : vtk_choose_array(&parser->grid, &header, reader, problem);
    if (array && parser->is_text)
        header.flat.decode = array->type[0] ? flat_text : decode_colours;
    return array &&
           header_set_type(&header, types, array->type[0] ? array->type : "unsigned_char",
                           problem) &&
           header_describe(&header, reader, problem) &&
           flat_adopt(reader, &header.flat, sizeof header.flat, problem);
}

static bool open_vtk(struct reader *reader, struct problem *problem) {
    struct parser *parser = calloc(1, sizeof *parser);
    if (!parser)
        return problem_no_memory(problem);
    parser->problem = problem;
    parser->input = input_file(reader, 0, UINT64_MAX, problem);
    bool ok = parser->input && read_file(parser, reader, problem);
    input_free(parser->input);
    free(parser);
    return ok;
}

const struct reader_format vtk_format = {"vtk", open_vtk, flat_read_adopted, free};
