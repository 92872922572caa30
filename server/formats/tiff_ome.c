/* See tiff_ome.h. The elements and their defaults are those of the OME-TIFF specification. */
#include "formats/tiff_ome.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "formats/calibration.h"
#include "formats/tiff_note.h"
#include "formats/xml.h"

enum { UUID_SIZE = 64 };

#define NO_PAGE UINT64_MAX
#define MICROMETRE 1e-6

struct ome_span {
    uint64_t directory, plane, count;
    bool is_elsewhere;
};

struct parse {
    struct ome *ome;
    bool out_of_memory, in_uuid, has_channel;
    char own_uuid[UUID_SIZE], uuid[UUID_SIZE];
};

static uint64_t count_of(const char **attributes, const char *name, uint64_t otherwise) {
    const char *text = xml_attribute(attributes, name);
    uint64_t count = *text ? strtoull(text, NULL, 10) : otherwise;
    return count < 2 * IMAGE_MAX_SIDE ? count : 2 * IMAGE_MAX_SIDE;
}

static bool add_image(struct parse *parse, const char **attributes) {
    struct ome *ome = parse->ome;
    struct ome_image *images =
        array_with_room(ome->images, ome->image_count, &ome->image_capacity, sizeof *images);
    if (!images)
        return false;
    ome->images = images;
    struct ome_image *image = &images[ome->image_count++];
    *image = (struct ome_image){.first_span = ome->span_count};
    snprintf(image->name, sizeof image->name, "%s", xml_attribute(attributes, "Name"));
    parse->has_channel = false;
    return true;
}

static void read_pixels(struct ome_image *image, const char **attributes) {
    char name[32];
    for (int axis = 0; axis < OME_AXES; axis++) {
        snprintf(name, sizeof name, "Size%c", "XYZCT"[axis]);
        image->sizes[axis] = count_of(attributes, name, 1);
    }
    double first_unit = 0;
    for (int axis = 0; axis < 3; axis++) {
        snprintf(name, sizeof name, "PhysicalSize%cUnit", "XYZ"[axis]);
        const char *unit_name = xml_attribute(attributes, name);
        double unit = *unit_name ? calibration_unit(unit_name) : MICROMETRE;
        first_unit = axis == 0 ? unit : first_unit;
        snprintf(name, sizeof name, "PhysicalSize%c", "XYZ"[axis]);
        image->spacing[axis] =
            calibration_convert(strtod(xml_attribute(attributes, name), NULL), unit, first_unit);
    }
}

/* Only one of Z, C and T may be longer than 1, so a plane's number is the sum of its indices. */
static bool add_span(struct ome *ome, struct ome_image *image, const char **attributes) {
    struct ome_span *spans =
        array_with_room(ome->spans, ome->span_count, &ome->span_capacity, sizeof *spans);
    if (!spans)
        return false;
    ome->spans = spans;
    bool is_placed = *xml_attribute(attributes, "IFD");
    spans[ome->span_count++] = (struct ome_span){
        .directory = count_of(attributes, "IFD", 0),
        .plane = count_of(attributes, "FirstZ", 0) + count_of(attributes, "FirstC", 0) +
                 count_of(attributes, "FirstT", 0),
        .count = count_of(attributes, "PlaneCount",
                          count_of(attributes, "NumPlanes", is_placed ? 1 : UINT64_MAX))};
    image->span_count++;
    return true;
}

static void on_start(void *parser, const char *element, const char **attributes) {
    struct parse *parse = XML_GetUserData(parser);
    struct ome *ome = parse->ome;
    struct ome_image *image = ome->image_count ? &ome->images[ome->image_count - 1] : NULL;
    if (xml_is(element, "OME")) {
        snprintf(parse->own_uuid, UUID_SIZE, "%s", xml_attribute(attributes, "UUID"));
    } else if (xml_is(element, "Image")) {
        parse->out_of_memory |= !add_image(parse, attributes);
    } else if (image && xml_is(element, "Pixels")) {
        read_pixels(image, attributes);
    } else if (image && xml_is(element, "Channel") && !parse->has_channel) {
        uint64_t samples = count_of(attributes, "SamplesPerPixel", 1);
        image->sizes[OME_C] /= samples > 0 && samples <= image->sizes[OME_C] ? samples : 1;
        parse->has_channel = true;
    } else if (image && xml_is(element, "TiffData")) {
        parse->out_of_memory |= !add_span(ome, image, attributes);
    }
    parse->in_uuid = xml_is(element, "UUID") && ome->span_count > 0;
    parse->uuid[0] = '\0';
}

