/* The .npy format, versions 1 to 3, and raw voxels. The header is a Python dictionary:
 *
 *     {'descr': '<u2', 'fortran_order': False, 'shape': (100, 200, 300), }
 *
 * It is scanned, never evaluated, and pickled arrays are refused. Safe on any thread.
 */
#include "formats/npy.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "formats/shape.h"

enum { MAGIC_SIZE = 6, MAX_AXES = 32 };

struct header {
    char descr[32];
    int fortran_order; /* -1 until it is seen, as is `axes` */
    int axes;
    uint64_t sides[MAX_AXES];
};

/* Each of these moves past what it recognises, and any space before that. */

static bool scan_word(const char **text, const char *word) {
    *text += strspn(*text, " \t\r\n");
    if (strncmp(*text, word, strlen(word)) != 0)
        return false;
    *text += strlen(word);
    return true;
}

static bool scan_string(const char **text, char *out, size_t capacity) {
    if (!scan_word(text, "'") && !scan_word(text, "\""))
        return false;
    const char *end = strchr(*text, (*text)[-1]);
    if (!end || (size_t)(end - *text) >= capacity)
        return false;
    snprintf(out, capacity, "%.*s", (int)(end - *text), *text);
    *text = end + 1;
    return true;
}

static bool scan_entry(const char **text, struct header *header) {
    char key[16];
    if (!scan_string(text, key, sizeof key) || !scan_word(text, ":"))
        return false;
    if (!strcmp(key, "descr"))
        return scan_string(text, header->descr, sizeof header->descr);
    if (!strcmp(key, "fortran_order")) {
        header->fortran_order = scan_word(text, "True");
        return header->fortran_order || scan_word(text, "False");
    }
    if (strcmp(key, "shape") != 0 || !scan_word(text, "("))
        return false;
    header->axes = shape_scan(text, header->sides, MAX_AXES);
    return scan_word(text, ")");
}

static bool scan_dictionary(const char *text, struct header *header) {
    *header = (struct header){.fortran_order = -1, .axes = -1};
    if (!scan_word(&text, "{"))
        return false;
    while (!scan_word(&text, "}")) {
        if (!scan_entry(&text, header))
            return false;
        scan_word(&text, ",");
    }
    return header->descr[0] && header->fortran_order >= 0 && header->axes >= 0;
}

bool npy_parse_header(const uint8_t *head, size_t size, struct flat *flat,
                      struct problem *problem) {
    static const char truncated[] = "the .npy file is truncated: it ends within its header";
    if (size < MAGIC_SIZE + 6)
        return problem_set(problem, 422, NULL, truncated);
    unsigned version = head[MAGIC_SIZE];
    if (version < 1 || version > 3)
        return problem_set(problem, 422, NULL, "the .npy file is of version %u, not 1 to 3",
                           version);
    size_t start = MAGIC_SIZE + (version == 1 ? 4 : 6);
    uint64_t length = 0;
    for (size_t i = start; i-- > MAGIC_SIZE + 2;)
        length = length << 8 | head[i];
    if (start + length > NPY_MAX_HEADER)
        return problem_set(problem, 422, NULL,
                           "the .npy header is damaged, or too long for a plain array of numbers");
    if (start + length > size)
        return problem_set(problem, 422, NULL, truncated);

    char text[NPY_MAX_HEADER];
    memcpy(text, head + start, (size_t)length);
    text[length] = '\0';
    struct header header;
    if (!scan_dictionary(text, &header))
        return problem_set(problem, 422, NULL,
                           "the .npy header is damaged, or is not that of a plain array of "
                           "numbers");
    *flat = (struct flat){
        .samples = 1, .fortran_order = header.fortran_order, .offset = start + length};
    if (!sample_type_parse(header.descr, &flat->type))
        return problem_set(problem, 422, NULL,
                           "the .npy file holds the type '%s'; save booleans, integers or floats",
                           header.descr);
    return shape_make(header.sides, header.axes, &flat->shape, problem);
}

