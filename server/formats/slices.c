/* See slices.h. */
#include "formats/slices.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/words.h"
#include "formats/shape.h"

static const char digits[] = "0123456789";

/* ---- Names ---------------------------------------------------------------------------------- */

int slices_compare_names(const char *a, const char *b) {
    const char *x = a, *y = b;
    int order = 0;
    while (!order && (*x || *y)) {
        if (isdigit((unsigned char)*x) && isdigit((unsigned char)*y)) {
            x += strspn(x, "0");
            y += strspn(y, "0");
            size_t x_length = strspn(x, digits), y_length = strspn(y, digits);
            order = x_length == y_length ? memcmp(x, y, x_length) : x_length < y_length ? -1 : 1;
            x += x_length;
            y += y_length;
        } else {
            order = tolower((unsigned char)*x++) - tolower((unsigned char)*y++);
        }
    }
    return order ? order : strcmp(a, b);
}

bool slices_is_hidden(const char *path) {
    for (const char *name = path; *name; name += strspn(name, "/")) {
        size_t length = strcspn(name, "/");
        if ((name[0] == '.' && length > 1) || !strncmp(name, "__MACOSX/", length + 1))
            return true;
        name += length;
    }
    return false;
}

bool slices_has_ending(const char *name, const char *endings) {
    const char *dot = strrchr(name, '.');
    return dot && words_index(endings, dot + 1) >= 0;
}

bool slices_path_beside(const char *path, const char *name, char beside[PATH_MAX]) {
    const char *slash = strrchr(path, '/');
    return snprintf(beside, PATH_MAX, "%.*s%s", slash ? (int)(slash - path) + 1 : 0, path, name) <
           PATH_MAX;
}

/* ---- Lists ---------------------------------------------------------------------------------- */

bool slices_add(struct slices_list *list, const char *name, size_t position,
                struct problem *problem) {
    struct slices_file *files =
        array_with_room(list->files, list->count, &list->capacity, sizeof *files);
    if (!files)
        return problem_no_memory(problem);
    list->files = files;
    char *copy = strdup(name);
    if (!copy)
        return problem_no_memory(problem);
    list->files[list->count++] = (struct slices_file){copy, position};
    return true;
}

void slices_free(struct slices_list *list) {
    for (size_t i = 0; i < list->count; i++)
        free(list->files[i].name);
    free(list->files);
    *list = (struct slices_list){0};
}

static int by_name(const void *a, const void *b) {
    return slices_compare_names(((const struct slices_file *)a)->name,
                                ((const struct slices_file *)b)->name);
}

void slices_select(struct slices_list *list) {
    static const char *const kinds[] = {"tif, tiff, png, npy", "bmp", "jpg, jpeg"};
    size_t most = 0, best = 0, kept = 0;
    for (size_t kind = 0; kind < sizeof kinds / sizeof *kinds; kind++) {
        size_t count = 0;
        for (size_t i = 0; i < list->count; i++)
            count += slices_has_ending(list->files[i].name, kinds[kind]);
        best = count > most ? kind : best;
        most = count > most ? count : most;
    }
    for (size_t i = 0; i < list->count; i++) {
        if (slices_has_ending(list->files[i].name, kinds[best]))
            list->files[kept++] = list->files[i];
        else
            free(list->files[i].name);
    }
    list->count = kept;
    if (kept > 0)
        qsort(list->files, kept, sizeof *list->files, by_name);
}

bool slices_refuse(const struct slices_list *all, const char *place, struct problem *problem) {
    for (size_t i = 0; i < all->count; i++)
        if (slices_has_ending(all->files[i].name, "dcm, dicom, ima"))
            return problem_set(problem, 415, NULL, "%s holds DICOM; " SLICES_DICOM_ADVICE, place);
    return problem_set(problem, 422, NULL,
                       "%s holds no .tif, .tiff, .png, .npy, .bmp or .jpg slices", place);
}

/* ---- Stacks --------------------------------------------------------------------------------- */

