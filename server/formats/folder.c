/* Stacks the TIFF, PNG and .npy files of a folder along axis 0, in natural order. Other files,
 * such as a scanner's log, and hidden ones are passed over. Use from one thread at a time. */
#include "formats/folder.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "formats/shape.h"

static const char digits[] = "0123456789";

struct folder {
    struct dirent **entries;
    int count;
    struct reader_form first;
    char path[PATH_MAX]; /* of the slice that is open */
};

int folder_compare_names(const char *a, const char *b) {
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

static int compare_entries(const struct dirent **a, const struct dirent **b) {
    return folder_compare_names((*a)->d_name, (*b)->d_name);
}

static int is_slice(const struct dirent *entry) {
    static const char *const endings[] = {".tif", ".tiff", ".png", ".npy"};
    const char *ending = strrchr(entry->d_name, '.');
    for (size_t i = 0; ending && i < sizeof endings / sizeof *endings; i++)
        if (!strcasecmp(ending, endings[i]))
            return entry->d_name[0] != '.';
    return false;
}

/* Says in which file a problem arose. */
static bool blame(const struct folder *folder, uint32_t index, struct problem *problem) {
    return problem_set(problem, problem->status, NULL, "%s: %s", folder->entries[index]->d_name,
                       problem->detail);
}

bool folder_open_slice(const struct reader *folder, uint32_t index, struct reader *slice,
                       struct problem *problem) {
    struct folder *state = folder->state;
    const char *name = state->entries[index]->d_name;
    *slice = (struct reader){
        .source.path = state->path, .stop = folder->stop, .is_slice = true, .descriptor = -1};
    if (snprintf(state->path, PATH_MAX, "%s/%s", folder->source.path, name) >= PATH_MAX)
        return problem_from_errno(problem, ENAMETOOLONG, "cannot open %s", name);
    if (!folder->open_slice(slice, problem))
        return blame(state, index, problem);
    if (slice->form.shape.dimension != 2)
        return problem_set(problem, 422, NULL,
                           "%s is not a slice: its shape is %s; name the file itself, or move it "
                           "out of the folder",
                           name, shape_format(&slice->form.shape).text);
    if (index == 0)
        state->first = slice->form;
    return reader_forms_agree(&state->first, state->entries[0]->d_name, &slice->form, name,
                              problem);
}

static bool open_folder(struct reader *reader, struct problem *problem) {
    const char *path = reader->source.path;
    if (reader->source.shape || reader->source.type)
        return problem_set(problem, 422, "shape",
                           "a shape and type describe one file of raw voxels, but %s is a folder",
                           path);
    struct folder *folder = reader->state = calloc(1, sizeof *folder);
    if (!folder)
        return problem_no_memory(problem);
    folder->count = scandir(path, &folder->entries, is_slice, compare_entries);
    if (folder->count < 0)
        return problem_from_errno(problem, errno, "cannot list %s", path);
    if (folder->count == 0)
        return problem_set(problem, 422, NULL,
                           "the folder %s holds no .tif, .tiff, .png or .npy slices", path);

    struct reader slice;
    bool ok = folder_open_slice(reader, 0, &slice, problem);
    reader_close(&slice);
    reader->form = folder->first;
    const uint32_t *page = folder->first.shape.sides;
    uint64_t sides[] = {(uint64_t)folder->count, page[0], page[1]};
    return ok && shape_make(sides, 3, &reader->form.shape, problem);
}

static bool read_folder(struct reader *reader, struct stream *stream, struct problem *problem) {
    const struct folder *folder = reader->state;
    uint64_t size = image_voxels(&folder->first.shape);
    bool ok = true;
    for (uint32_t index = 0; ok && index < (uint32_t)folder->count; index++) {
        stream->origin = index * size;
        if (!stream_wants(stream, 0, size))
            continue;
        struct reader slice;
        ok = folder_open_slice(reader, index, &slice, problem) &&
             (reader_read(&slice, stream, problem) || blame(folder, index, problem));
        reader_close(&slice);
    }
    return ok;
}

static void close_folder(void *state) {
    struct folder *folder = state;
    for (int i = 0; i < folder->count; i++)
        free(folder->entries[i]);
    free(folder->entries);
    free(folder);
}

const struct reader_format folder_format = {"folder", open_folder, read_folder, close_folder};
