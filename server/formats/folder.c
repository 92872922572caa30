/* See folder.h. */
#include "formats/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

struct folder {
    struct reader_files files;
    const char *path;
    struct slices stack;
};

bool folder_list_slices(const char *path, struct slices_list *list, struct problem *problem) {
    DIR *folder = opendir(path);
    if (!folder)
        return problem_from_errno(problem, errno, "cannot list %s", path);
    bool ok = true;
    for (const struct dirent *entry; ok && (entry = readdir(folder));)
        ok = entry->d_name[0] == '.' || slices_add(list, entry->d_name, 0, problem);
    closedir(folder);
    if (!ok)
        return false;
    struct problem if_none;
    slices_refuse(list, path, &if_none);
    slices_select(list);
    for (size_t i = 0; i < list->count; i++)
        list->files[i].position = i;
    if (list->count == 0)
        *problem = if_none;
    return list->count > 0;
}

int folder_open_file(struct reader_files *files, const char *path, struct problem *problem) {
    (void)files;
    struct stat status;
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0 && errno == ENOENT)
        problem_set(problem, 422, NULL, "the image needs the file %s, which is missing", path);
    else if (descriptor < 0 || fstat(descriptor, &status) != 0)
        problem_from_errno(problem, errno, "cannot open %s", path);
    else if (!S_ISREG(status.st_mode))
        problem_set(problem, 422, NULL, "%s is not a regular file", path);
    else
        return descriptor;
    if (descriptor >= 0)
        close(descriptor);
    return -1;
}

static int open_member(struct reader_files *files, const char *name, struct problem *problem) {
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s/%s", ((struct folder *)files)->path, name) < PATH_MAX)
        return folder_open_file(files, path, problem);
    problem_from_errno(problem, ENAMETOOLONG, "cannot open %s", name);
    return -1;
}

static bool open_folder(struct reader *reader, struct problem *problem) {
    const char *path = reader->source.path;
    if (reader->source.shape || reader->source.type)
        return problem_set(problem, 422, "shape",
                           "a shape and type describe one file of raw voxels, but %s is a folder",
                           path);
    struct folder *folder = reader->state = malloc(sizeof *folder);
    if (!folder)
        return problem_no_memory(problem);
    *folder = (struct folder){{open_member}, path, {.files = &folder->files}};
    return folder_list_slices(path, &folder->stack.list, problem) &&
           slices_open(&folder->stack, reader, problem);
}

static bool read_folder(struct reader *reader, struct stream *stream, struct problem *problem) {
    return slices_read(&((struct folder *)reader->state)->stack, reader, stream, problem);
}

static void close_folder(void *state) {
    slices_free(&((struct folder *)state)->stack.list);
    free(state);
}

const struct reader_format folder_format = {"folder", open_folder, read_folder, close_folder};
