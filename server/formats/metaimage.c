/* MetaImage (.mha, .mhd), from ITK's MetaIO: lines of "Key = value", of which the last says where
 * the voxels are. Safe on any thread. */
#include <stdlib.h>
#include <string.h>

#include "base/words.h"
#include "formats/header.h"

/* MET_LONG has 32 bits on every machine. */
static const struct header_type types[] = {
    {"MET_CHAR, MET_CHAR_ARRAY", "int8"},
    {"MET_UCHAR, MET_UCHAR_ARRAY", "uint8"},
    {"MET_SHORT", "int16"},
    {"MET_USHORT", "uint16"},
    {"MET_INT, MET_LONG", "int32"},
    {"MET_UINT, MET_ULONG", "uint32"},
    {"MET_LONG_LONG", "int64"},
    {"MET_ULONG_LONG", "uint64"},
    {"MET_FLOAT", "float32"},
    {"MET_DOUBLE", "float64"},
    {0},
};

struct metaimage {
    struct header header;
    double dimension, channels;
    double header_size; /* where the voxels start; -1 if they end the file */
    bool has_spacing, is_text, is_compressed;
};

static bool is_true(const char *value) {
    return *value && strchr("Tt1", *value);
}

static bool read_field(struct metaimage *meta, const char *key, const char *value,
                       struct problem *problem) {
    struct header *header = &meta->header;
    if (words_index("ElementType", key) >= 0)
        return header_set_type(header, types, value, problem);
    if (words_index("NDims", key) >= 0)
        header_scan_numbers(value, &meta->dimension, 1);
    else if (words_index("DimSize", key) >= 0)
        header->axis_count = header_scan_numbers(value, header->sides, HEADER_MAX_AXES);
    else if (words_index("ElementSpacing", key) >= 0)
        meta->has_spacing = header_scan_numbers(value, header->spacing, HEADER_MAX_AXES);
    else if (words_index("ElementSize", key) >= 0 && !meta->has_spacing)
        header_scan_numbers(value, header->spacing, HEADER_MAX_AXES);
    else if (words_index("ElementNumberOfChannels", key) >= 0)
        header_scan_numbers(value, &meta->channels, 1);
    else if (words_index("HeaderSize", key) >= 0)
        header_scan_numbers(value, &meta->header_size, 1);
    else if (words_index("BinaryDataByteOrderMSB, ElementByteOrderMSB", key) >= 0)
        header->flat.type.big_endian = is_true(value);
    else if (words_index("BinaryData", key) >= 0)
        meta->is_text = !is_true(value);
    else if (words_index("CompressedData", key) >= 0)
        meta->is_compressed = is_true(value);
    return true;
}

/* Returns the value of ElementDataFile, which lies in `line`; or NULL. */
static const char *read_fields(struct metaimage *meta, struct input *input,
                               char line[HEADER_LINE_SIZE], struct problem *problem) {
    while (input_line(input, line, HEADER_LINE_SIZE)) {
        char *value = line + strcspn(line, " \t=:");
        size_t gap = strspn(value, " \t=:");
        *value = '\0';
        value += gap;
        if (words_index("ElementDataFile", line) >= 0)
            return value;
        if (!read_field(meta, line, value, problem))
            return NULL;
    }
    if (!input_failed(input))
        header_damaged(&meta->header, "it has no ElementDataFile", problem);
    return NULL;
}

static bool settle(struct metaimage *meta, struct reader *reader, struct problem *problem) {
    struct header *header = &meta->header;
    struct flat *flat = &header->flat;
    flat->decode = meta->is_compressed ? flat_inflate : meta->is_text ? flat_text : NULL;
    if (meta->dimension != header->axis_count)
        return header_damaged(header, "DimSize does not have NDims numbers", problem);
    if (!(meta->channels >= 1 && meta->channels <= UINT16_MAX) ||
        !(header_is_count(meta->header_size) || meta->header_size == -1))
        return header_damaged(header, "its channels or HeaderSize make no sense", problem);
    flat->samples = (unsigned)meta->channels;
    if (!header_describe(header, reader, problem))
        return false;
    if (meta->header_size > 0)
        flat->offset = (uint64_t)meta->header_size;
    if (meta->header_size < 0 && !flat->decode && reader->bytes >= flat->offset + flat_size(flat))
        flat->offset = reader->bytes - flat_size(flat);
    return header_check_rest(header, reader, problem) &&
           flat_adopt(reader, flat, sizeof *flat, problem);
}

static bool open_metaimage(struct reader *reader, struct problem *problem) {
    struct metaimage meta = {.header.format = "MetaImage", .channels = 1};
    char line[HEADER_LINE_SIZE];
    struct input *input = input_file(reader, 0, UINT64_MAX, problem);
    const char *data_file = input ? read_fields(&meta, input, line, problem) : NULL;
    bool is_local = data_file && words_index("LOCAL", data_file) >= 0;
    meta.header.flat.offset = is_local ? input_offset(input) : 0;
    input_free(input);
    return data_file && (is_local || header_open_data(reader, data_file, problem)) &&
           settle(&meta, reader, problem);
}

const struct reader_format metaimage_format = {"metaimage", open_metaimage, flat_read_adopted,
                                               free};
