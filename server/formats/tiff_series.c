/* A reader that stops at the first directory it dislikes returns half a stack in silence, and one
 * that takes them all may join two. Here the chain is followed to its end, and cut into series
 * where the descriptions say. */
#include "formats/tiff_series.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "formats/datasets.h"
#include "formats/tiff_note.h"
#include "formats/tiff_ome.h"

#define ALL_PAGES "all"

enum { MOST_DIRECTORIES = 2 * IMAGE_MAX_SIDE };

struct directory {
    uint64_t offset;
    uint32_t rows, columns, kind;
    uint64_t declared; /* the pages that its description claims for a series that starts here */
    bool stands_alone; /* tifffile has given that whole series this one directory */
    bool is_page;      /* and no thumbnail or mask */
};

struct chain {
    struct directory *directories;
    size_t count, capacity, pages;
    bool is_ome;
    struct ome ome;
};

/* ---- The chain ------------------------------------------------------------------------------ */

/* libtiff takes a directory whose link to the next has been cut off for the last one. */
static bool check_last_link(const struct reader *reader, TIFF *tiff, struct problem *problem) {
    bool big = TIFFIsBigTIFF(tiff);
    struct sample_type count_type = {SAMPLE_UNSIGNED, big ? 64 : 16, TIFFIsBigEndian(tiff)};
    uint64_t offset = TIFFCurrentDirOffset(tiff);
    uint8_t bytes[8];
    double entries = 0;
    if (!reader_fetch(reader, offset, bytes, count_type.bits / 8, problem))
        return false;
    sample_decode(count_type, (struct sample_span){bytes, 0, 1, 1}, &entries);
    offset += count_type.bits / 8 + (uint64_t)entries * (big ? 20 : 12);
    return reader_fetch(reader, offset, bytes, big ? 8 : 4, problem);
}

static struct directory describe(const struct tiff_file *file) {
    struct directory directory = {.offset = TIFFCurrentDirOffset(file->tiff)};
    uint16_t samples = 1;
    TIFFGetField(file->tiff, TIFFTAG_SUBFILETYPE, &directory.kind);
    TIFFGetField(file->tiff, TIFFTAG_IMAGELENGTH, &directory.rows);
    TIFFGetField(file->tiff, TIFFTAG_IMAGEWIDTH, &directory.columns);
    TIFFGetField(file->tiff, TIFFTAG_SAMPLESPERPIXEL, &samples);
    struct image_shape page;
    struct tiff_note note;
    struct problem told_if_chosen;
    const char *text = tiff_page_description(file);
    if (shape_make((const uint64_t[]){directory.rows, directory.columns}, 2, &page,
                   &told_if_chosen) &&
        tiff_note_parse(text, &page, samples, &note, &told_if_chosen))
        directory.declared = note.pages;
    directory.stands_alone = strstr(text, "\"truncated\": true");
    return directory;
}

static bool follow(struct tiff_file *file, const struct reader *reader, struct chain *chain,
                   struct problem *problem) {
    for (;;) {
        if (chain->count == MOST_DIRECTORIES)
            return problem_set(problem, 413, NULL, "the TIFF has over the limit of %d pages",
                               IMAGE_MAX_SIDE);
        struct directory *grown =
            array_with_room(chain->directories, chain->count, &chain->capacity, sizeof *grown);
        if (!grown)
            return problem_no_memory(problem);
        chain->directories = grown;
        chain->directories[chain->count++] = describe(file);
        if (TIFFLastDirectory(file->tiff))
            return check_last_link(reader, file->tiff, problem);
        if (!stream_may_continue(reader->stop, problem))
            return false;
        file->complaint[0] = '\0';
        if (!TIFFReadDirectory(file->tiff))
            return tiff_page_broken(file, chain->count, problem);
    }
}

/* Some writers mark every page as reduced, and some do not mark the thumbnail at either end. */
static void mark_pages(struct chain *chain) {
    struct directory widest = {0};
    for (size_t i = 0; i < chain->count; i++)
        widest = chain->directories[i].columns > widest.columns ? chain->directories[i] : widest;
    for (size_t i = 0; i < chain->count; i++) {
        struct directory *directory = &chain->directories[i];
        const struct directory *neighbour = directory + (i == 0 && chain->count > 1) - (i > 0);
        bool is_small = (i == 0 || i + 1 == chain->count) && directory->declared <= 1 &&
                        directory->columns <= neighbour->columns / 2 &&
                        directory->rows <= neighbour->rows / 2;
        bool is_reduced =
            directory->kind & FILETYPE_REDUCEDIMAGE && directory->columns < widest.columns;
        directory->is_page =
            !(directory->kind & FILETYPE_MASK && i > 0) && !is_reduced && !is_small;
        chain->pages += directory->is_page;
    }
}

/* ---- Series --------------------------------------------------------------------------------- */

/* Takes `count` pages from directory number `first` on. */
static bool take_pages(const struct chain *chain, size_t first, size_t count,
                       struct tiff_series *series, struct problem *problem) {
    free(series->offsets);
    *series = (struct tiff_series){.offsets = calloc(count + 1, sizeof *series->offsets)};
    if (!series->offsets)
        return problem_no_memory(problem);
    for (size_t i = first; series->count < count; i++)
        if (chain->directories[i].is_page)
            series->offsets[series->count++] = chain->directories[i].offset;
    return count > 0 || problem_set(problem, 422, NULL, "the TIFF holds only thumbnails and masks");
}

