/* VTK's XML format for image data (.vti). The XML is read only to find where each array's values
 * lie: within its element, or after the "_" of AppendedData, where the XML stops being XML.
 * Safe on any thread. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/words.h"
#include "formats/vti_data.h"
#include "formats/vtk_grid.h"
#include "formats/xml.h"

static const struct header_type types[] = {
    {"Int8", "int8"},
    {"UInt8", "uint8"},
    {"Int16", "int16"},
    {"UInt16", "uint16"},
    {"Int32", "int32"},
    {"UInt32", "uint32"},
    {"Int64", "int64"},
    {"UInt64", "uint64"},
    {"Float32", "float32"},
    {"Float64", "float64"},
    {0},
};

struct document {
    struct vtk_grid grid;
    struct vti_data data;
    struct problem *problem;
    bool failed;
    int depth, pieces;
    bool in_attributes, on_cells;
    struct vtk_array *open_array; /* one whose inline values have yet to start */
    int array_depth;
    uint64_t appended; /* where the tag of AppendedData ends, or 0 */
};

static bool read_root(struct document *document, const char **attributes) {
    const char *type = xml_attribute(attributes, "type");
    const char *compressor = xml_attribute(attributes, "compressor");
    int kind = words_index("vtkZLibDataCompressor, vtkLZ4DataCompressor, vtkLZMADataCompressor",
                           compressor);
    document->data.compressor = (enum vti_compressor)(kind + 1);
    document->data.count_type = (struct sample_type){
        SAMPLE_UNSIGNED, strcmp(xml_attribute(attributes, "header_type"), "UInt64") ? 32 : 64,
        !strcmp(xml_attribute(attributes, "byte_order"), "BigEndian")};
    if (strcmp(type, "ImageData") != 0)
        return problem_set(document->problem, 422, NULL, VTK_NO_IMAGE, type);
    return kind >= 0 || !*compressor ||
           problem_set(document->problem, 422, NULL,
                       "the VTK file is packed by %.40s; save it with ZLib", compressor);
}

static void read_extent(const char *text, double points[3]) {
    double ends[6] = {0};
    int count = header_scan_numbers(text, ends, 6);
    for (int axis = 0; axis < 3; axis++)
        points[axis] = count == 6 ? ends[2 * axis + 1] - ends[2 * axis] + 1 : 0;
}

static bool read_piece(struct document *document, const char **attributes) {
    double points[3];
    read_extent(xml_attribute(attributes, "Extent"), points);
    bool whole = document->pieces++ == 0;
    for (int axis = 0; axis < 3; axis++)
        whole = whole && points[axis] == document->grid.points[axis];
    return whole || problem_set(document->problem, 422, NULL,
                                "the VTK file holds its image in pieces, or only a piece of it; "
                                "save it as one .vti file, from one process");
}

static bool read_array(struct document *document, const char **attributes) {
    struct vtk_array array = {.on_cells = document->on_cells};
    double components = 1, offset = 0;
    header_scan_numbers(xml_attribute(attributes, "NumberOfComponents"), &components, 1);
    header_scan_numbers(xml_attribute(attributes, "offset"), &offset, 1);
    array.components =
        components >= 1 && components < UINT16_MAX ? (unsigned)components : UINT16_MAX;
    array.offset = header_is_count(offset) ? (uint64_t)offset : IMAGE_MAX_BYTES;
    snprintf(array.name, sizeof array.name, "%s", xml_attribute(attributes, "Name"));
    snprintf(array.type, sizeof array.type, "%s", xml_attribute(attributes, "type"));
    snprintf(array.format, sizeof array.format, "%s", xml_attribute(attributes, "format"));
    if (!vtk_add_array(&document->grid, &array, document->problem))
        return false;
    if (strcmp(array.format, "appended") != 0) {
        document->open_array = &document->grid.arrays[document->grid.array_count - 1];
        document->open_array->offset = IMAGE_MAX_BYTES;
        document->array_depth = document->depth;
    }
    return true;
}

