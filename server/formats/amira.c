/* AmiraMesh (.am), from Amira and Avizo, with a uniform lattice. The header declares numbered
 * sections, which follow it, each behind a line with its number:
 *
 *     Lattice { byte Labels } @1(HxByteRLE,5417)
 *
 * Safe on any thread.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "formats/datasets.h"
#include "formats/header.h"

enum { MAX_SECTIONS = 32, LONGEST_RUN = 127 };

static const struct header_type types[] = {
    {"byte, ubyte", "uint8"}, {"sbyte", "int8"},     {"short", "int16"},
    {"ushort", "uint16"},     {"int", "int32"},      {"uint", "uint32"},
    {"float", "float32"},     {"double", "float64"}, {0},
};

struct section {
    char name[64], type[16], codec[16];
    unsigned long number, components;
    uint64_t packed_size;
    bool on_lattice;
};

struct amira {
    struct header header;
    bool is_text;
    double box[6]; /* from the first voxel's centre to the last's, along each axis */
    int depth;     /* in braces */
    struct section sections[MAX_SECTIONS];
    size_t section_count;
};

/* ---- HxByteRLE ------------------------------------------------------------------------------ */

/* A count with its high bit set leads so many bytes; any other, one byte to repeat. */
static size_t fill_runs(struct input *input) {
    size_t size = 0;
    for (int count; size + LONGEST_RUN <= INPUT_BUFFER && (count = input_byte(input->below)) > 0;) {
        size_t length = (size_t)count & LONGEST_RUN;
        if (!input_read(input->below, input->buffer + size, count > LONGEST_RUN ? length : 1))
            return 0;
        if (count <= LONGEST_RUN)
            memset(input->buffer + size, input->buffer[size], length);
        size += length;
    }
    return size;
}

static struct input *decode_runs(struct input *stored, const struct flat *flat) {
    (void)flat;
    return input_new(sizeof(struct input), fill_runs, stored);
}

/* ---- The header ----------------------------------------------------------------------------- */

static void read_section(struct amira *amira, const char *line) {
    struct section section = {.components = 1, .on_lattice = !strncmp(line, "Lattice", 7)};
    const char *mark = strrchr(line, '@');
    char inside[128], *end;
    if (amira->section_count == MAX_SECTIONS || sscanf(line, "%*[^{]{ %127[^}]", inside) != 1 ||
        sscanf(inside, "%15[a-z]", section.type) != 1)
        return;
    const char *rest = inside + strlen(section.type);
    if (*rest == '[')
        section.components = strtoul(rest + 1, NULL, 10);
    sscanf(rest + strcspn(rest, " \t"), "%63s", section.name);
    section.number = strtoul(mark + 1, &end, 10);
    if (sscanf(end, " (%15[^,)]", section.codec) == 1 && strchr(end, ','))
        section.packed_size = strtoull(strchr(end, ',') + 1, NULL, 10);
    amira->sections[amira->section_count++] = section;
}

static bool read_line(struct amira *amira, const char *line, struct problem *problem) {
    struct header *header = &amira->header;
    const char *box = strstr(line, "BoundingBox "), *kind = strstr(line, "CoordType ");
    if (!strncmp(line, "define ", 7) && strstr(line, " Lattice "))
        header->axis_count = header_scan_numbers(strstr(line, "Lattice") + 7, header->sides, 3);
    if (amira->depth == 0 && strchr(line, '@'))
        read_section(amira, line);
    if (amira->depth <= 1 && box)
        header_scan_numbers(box + strlen("BoundingBox "), amira->box, 6);
    if (amira->depth <= 1 && kind && !strstr(kind, "uniform"))
        return problem_set(problem, 422, NULL,
                           "the Amira lattice is not uniform; resample it onto one that is");
    bool quoted = false;
    for (; *line; line++) {
        quoted ^= *line == '"';
        amira->depth += quoted ? 0 : (*line == '{') - (*line == '}' && amira->depth > 0);
    }
    return true;
}

/* Leaves the line that opens the first section in `line`. */
static bool read_header(struct amira *amira, struct input *input, char line[HEADER_LINE_SIZE],
                        struct problem *problem) {
    struct header *header = &amira->header;
    input_line(input, line, HEADER_LINE_SIZE);
    amira->is_text = strstr(line, "ASCII");
    header->flat.type.big_endian = !strstr(line, "LITTLE-ENDIAN");
    while (line[0] != '@') {
        if (line[0] != '#' && !read_line(amira, line, problem))
            return false;
        if (!input_line(input, line, HEADER_LINE_SIZE))
            return input_cut_short(input);
    }
    if (header->axis_count == 0)
        return problem_set(problem, 422, NULL,
                           "the Amira file has no lattice: it is a mesh or a graph, not an image");
    header->axis_count -= header->axis_count == 3 && header->sides[2] == 1;
    for (int axis = 0; axis < header->axis_count; axis++)
        if (header->sides[axis] > 1)
            header->spacing[axis] =
                (amira->box[2 * axis + 1] - amira->box[2 * axis]) / (header->sides[axis] - 1);
    return true;
}