/* The pages of the series that starts at directory `first`; `next` gets where the next may start.
 * Pages that declare none but themselves go together, as they do when saved one by one. */
static size_t measure_series(const struct chain *chain, size_t first, size_t *next) {
    const struct directory *head = &chain->directories[first];
    uint64_t declared = head->stands_alone ? 1 : head->declared > 1 ? head->declared : 0;
    size_t pages = 1;
    for (*next = first + 1; *next < chain->count && pages != declared; ++*next) {
        const struct directory *directory = &chain->directories[*next];
        if (directory->is_page && !declared && directory->declared > 1)
            break;
        pages += directory->is_page;
    }
    return pages;
}

static void list_series(const struct chain *chain, struct datasets *list) {
    for (size_t first = 0, next = 1; first < chain->count; first = next++) {
        const struct directory *head = &chain->directories[first];
        if (!head->is_page)
            continue;
        uint64_t sides[] = {measure_series(chain, first, &next), head->rows, head->columns};
        char name[32];
        snprintf(name, sizeof name, "%zu", list->count);
        datasets_add(list, name, sides, 3, 0, first);
    }
}

static void list_images(const struct chain *chain, struct datasets *list) {
    for (size_t i = 0; i < chain->ome.image_count; i++) {
        const struct ome_image *image = &chain->ome.images[i];
        uint64_t sides[] = {ome_planes(image), image->sizes[OME_Y], image->sizes[OME_X]};
        char number[32];
        snprintf(number, sizeof number, "%zu", i);
        datasets_add(list, image->name[0] ? image->name : number, sides, 3, 0, i);
    }
}

static bool take_image(const struct chain *chain, size_t index, struct tiff_series *series,
                       struct problem *problem) {
    const struct ome_image *image = &chain->ome.images[index];
    uint64_t declared = 0;
    for (size_t i = 0; i < chain->ome.image_count; i++)
        declared += ome_planes(&chain->ome.images[i]);
    if (declared < chain->pages)
        return problem_set(problem, 422, "dataset",
                           "the OME-TIFF declares %" PRIu64 " pages, but holds %zu; to stack them "
                           "regardless, give the dataset \"" ALL_PAGES "\"",
                           declared, chain->pages);
    if (!ome_find_pages(&chain->ome, index, chain->count, &series->offsets, problem))
        return false;
    series->count = (size_t)ome_planes(image);
    for (size_t i = 0; i < series->count; i++)
        series->offsets[i] = chain->directories[series->offsets[i]].offset;
    return true;
}

/* A name that is no series' is left for tiff.c, if the file has only one page. */
static bool choose(const struct chain *chain, struct reader *reader, struct tiff_series *series,
                   size_t *image, struct problem *problem) {
    if (chain->is_ome && !ome_check(&chain->ome, problem))
        return false;
    if (!chain->is_ome && chain->pages <= 1)
        return take_pages(chain, 0, chain->pages, series, problem);
    struct datasets list = {0};
    (chain->is_ome ? list_images : list_series)(chain, &list);
    if (list.count > 1)
        datasets_add(&list, ALL_PAGES, NULL, 0, 0, SIZE_MAX);
    const struct dataset *chosen = datasets_choose(&list, reader, problem);
    size_t place = chosen ? chosen->place : 0, next;
    datasets_free(&list);
    if (!chosen || place == SIZE_MAX)
        return chosen && take_pages(chain, 0, chain->pages, series, problem);
    *image = place;
    return chain->is_ome
               ? take_image(chain, place, series, problem)
               : take_pages(chain, place, measure_series(chain, place, &next), series, problem);
}

static bool find(const struct chain *chain, struct reader *reader, struct tiff_series *series,
                 struct problem *problem) {
    const char *wanted = reader->source.dataset;
    bool wants_all = wanted && !strcmp(wanted, ALL_PAGES);
    size_t image = 0;
    if (wants_all) {
        reader->took_dataset = true;
        memcpy(reader->notes.dataset, ALL_PAGES, sizeof ALL_PAGES);
    } else if (!reader->is_slice && !choose(chain, reader, series, &image, problem)) {
        if (wanted || !reader->source.accepted || problem->status != 422)
            return false;
        wants_all = true;
        snprintf(reader->notes.doubt, sizeof reader->notes.doubt,
                 "All the pages of the TIFF were read as one stack, as when it was first taken in, "
                 "but it holds several images or only part of one. Upload it again to see which.");
    }
    if ((wants_all || reader->is_slice) && !take_pages(chain, 0, chain->pages, series, problem))
        return false;
    if (image < chain->ome.image_count)
        memcpy(series->spacing, chain->ome.images[image].spacing, sizeof series->spacing);
    return true;
}

bool tiff_series_find(struct tiff_file *file, struct reader *reader, struct tiff_series *series,
                      struct problem *problem) {
    struct chain chain = {0};
    const char *text = tiff_page_description(file);
    chain.is_ome = strstr(text, "<OME") || strstr(text, ":OME ");
    bool ok = (!chain.is_ome || ome_parse(text, &chain.ome, problem)) &&
              follow(file, reader, &chain, problem);
    if (ok)
        mark_pages(&chain);
    ok = ok && find(&chain, reader, series, problem);
    ome_free(&chain.ome);
    free(chain.directories);
    return ok;
}