bool npy_describe_raw(const char *shape, const char *type, struct flat *flat,
                      struct problem *problem) {
    *flat = (struct flat){.samples = 1};
    if (!shape)
        return problem_set(problem, 422, "shape",
                           "raw voxels need a shape as well as a type, as in 100,200,300; other "
                           "formats need neither");
    if (!sample_type_parse(type ? type : "uint8", &flat->type))
        return problem_set(problem, 422, "type",
                           "type must be bool, uint8, uint16, uint32, uint64, int8, int16, int32, "
                           "int64, float16, float32 or float64, with \"be\" after it for "
                           "big-endian; it is \"%.40s\"",
                           type);
    return shape_parse(shape, &flat->shape, problem);
}

void npy_format_header(const struct flat *flat, uint8_t header[NPY_RAW_HEADER]) {
    static const uint8_t prefix[] = {0x93, 'N', 'U', 'M', 'P', 'Y', 1, 0, NPY_RAW_HEADER - 10, 0};
    const struct image_shape *shape = &flat->shape;
    char sides[48] = "";
    for (int axis = 0; axis < shape->dimension; axis++) {
        size_t used = strlen(sides);
        snprintf(sides + used, sizeof sides - used, "%s%u%s", axis ? ", " : "", shape->sides[axis],
                 shape->dimension == 1 ? "," : "");
    }
    /* Spelt as numpy.save spells it, so that the same array has the same id either way. */
    const char *order = flat->type.bits == 8 ? "|" : flat->type.big_endian ? ">" : "<";
    memset(header, ' ', NPY_RAW_HEADER);
    memcpy(header, prefix, sizeof prefix);
    char *text = (char *)header + sizeof prefix;
    int length = snprintf(text, NPY_RAW_HEADER - sizeof prefix,
                          "{'descr': '%s%c%u', 'fortran_order': False, 'shape': (%s), }", order,
                          (char)flat->type.kind, flat->type.bits / 8, sides);
    text[length] = ' ';
    header[NPY_RAW_HEADER - 1] = '\n';
}

flat_decoder *npy_find_packing(const uint8_t *start, size_t size) {
    if (size >= 4 && !memcmp(start, "PK\x03\x04", 4))
        return flat_unzip;
    return size >= 4 && !memcmp(start, "\x1f\x8b\x08", 3) ? flat_inflate : NULL;
}

/* Raw voxels may come packed, and an upload of those is stored behind a header all the same. */
static bool adopt(struct reader *reader, struct flat *flat, struct problem *problem) {
    uint64_t size = reader->bytes - flat->offset;
    uint8_t start[4];
    if (size != flat_size(flat) && size >= sizeof start && !flat->fortran_order) {
        if (!reader_fetch(reader, flat->offset, start, sizeof start, problem))
            return false;
        flat->decode = npy_find_packing(start, sizeof start);
    }
    return (flat->decode || flat_check_size(flat, size, problem)) &&
           flat_adopt(reader, flat, sizeof *flat, problem);
}

static bool open_npy(struct reader *reader, struct problem *problem) {
    uint8_t head[NPY_MAX_HEADER];
    size_t size = reader->bytes < sizeof head ? (size_t)reader->bytes : sizeof head;
    struct flat flat = {0};
    return reader_fetch(reader, 0, head, size, problem) &&
           npy_parse_header(head, size, &flat, problem) && adopt(reader, &flat, problem);
}

static bool open_raw(struct reader *reader, struct problem *problem) {
    struct flat flat;
    return npy_describe_raw(reader->source.shape, reader->source.type, &flat, problem) &&
           adopt(reader, &flat, problem);
}

const struct reader_format npy_format = {"npy", open_npy, flat_read_adopted, free};
const struct reader_format raw_format = {"raw", open_raw, flat_read_adopted, free};