/* ---- The sections --------------------------------------------------------------------------- */

static const struct section *choose_section(const struct amira *amira, struct reader *reader,
                                            struct problem *problem) {
    struct datasets list = {0};
    for (size_t i = 0; i < amira->section_count; i++)
        if (amira->sections[i].on_lattice)
            datasets_add(&list, amira->sections[i].name, NULL, 0,
                         amira->sections[i].components == 1, i);
    const struct dataset *chosen = datasets_choose(&list, reader, problem);
    const struct section *section = chosen ? &amira->sections[chosen->place] : NULL;
    datasets_free(&list);
    return section;
}

/* Finds the bytes that a section takes in a binary file. */
static bool measure_section(const struct amira *amira, const struct section *section,
                            uint64_t *size, struct problem *problem) {
    struct header header = amira->header;
    *size = section->packed_size;
    if (section->codec[0])
        return *size <= IMAGE_MAX_BYTES || header_damaged(&header, "a size is absurd", problem);
    if (!section->on_lattice || section->components > UINT16_MAX)
        return header_damaged(&header, "a section of unknown size comes before the image", problem);
    header.flat.samples = (unsigned)section->components;
    if (!header_set_type(&header, types, section->type, problem))
        return false;
    *size = flat_size(&header.flat);
    return true;
}

/* Moves to the data of the wanted section, from those of the section that `line` opens. */
static bool find_section(const struct amira *amira, const struct section *wanted,
                         struct input *input, char line[HEADER_LINE_SIZE],
                         struct problem *problem) {
    for (unsigned long number; (number = strtoul(line + 1, NULL, 10)) != wanted->number;) {
        struct section passed = {0};
        for (size_t i = 0; i < amira->section_count; i++)
            passed = amira->sections[i].number == number ? amira->sections[i] : passed;
        uint64_t size = 0;
        if (!amira->is_text && !measure_section(amira, &passed, &size, problem))
            return false;
        if (size > 0)
            input_seek(input, input_offset(input) + size);
        do {
            if (!input_line(input, line, HEADER_LINE_SIZE))
                return input_cut_short(input);
        } while (line[0] != '@');
    }
    return true;
}

/* Only another section or a comment may follow the voxels. */
static bool check_end(const struct flat *flat, const struct reader *reader, struct input *input,
                      struct problem *problem) {
    char word[2];
    input_seek(input, flat->offset + flat_size(flat));
    bool ends = !input_word(input, word, sizeof word) || word[0] == '@' || word[0] == '#';
    return (ends && flat->offset + flat_size(flat) <= reader->bytes) ||
           flat_check_size(flat, reader->bytes - flat->offset, problem);
}

static bool read_file(struct amira *amira, struct reader *reader, struct input *input,
                      struct problem *problem) {
    struct header *header = &amira->header;
    struct flat *flat = &header->flat;
    char line[HEADER_LINE_SIZE];
    const struct section *section =
        read_header(amira, input, line, problem) ? choose_section(amira, reader, problem) : NULL;
    if (!section)
        return false;
    flat->samples = section->components < UINT16_MAX ? (unsigned)section->components : UINT16_MAX;
    flat->decode = amira->is_text                         ? flat_text
                   : !strcmp(section->codec, "HxZip")     ? flat_inflate
                   : !strcmp(section->codec, "HxByteRLE") ? decode_runs
                                                          : NULL;
    if (section->codec[0] && !flat->decode)
        return problem_set(problem, 422, NULL,
                           "the Amira file is packed with %s; save it with HxZip, or unpacked",
                           section->codec);
    if (!header_set_type(header, types, section->type, problem) ||
        !header_describe(header, reader, problem) ||
        !find_section(amira, section, input, line, problem))
        return false;
    flat->offset = input_offset(input);
    flat->end = section->packed_size ? flat->offset + section->packed_size : 0;
    return (flat->decode || check_end(flat, reader, input, problem)) &&
           flat_adopt(reader, flat, sizeof *flat, problem);
}

static bool open_amira(struct reader *reader, struct problem *problem) {
    struct amira amira = {.header.format = "Amira"};
    struct input *input = input_file(reader, 0, UINT64_MAX, problem);
    bool ok = input && read_file(&amira, reader, input, problem);
    input_free(input);
    return ok;
}

const struct reader_format amira_format = {"amira", open_amira, flat_read_adopted, free};