/* Says in which file a problem arose. */
static bool blame(const char *name, struct problem *problem) {
    return problem_set(problem, problem->status, NULL, "%s: %s", name, problem->detail);
}

/* Close `slice` even if this fails. */
static bool open_slice(const struct slices *stack, const struct reader *reader, const char *name,
                       struct reader *slice, struct problem *problem) {
    *slice = reader_within(reader);
    slice->is_slice = true;
    slice->depth = READER_MAX_DEPTH; /* no archive, or each could unpack to the whole limit */
    int descriptor = stack->files->open(stack->files, name, problem);
    if (descriptor < 0 || !reader_take_file(slice, descriptor, problem))
        return false;
    if (!reader->detector->open(slice, problem))
        return blame(name, problem);
    return slice->form.shape.dimension == 2 ||
           problem_set(problem, 422, NULL,
                       "%s is not a slice: its shape is %s; name the file itself, or move it out "
                       "of the folder",
                       name, shape_format(&slice->form.shape).text);
}

/* The last number in a name, or -1. */
static double number_in(const char *name) {
    const char *at = strrchr(name, '.');
    while (at > name && at[-1] != '/' && !isdigit((unsigned char)at[-1]))
        at--;
    const char *end = at;
    while (at > name && isdigit((unsigned char)at[-1]))
        at--;
    double number = at < end ? 0 : -1;
    for (; at < end; at++)
        number = 10 * number + (*at - '0');
    return number;
}

/* A slice that is missing, or a copy or preview among them, would change the volume in silence. */
static void check_numbering(const struct slices_list *list, struct image_notes *notes) {
    if (list->count < 3)
        return;
    double step = number_in(list->files[1].name) - number_in(list->files[0].name);
    for (size_t i = 2; i < list->count; i++) {
        const char *before = list->files[i - 1].name, *name = list->files[i].name;
        if (number_in(name) - number_in(before) != step) {
            snprintf(notes->doubt, sizeof notes->doubt,
                     "The slices are not evenly numbered: %.60s follows %.60s. Check that none is "
                     "missing, and that no other picture lies among them.",
                     name, before);
            return;
        }
    }
}

bool slices_open(struct slices *stack, struct reader *reader, struct problem *problem) {
    struct reader slice;
    bool ok = open_slice(stack, reader, stack->list.files[0].name, &slice, problem);
    reader->form = stack->first = slice.form;
    reader->notes = slice.notes;
    reader_close(&slice);
    check_numbering(&stack->list, &reader->notes);
    const uint32_t *page = stack->first.shape.sides;
    uint64_t sides[] = {stack->list.count, page[0], page[1]};
    return ok && shape_make(sides, 3, &reader->form.shape, problem);
}

struct turn {
    size_t position, index;
};

static int by_position(const void *a, const void *b) {
    const struct turn *x = a, *y = b;
    return (x->position > y->position) - (x->position < y->position);
}

bool slices_read(const struct slices *stack, const struct reader *reader, struct stream *stream,
                 struct problem *problem) {
    const struct slices_list *list = &stack->list;
    struct turn *turns = calloc(list->count, sizeof *turns);
    if (!turns)
        return problem_no_memory(problem);
    for (size_t i = 0; i < list->count; i++)
        turns[i] = (struct turn){list->files[i].position, i};
    qsort(turns, list->count, sizeof *turns, by_position);

    uint64_t size = image_voxels(&stack->first.shape);
    bool ok = true;
    for (size_t i = 0; ok && i < list->count; i++) {
        const char *name = list->files[turns[i].index].name;
        stream->origin = turns[i].index * size;
        if (!stream_wants(stream, 0, size))
            continue;
        struct reader slice;
        ok = open_slice(stack, reader, name, &slice, problem) &&
             reader_forms_agree(&stack->first, list->files[0].name, &slice.form, name, problem) &&
             (reader_read(&slice, stream, problem) || blame(name, problem));
        reader_close(&slice);
    }
    free(turns);
    return ok;
}