static void on_start(void *parser, const char *element, const char **attributes) {
    struct document *document = XML_GetUserData(parser);
    bool ok = true;
    document->depth++;
    if (document->depth == 1) {
        ok = read_root(document, attributes);
    } else if (xml_is(element, "ImageData") && document->pieces == 0) {
        read_extent(xml_attribute(attributes, "WholeExtent"), document->grid.points);
        header_scan_numbers(xml_attribute(attributes, "Spacing"), document->grid.spacing, 3);
    } else if (xml_is(element, "Piece")) {
        ok = read_piece(document, attributes);
    } else if (xml_is(element, "PointData") || xml_is(element, "CellData")) {
        document->in_attributes = true;
        document->on_cells = xml_is(element, "CellData");
    } else if (xml_is(element, "DataArray") && document->in_attributes) {
        ok = read_array(document, attributes);
    } else if (xml_is(element, "AppendedData")) {
        document->data.is_base64 = strcmp(xml_attribute(attributes, "encoding"), "raw") != 0;
        document->appended =
            (uint64_t)(XML_GetCurrentByteIndex(parser) + XML_GetCurrentByteCount(parser));
    }
    document->failed |= !ok;
    if (!ok || document->appended)
        XML_StopParser(parser, XML_FALSE);
}

static void on_end(void *parser, const char *element) {
    struct document *document = XML_GetUserData(parser);
    if (document->depth-- == document->array_depth)
        document->open_array = NULL;
    if (xml_is(element, "PointData") || xml_is(element, "CellData"))
        document->in_attributes = false;
}

static void on_text(void *parser, const char *text, int length) {
    struct document *document = XML_GetUserData(parser);
    for (int i = 0; document->open_array && document->depth == document->array_depth && i < length;
         i++) {
        if ((unsigned char)text[i] > ' ') {
            document->open_array->offset = (uint64_t)XML_GetCurrentByteIndex(parser);
            document->open_array = NULL;
        }
    }
}

static bool parse(struct document *document, struct input *input) {
    XML_Parser parser = xml_new(document, on_start, on_end, on_text);
    if (!parser)
        return problem_no_memory(document->problem);
    bool ok = true;
    for (size_t size = 1; ok && size > 0; input->at += size) {
        size = input_waiting(input);
        ok = XML_Parse(parser, (const char *)input->buffer + input->at, (int)size, size == 0);
    }
    if (!ok && !document->failed && !document->appended)
        input_damaged(input, XML_ErrorString(XML_GetErrorCode(parser)));
    XML_ParserFree(parser);
    return !document->failed && !input_failed(input);
}

/* Turns an offset among the appended data into one in the file. */
static bool find_appended(const struct document *document, struct input *input, uint64_t *offset) {
    input_seek(input, document->appended);
    int byte = document->appended ? input_byte(input) : -1;
    while (byte >= 0 && byte <= ' ')
        byte = input_byte(input);
    *offset += input_offset(input);
    return byte == '_' || input_cut_short(input);
}

static bool read_file(struct document *document, struct reader *reader, struct input *input,
                      struct problem *problem) {
    struct header header = {.format = "VTK"};
    const struct vtk_array *array =
        parse(document, input) ? vtk_choose_array(&document->grid, &header, reader, problem) : NULL;
    if (!array)
        return false;
    bool is_appended = !strcmp(array->format, "appended");
    struct vti_data *data = &document->data;
    data->is_base64 |= !is_appended;
    header.flat.type.big_endian = data->count_type.big_endian;
    header.flat.decode = is_appended || !strcmp(array->format, "binary") ? vti_decode : flat_text;
    if (!header_set_type(&header, types, array->type, problem) ||
        !header_describe(&header, reader, problem) ||
        (is_appended && !find_appended(document, input, &header.flat.offset)))
        return false;
    data->flat = header.flat;
    return flat_adopt(reader, &data->flat, sizeof *data, problem);
}

static bool open_vti(struct reader *reader, struct problem *problem) {
    struct document *document = calloc(1, sizeof *document);
    if (!document)
        return problem_no_memory(problem);
    document->problem = problem;
    struct input *input = input_file(reader, 0, UINT64_MAX, problem);
    bool ok = input && read_file(document, reader, input, problem);
    input_free(input);
    free(document);
    return ok;
}

const struct reader_format vti_format = {"vti", open_vti, flat_read_adopted, free};
