/* Any text as a key of phases, a raw shape or type, a TIFF description and a slice's name. What is
 * accepted must survive being written out and read again. */
#include <stdlib.h>
#include <string.h>

#include "formats/npy.h"
#include "formats/slices.h"
#include "formats/tiff_note.h"
#include "formats/tiff_ome.h"
#include "media/setup.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check(bool holds) {
    if (!holds)
        abort();
}

static void try_keys(const char *first, const char *second) {
    struct image_setup setup = {0}, again = {0};
    struct problem problem;
    setup_add_key(&setup, first, 1, &problem);
    setup_add_key(&setup, second, 1, &problem);
    for (int i = 0; i < setup.key_count; i++) {
        check(setup_add_key(&again, setup_key_format(&setup.keys[i]).text, 1, &problem));
        check(again.keys[i].low == setup.keys[i].low && again.keys[i].high == setup.keys[i].high);
        check(setup.keys[i].high_excluded ||
              setup_find_key(&setup, &(struct image_notes){0}, setup.keys[i].high) == i);
    }
}

static void try_raw(const char *shape, const char *type) {
    struct flat raw, again;
    struct problem problem;
    if (!npy_describe_raw(shape, type, &raw, &problem))
        return;
    uint8_t header[NPY_RAW_HEADER];
    npy_format_header(&raw, header);
    check(npy_parse_header(header, sizeof header, &again, &problem));
    check(!memcmp(&again.shape, &raw.shape, sizeof raw.shape) && again.offset == sizeof header);
    check(again.type.kind == raw.type.kind && again.type.bits == raw.type.bits);
    check(raw.type.bits == 8 || again.type.big_endian == raw.type.big_endian);
}

static void try_description(const char *text) {
    static const struct image_shape page = {2, {4, 6}};
    struct tiff_note note;
    struct problem problem;
    for (unsigned samples = 1; samples <= 3; samples += 2)
        if (tiff_note_parse(text, &page, samples, &note, &problem) && note.pages > 1)
            check(image_voxels(&note.shape) == note.pages * image_voxels(&page));
}

static void try_ome(const char *text) {
    enum { DIRECTORIES = 8 };
    struct ome ome = {0};
    struct problem problem;
    check(ome_parse(text, &ome, &problem));
    for (size_t i = 0; i < ome.image_count; i++) {
        uint64_t *pages = NULL;
        bool found = ome_find_pages(&ome, i, DIRECTORIES, &pages, &problem);
        for (uint64_t plane = 0; found && plane < ome_planes(&ome.images[i]); plane++)
            check(pages[plane] < DIRECTORIES);
        free(pages);
    }
    ome_free(&ome);
}

/* The input is two texts, with a ';' between them. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *first = strndup((const char *)data, size);
    if (!first)
        return 0;
    char *second = first + strcspn(first, ";");
    if (*second)
        *second++ = '\0';
    try_keys(first, second);
    try_raw(first, second);
    try_description(first);
    try_ome(first);
    check((slices_compare_names(first, second) < 0) == (slices_compare_names(second, first) > 0));
    free(first);
    return 0;
}
