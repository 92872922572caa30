/* The images in a zip, an .npz or a tar. Each is a file, perhaps with a data file beside it, or the
 * slices of one folder. Use a reader from one thread at a time. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "formats/datasets.h"
#include "formats/zip_files.h"

#define PICTURES "tif, tiff, png, npy, bmp, jpg, jpeg"
#define VOLUMES "h5, hdf5, hdf, dream3d, mat, nrrd, nhdr, mha, mhd, am, vtk, vti"

enum { MOST_IMAGES = 256 };

/* A file, or the slices of which it is the first. */
struct image {
    const char *name;
    struct slices_list slices;
};

struct archive_reader {
    struct zip_files files;
    struct image images[MOST_IMAGES];
    size_t image_count;
    struct reader inner; /* of the chosen image, if that is a file */
    struct slices stack; /* if it is not */
};

/* Close `inner` even if this fails. */
static bool open_file(struct reader *reader, const char *name, const char *dataset,
                      struct reader *inner, struct problem *problem) {
    struct archive_reader *archive = reader->state;
    struct reader_files *files = &archive->files.files;
    *inner = reader_within(reader);
    if (archive->files.list.count > 1)
        inner->depth = READER_MAX_DEPTH; /* as for slices */
    inner->source.path = name;
    inner->source.dataset = dataset;
    inner->source.accepted = false;
    inner->files = files;
    int descriptor = files->open(files, name, problem);
    return descriptor >= 0 && reader_take_file(inner, descriptor, problem) &&
           (reader->detector->open(inner, problem) ||
            problem_set(problem, problem->status, problem->field, "%.100s: %s", name,
                        problem->detail));
}

/* ---- Finding the images --------------------------------------------------------------------- */

static bool add_image(struct archive_reader *archive, struct image image, struct problem *problem) {
    if (archive->image_count == MOST_IMAGES) {
        slices_free(&image.slices);
        return problem_set(problem, 422, NULL, "the archive holds too many images; pack only one");
    }
    archive->images[archive->image_count++] = image;
    return true;
}

static size_t folder_length(const char *name) {
    const char *slash = strrchr(name, '/');
    return slash ? (size_t)(slash - name) + 1 : 0;
}

static bool share_a_folder(const char *a, const char *b) {
    return folder_length(a) == folder_length(b) && !strncmp(a, b, folder_length(a));
}

/* The arrays of an .npz are no slices: they have names of their own, or NumPy's "arr_0". */
static bool are_named_as_slices(const struct slices_list *list) {
    const char *first = list->files[0].name, *last = list->files[list->count - 1].name;
    size_t stem = folder_length(first) + strcspn(first + folder_length(first), "0123456789");
    return !slices_has_ending(first, "npy") ||
           (strncmp(first, "arr_", 4) != 0 && first[stem] && !strncmp(first, last, stem) &&
            isdigit((unsigned char)last[stem]));
}

static bool are_slices(struct reader *reader, const struct slices_list *list) {
    if (list->count < 2 || !are_named_as_slices(list))
        return false;
    struct reader first;
    struct problem told_if_chosen;
    bool is_volume = open_file(reader, list->files[0].name, NULL, &first, &told_if_chosen) &&
                     first.form.shape.dimension == 3;
    reader_close(&first);
    return !is_volume;
}

/* Adds the pictures of the folder that file number `first` is in, and ticks them off. */
static bool add_pictures(struct reader *reader, size_t first, bool *seen, struct problem *problem) {
    struct archive_reader *archive = reader->state;
    const struct slices_list *all = &archive->files.list;
    struct slices_list list = {0};
    bool ok = true;
    for (size_t i = first; ok && i < all->count; i++) {
        const struct slices_file *file = &all->files[i];
        if (share_a_folder(file->name, all->files[first].name) &&
            slices_has_ending(file->name, PICTURES))
            ok = seen[i] = slices_add(&list, file->name, file->position, problem);
    }
    slices_select(&list);
    if (ok && are_slices(reader, &list))
        return add_image(archive, (struct image){list.files[0].name, list}, problem);
    slices_free(&list);
    for (size_t i = first; ok && i < all->count; i++)
        if (share_a_folder(all->files[i].name, all->files[first].name) && seen[i])
            ok = add_image(archive, (struct image){.name = all->files[i].name}, problem);
    return ok;
}

