/* See zip_files.h. */
#include "formats/zip_files.h"

#include <archive.h>
#include <archive_entry.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "formats/scratch.h"

enum { BUFFER = 1 << 16, MOST_FILES = 100000 };

static bool damaged(const struct zip_files *files, struct problem *problem) {
    const char *reason = archive_error_string(files->archive);
    return problem_set(problem, 422, NULL,
                       "the archive is truncated or damaged, or cannot be unpacked here: %s",
                       reason ? reason : "it ends early");
}

/* Only a zip's own directory, at its end, shows that none of its files is missing. */
static bool rewind_archive(struct zip_files *files, struct problem *problem) {
    archive_read_free(files->archive);
    files->next = 0;
    files->archive = archive_read_new();
    if (!files->archive)
        return problem_no_memory(problem);
    archive_read_support_format_zip_seekable(files->archive);
    archive_read_support_format_tar(files->archive);
    lseek(files->reader->descriptor, 0, SEEK_SET);
    return archive_read_open_fd(files->archive, files->reader->descriptor, BUFFER) == ARCHIVE_OK ||
           damaged(files, problem);
}

/* libarchive drops a name that the locale cannot spell. `entry` gets NULL at the end. */
static bool next_header(struct zip_files *files, struct archive_entry **entry, const char **name,
                        struct problem *problem) {
    locale_t usual = uselocale(files->locale);
    int code = archive_read_next_header(files->archive, entry);
    bool found = code == ARCHIVE_OK || code == ARCHIVE_WARN;
    *entry = found ? *entry : NULL;
    *name = found ? archive_entry_pathname(*entry) : NULL;
    uselocale(usual);
    files->next++;
    return (*name || code == ARCHIVE_EOF || damaged(files, problem)) &&
           stream_may_continue(files->reader->stop, problem);
}

/* A size that was understated to pass the limit is found out at once. */
static bool copy_out(struct zip_files *files, uint64_t size, int descriptor,
                     struct problem *problem) {
    uint8_t buffer[BUFFER];
    for (la_ssize_t part; (part = archive_read_data(files->archive, buffer, sizeof buffer)) != 0;) {
        if (part < 0)
            return damaged(files, problem);
        if ((uint64_t)part > size)
            return problem_set(problem, 422, NULL,
                               "the archive is damaged: a file is longer than it declares");
        size -= (uint64_t)part;
        if (!stream_may_continue(files->reader->stop, problem) ||
            !scratch_append(descriptor, buffer, (size_t)part, problem))
            return false;
    }
    return size == 0 || damaged(files, problem);
}

static int by_name(const void *a, const void *b) {
    return strcmp(((const struct slices_file *)a)->name, ((const struct slices_file *)b)->name);
}

static struct archive_entry *find_entry(struct zip_files *files, const char *name,
                                        struct problem *problem) {
    const struct slices_file *file =
        bsearch(&(struct slices_file){(char *)name, 0}, files->list.files, files->list.count,
                sizeof *file, by_name);
    if (!file) {
        problem_set(problem, 422, NULL, "the image needs the file %s, which the archive lacks",
                    name);
        return NULL;
    }
    if (file->position < files->next && !rewind_archive(files, problem))
        return NULL;
    struct archive_entry *entry = NULL;
    while (files->next <= file->position)
        if (!next_header(files, &entry, &name, problem) || (!entry && !damaged(files, problem)))
            return NULL;
    return entry;
}

static int open_member(struct reader_files *interface, const char *name, struct problem *problem) {
    struct zip_files *files = (struct zip_files *)interface;
    struct archive_entry *entry = find_entry(files, name, problem);
    uint64_t size = entry ? (uint64_t)archive_entry_size(entry) : 0;
    int descriptor = entry ? scratch_new(files->reader, size, problem) : -1;
    if (descriptor < 0 || copy_out(files, size, descriptor, problem))
        return descriptor;
    close(descriptor);
    return -1;
}

static bool list_files(struct zip_files *files, struct problem *problem) {
    uint64_t room = scratch_limit(files->reader);
    struct archive_entry *entry;
    const char *name;
    while (next_header(files, &entry, &name, problem)) {
        if (!entry)
            return true;
        uint64_t size = (uint64_t)archive_entry_size(entry);
        if (size > room)
            return scratch_refuse(files->reader, problem);
        if (files->next > MOST_FILES)
            return problem_set(problem, 413, NULL, "the archive has over the limit of %d files",
                               MOST_FILES);
        room -= size;
        if (archive_entry_filetype(entry) == AE_IFREG && !slices_is_hidden(name) &&
            !slices_add(&files->list, name, files->next - 1, problem))
            return false;
    }
    return false;
}

bool zip_files_open(struct zip_files *files, const struct reader *reader, struct problem *problem) {
    *files = (struct zip_files){.files = {open_member},
                                .reader = reader,
                                .locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0)};
    struct slices_list *list = &files->list;
    if (!rewind_archive(files, problem) || !list_files(files, problem))
        return false;
    if (list->count == 0)
        return problem_set(problem, 422, NULL, "the archive is empty");
    qsort(list->files, list->count, sizeof *list->files, by_name);
    for (size_t i = 1; i < list->count; i++)
        if (by_name(&list->files[i - 1], &list->files[i]) == 0)
            return problem_set(problem, 422, NULL, "the archive holds %s twice; make it afresh",
                               list->files[i].name);
    return true;
}

void zip_files_close(struct zip_files *files) {
    archive_read_free(files->archive);
    slices_free(&files->list);
    if (files->locale)
        freelocale(files->locale);
}
