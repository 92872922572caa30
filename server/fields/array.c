/* The names and heads of fields' files; see array.h. The TIFF head is our own because libtiff
 * seeks back over what it has written, which a download cannot. */
#include "fields/array.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <tiff.h>

#include "formats/shape.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "numbers are written as they are held");

const char *fields_quantity_name(enum fields_quantity quantity) {
    return quantity == FIELDS_FLUX ? "flux" : "potential";
}

int fields_components(const struct fields_array *array) {
    return array->quantity == FIELDS_FLUX ? array->shape.dimension : 1;
}

uint64_t fields_bytes(const struct fields_array *array) {
    return image_voxels(&array->shape) * (uint64_t)fields_components(array) * sizeof(float);
}

void fields_pad_sides(const struct image_shape *shape, uint32_t sides[3]) {
    for (int axis = 0, own = shape->dimension - 3; axis < 3; axis++, own++)
        sides[axis] = own >= 0 ? shape->sides[own] : 1;
}

bool fields_path(const char *prefix, const struct fields_array *array, enum fields_format format,
                 char path[PATH_MAX], struct problem *problem) {
    return snprintf(path, PATH_MAX, "%s-%s-%d.%s", prefix, fields_quantity_name(array->quantity),
                    array->axis, format == FIELDS_TIFF ? "tif" : "npy") < PATH_MAX ||
           problem_from_errno(problem, ENAMETOOLONG, "cannot use %s", prefix);
}

/* ---- NumPy ---------------------------------------------------------------------------------- */

static const char NPY_OPENING[] = "\x93NUMPY\1\0\x76\0{'descr': '<f4', 'fortran_order': False, "
                                  "'shape': (";

static void write_npy_head(struct buffer *out, const struct fields_array *array) {
    size_t end = out->size + FIELDS_NPY_HEAD;
    buffer_append(out, NPY_OPENING, sizeof NPY_OPENING - 1);
    for (int axis = 0; axis < array->shape.dimension; axis++)
        buffer_printf(out, "%s%u", axis ? ", " : "", array->shape.sides[axis]);
    if (array->quantity == FIELDS_FLUX)
        buffer_printf(out, ", %d", fields_components(array));
    buffer_append_text(out, ",), }");
    if (!out->failed)
        buffer_printf(out, "%*s", (int)(end - out->size), "\n");
}

bool fields_read_head(const char head[FIELDS_NPY_HEAD], struct fields_array *array) {
    char text[FIELDS_NPY_HEAD + 1] = "";
    memcpy(text, head, FIELDS_NPY_HEAD);
    const char *rest = text + sizeof NPY_OPENING - 1;
    uint64_t sides[4];
    int count = shape_scan(&rest, sides, 4) - (array->quantity == FIELDS_FLUX);
    struct problem ignored;
    return memcmp(text, NPY_OPENING, sizeof NPY_OPENING - 1) == 0 && count >= 1 && count <= 3 &&
           shape_make(sides, count, &array->shape, &ignored);
}

/* ---- TIFF: a header, a description, every page's directory, then the pages, a strip each ----- */

/* Lists of three 16-bit values are too long for a classic entry, so all pages share these. */
static const uint16_t TIFF_LISTS[] = {
    32, 32, 32, 0, SAMPLEFORMAT_IEEEFP, SAMPLEFORMAT_IEEEFP, SAMPLEFORMAT_IEEEFP, 0};
enum { TIFF_HEADER = 16, DESCRIPTION_AT = TIFF_HEADER + sizeof TIFF_LISTS, TAG_COUNT = 11 };

struct tiff_head {
    struct buffer *out;
    size_t word; /* the bytes of an offset: 4, or 8 in BigTIFF */
    uint32_t pages, rows, columns, samples;
    uint32_t description_size; /* with its NUL; 0 for none */
};

static void put(const struct tiff_head *head, uint64_t value, size_t bytes) {
    buffer_append(head->out, &value, bytes);
}

static void put_entry(const struct tiff_head *head, int tag, TIFFDataType type, uint32_t count,
                      uint64_t value) {
    put(head, (uint64_t)tag, 2);
    put(head, type, 2);
    put(head, count, head->word);
    put(head, value, head->word);
}