static bool find_images(struct reader *reader, struct problem *problem) {
    struct archive_reader *archive = reader->state;
    const struct slices_list *all = &archive->files.list;
    bool *seen = calloc(all->count, sizeof *seen);
    if (!seen)
        return problem_no_memory(problem);
    bool ok = true;
    for (size_t i = 0; ok && i < all->count; i++) {
        const char *name = all->files[i].name;
        if (!seen[i] && slices_has_ending(name, PICTURES))
            ok = add_pictures(reader, i, seen, problem);
        else if (!seen[i] && (all->count == 1 || slices_has_ending(name, VOLUMES)))
            ok = add_image(archive, (struct image){.name = name}, problem);
    }
    free(seen);
    return ok && (archive->image_count > 0 || slices_refuse(all, "the archive", problem));
}

/* ---- Choosing one --------------------------------------------------------------------------- */

/* A file that cannot be read ranks high, so that it is not passed over in silence. But the numbers
 * and strings that an .npz keeps beside a volume are no images. */
static void list_image(struct reader *reader, size_t index, struct datasets *list) {
    const struct archive_reader *archive = reader->state;
    const struct image *image = &archive->images[index];
    char name[IMAGE_DATASET_SIZE];
    size_t length = strlen(image->name), folder = folder_length(image->name);
    bool is_array = slices_has_ending(image->name, "npy");
    if (image->slices.count)
        snprintf(name, sizeof name, "%.*s", folder ? (int)folder - 1 : 1,
                 folder ? image->name : ".");
    else
        snprintf(name, sizeof name, "%.*s", (int)length - 4 * is_array, image->name);

    uint64_t sides[3] = {0};
    int dimension = 0, rank = DATASET_TOP_RANK;
    if (!image->slices.count && archive->image_count > 1) {
        struct reader file;
        struct problem told_if_chosen;
        bool opened = open_file(reader, image->name, NULL, &file, &told_if_chosen);
        for (; opened && dimension < file.form.shape.dimension; dimension++)
            sides[dimension] = file.form.shape.sides[dimension];
        if (opened || (is_array && file.bytes > 0 && file.bytes <= READER_HEAD_SIZE))
            rank = datasets_rank(sides, dimension);
        reader_close(&file);
    }
    datasets_add(list, name, sides, dimension, rank, index);
}

/* A name that is none of the archive's is for the file that it holds, and stays in `inward`. */
static struct image *choose_image(struct reader *reader, const char **inward,
                                  struct problem *problem) {
    struct archive_reader *archive = reader->state;
    struct datasets list = {0};
    for (size_t i = 0; i < archive->image_count; i++)
        list_image(reader, i, &list);
    const struct dataset *chosen = datasets_default(&list);
    *inward = reader->source.dataset;
    if (!chosen || !*inward || archive->images[chosen->place].slices.count ||
        datasets_find(&list, *inward)) {
        chosen = datasets_choose(&list, reader, problem);
        *inward = NULL;
    }
    struct image *image = chosen ? &archive->images[chosen->place] : NULL;
    datasets_free(&list);
    return image;
}

static bool open_archive(struct reader *reader, struct problem *problem) {
    if (reader->depth == READER_MAX_DEPTH)
        return reader_refuse_depth(problem);
    struct archive_reader *archive = reader->state = calloc(1, sizeof *archive);
    if (!archive)
        return problem_no_memory(problem);
    archive->inner.descriptor = -1;
    if (!zip_files_open(&archive->files, reader, problem) || !find_images(reader, problem))
        return false;
    const char *inward;
    const struct image *image = choose_image(reader, &inward, problem);
    if (!image)
        return false;

    char dataset[IMAGE_DATASET_SIZE];
    memcpy(dataset, reader->notes.dataset, sizeof dataset);
    archive->stack = (struct slices){.files = &archive->files.files, .list = image->slices};
    if (image->slices.count ? !slices_open(&archive->stack, reader, problem)
                            : !open_file(reader, image->name, inward, &archive->inner, problem))
        return false;
    if (!image->slices.count)
        reader_adopt(reader, &archive->inner);
    if (!inward)
        memcpy(reader->notes.dataset, dataset, sizeof dataset);
    reader->took_dataset = true;
    return true;
}

static bool read_archive(struct reader *reader, struct stream *stream, struct problem *problem) {
    struct archive_reader *archive = reader->state;
    return archive->stack.list.count ? slices_read(&archive->stack, reader, stream, problem)
                                     : reader_read(&archive->inner, stream, problem);
}

static void close_archive(void *state) {
    struct archive_reader *archive = state;
    reader_close(&archive->inner);
    for (size_t i = 0; i < archive->image_count; i++)
        slices_free(&archive->images[i].slices);
    zip_files_close(&archive->files);
    free(archive);
}

const struct reader_format zip_format = {"slices", open_archive, read_archive, close_archive};