static void on_text(void *parser, const char *text, int length) {
    struct parse *parse = XML_GetUserData(parser);
    size_t used = strlen(parse->uuid);
    for (int i = 0; parse->in_uuid && i < length && used + 1 < UUID_SIZE; i++)
        if ((unsigned char)text[i] > ' ')
            parse->uuid[used++] = text[i];
    parse->uuid[used] = '\0';
}

/* A file that does not say which it is must be the first that it names, or lack some planes. */
static void on_end(void *parser, const char *element) {
    struct parse *parse = XML_GetUserData(parser);
    (void)element;
    if (!parse->in_uuid)
        return;
    if (!parse->own_uuid[0])
        memcpy(parse->own_uuid, parse->uuid, UUID_SIZE);
    parse->ome->spans[parse->ome->span_count - 1].is_elsewhere =
        strcmp(parse->uuid, parse->own_uuid);
    parse->in_uuid = false;
}

bool ome_parse(const char *text, struct ome *ome, struct problem *problem) {
    struct parse parse = {.ome = ome};
    XML_Parser parser = xml_new(&parse, on_start, on_end, on_text);
    if (!parser)
        return problem_no_memory(problem);
    ome->is_sound = XML_Parse(parser, text, (int)strnlen(text, READER_MAX_BLOCK), true);
    XML_ParserFree(parser);
    return !parse.out_of_memory || problem_no_memory(problem);
}

bool ome_check(const struct ome *ome, struct problem *problem) {
    return (ome->is_sound && ome->image_count > 0) ||
           problem_set(problem, 422, "dataset",
                       "the OME-TIFF's description is %s, so it may be only a part of its image; "
                       "to stack its pages regardless, give the dataset \"all\"",
                       ome->is_sound ? "in another file" : "damaged");
}

void ome_free(struct ome *ome) {
    free(ome->spans);
    free(ome->images);
    *ome = (struct ome){0};
}

uint64_t ome_planes(const struct ome_image *image) {
    return image->sizes[OME_Z] * image->sizes[OME_C] * image->sizes[OME_T];
}

static void place_span(const struct ome_span *span, size_t directories, uint64_t *pages,
                       uint64_t planes) {
    for (uint64_t i = 0; !span->is_elsewhere && i < span->count && span->plane + i < planes &&
                         span->directory + i < directories;
         i++)
        pages[span->plane + i] = span->directory + i;
}

bool ome_find_pages(const struct ome *ome, size_t index, size_t directories, uint64_t **pages,
                    struct problem *problem) {
    const struct ome_image *image = &ome->images[index];
    if (!tiff_note_check_one_stack(image->sizes[OME_C], image->sizes[OME_Z], image->sizes[OME_T],
                                   false, problem))
        return false;
    uint64_t planes = ome_planes(image), held = 0;
    *pages = malloc((planes + 1) * sizeof **pages);
    if (!*pages)
        return problem_no_memory(problem);
    memset(*pages, 0xff, planes * sizeof **pages);

    struct ome_span in_turn = {.count = planes};
    for (size_t i = 0; i < index; i++)
        in_turn.directory += ome_planes(&ome->images[i]) & UINT32_MAX;
    if (image->span_count == 0)
        place_span(&in_turn, directories, *pages, planes);
    for (size_t i = 0; i < image->span_count; i++)
        place_span(&ome->spans[image->first_span + i], directories, *pages, planes);
    for (uint64_t plane = 0; plane < planes; plane++)
        held += (*pages)[plane] != NO_PAGE;
    return (held == planes && planes > 0) ||
           problem_set(problem, 422, NULL,
                       "the OME-TIFF holds %" PRIu64 " of its %" PRIu64 " slices: it is truncated, "
                       "or one file of a set; join a set with: python3 -c \"import tifffile as t; "
                       "t.imwrite('scan.tif', t.imread('first.ome.tif'))\"",
                       held, planes);
}