/* An entry with a value for each sample, from TIFF_LISTS[first] on. */
static void put_list(const struct tiff_head *head, int tag, size_t first) {
    size_t bytes = head->samples * sizeof *TIFF_LISTS;
    uint64_t value = 0;
    if (bytes <= head->word)
        memcpy(&value, &TIFF_LISTS[first], bytes);
    else
        value = TIFF_HEADER + first * sizeof *TIFF_LISTS;
    put_entry(head, tag, TIFF_SHORT, head->samples, value);
}

static size_t count_tags(const struct tiff_head *head) {
    return (size_t)TAG_COUNT + (head->samples > 1) + (head->description_size > 0);
}

static size_t count_bytes(const struct tiff_head *head) {
    return head->word == 8 ? 8 : 2;
}

/* Where a page's directory is. Where the last would be followed by another, the pages start. */
static uint64_t directory_at(const struct tiff_head *head, uint64_t page) {
    size_t size = count_bytes(head) + count_tags(head) * (4 + 2 * head->word) + head->word;
    return DESCRIPTION_AT + (head->description_size + 7) / 8 * 8 + page * size;
}

static void put_directory(const struct tiff_head *head, uint32_t page) {
    uint64_t bytes = (uint64_t)head->rows * head->columns * head->samples * sizeof(float);
    TIFFDataType offset = head->word == 8 ? TIFF_LONG8 : TIFF_LONG;
    put(head, count_tags(head), count_bytes(head));
    put_entry(head, TIFFTAG_IMAGEWIDTH, TIFF_LONG, 1, head->columns);
    put_entry(head, TIFFTAG_IMAGELENGTH, TIFF_LONG, 1, head->rows);
    put_list(head, TIFFTAG_BITSPERSAMPLE, 0);
    put_entry(head, TIFFTAG_COMPRESSION, TIFF_SHORT, 1, COMPRESSION_NONE);
    put_entry(head, TIFFTAG_PHOTOMETRIC, TIFF_SHORT, 1, PHOTOMETRIC_MINISBLACK);
    if (head->description_size > 0)
        put_entry(head, TIFFTAG_IMAGEDESCRIPTION, TIFF_ASCII, head->description_size,
                  DESCRIPTION_AT);
    put_entry(head, TIFFTAG_STRIPOFFSETS, offset, 1,
              directory_at(head, head->pages) + page * bytes);
    put_entry(head, TIFFTAG_SAMPLESPERPIXEL, TIFF_SHORT, 1, head->samples);
    put_entry(head, TIFFTAG_ROWSPERSTRIP, TIFF_LONG, 1, head->rows);
    put_entry(head, TIFFTAG_STRIPBYTECOUNTS, offset, 1, bytes);
    put_entry(head, TIFFTAG_PLANARCONFIG, TIFF_SHORT, 1, PLANARCONFIG_CONTIG);
    if (head->samples > 1)
        put_entry(head, TIFFTAG_EXTRASAMPLES, TIFF_SHORT, head->samples - 1,
                  EXTRASAMPLE_UNSPECIFIED);
    put_list(head, TIFFTAG_SAMPLEFORMAT, 4);
    put(head, page + 1 < head->pages ? directory_at(head, page + 1) : 0, head->word);
}

static void write_tiff_head(struct buffer *out, const struct fields_array *array) {
    uint32_t sides[3];
    fields_pad_sides(&array->shape, sides);
    struct tiff_head head = {out,      4,        sides[0],
                             sides[1], sides[2], .samples = (uint32_t)fields_components(array)};
    if (array->description && strlen(array->description) >= 8) /* else it would be in the entry */
        head.description_size = (uint32_t)strlen(array->description) + 1;
    if (directory_at(&head, head.pages) + fields_bytes(array) > UINT32_MAX)
        head.word = 8;

    put(&head, TIFF_LITTLEENDIAN, 2);
    put(&head, head.word == 8 ? TIFF_VERSION_BIG : TIFF_VERSION_CLASSIC, 2);
    put(&head, head.word == 8 ? 8 : directory_at(&head, 0), 4);
    put(&head, head.word == 8 ? directory_at(&head, 0) : 0, 8);
    buffer_append(out, TIFF_LISTS, sizeof TIFF_LISTS);
    if (head.description_size > 0)
        buffer_append(out, array->description, head.description_size);
    put(&head, 0, -head.description_size % 8);
    for (uint32_t page = 0; page < head.pages; page++)
        put_directory(&head, page);
}

bool fields_write_head(struct buffer *out, const struct fields_array *array,
                       enum fields_format format) {
    if (format == FIELDS_TIFF)
        write_tiff_head(out, array);
    else
        write_npy_head(out, array);
    return !out->failed;
}
