/* A job's folder on shared storage; see folder.h. */
#include "slurm/folder.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <uv.h>

#include "base/file.h"
#include "base/json.h"
#include "base/utf8.h"

#define ARRAY_SUFFIX ".array"
#define ARRAY_MAX_BYTES ((size_t)1 << 20)
#define PART_NAME "%" PRIu64 "-%" PRIu64 ".part"
#define LOG_NAME "%s-%u.log"

/* Nothing is ever pasted into the script: the command comes as its arguments. */
static const char script[] = "#!/bin/sh\nexec \"$@\"\n";

__attribute__((format(printf, 2, 3))) static struct folder_path path_in(const char *folder,
                                                                        const char *format, ...) {
    struct folder_path path;
    size_t length =
        (size_t)snprintf(path.text, sizeof path.text, "%.*s/", FOLDER_MAX_PATH - 1, folder);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(path.text + length, sizeof path.text - length, format, arguments);
    va_end(arguments);
    return path;
}

static bool copy_image(const char *folder, const char *image, struct problem *problem) {
    struct folder_path copy = path_in(folder, FOLDER_IMAGE);
    struct folder_path draft = path_in(folder, FOLDER_IMAGE ".new");
    if (access(copy.text, R_OK) == 0)
        return true;
    uv_fs_t request;
    int error = uv_fs_copyfile(NULL, &request, image, draft.text, UV_FS_COPYFILE_FICLONE, NULL);
    uv_fs_req_cleanup(&request);
    if (error < 0)
        return problem_from_errno(problem, -error, "cannot copy the image to %s", folder);
    return file_rename_durably(draft.text, copy.text, problem);
}

bool folder_prepare(const char *folder, const char *spec, const char *image,
                    struct problem *problem) {
    return file_make_folders(folder, 0750, problem) &&
           file_write_atomic(path_in(folder, FOLDER_SPEC).text, spec, strlen(spec), 0666,
                             problem) &&
           file_write_atomic(path_in(folder, FOLDER_SCRIPT).text, script, strlen(script), 0666,
                             problem) &&
           (!image || copy_image(folder, image, problem));
}

bool folder_list(const char *folder, folder_visitor visit, void *context, struct problem *problem) {
    DIR *listing = opendir(folder);
    if (!listing)
        return problem_from_errno(problem, errno, "cannot list %s", folder);
    bool listed = true;
    while (listed) {
        errno = 0;
        const struct dirent *entry = readdir(listing);
        if (!entry) {
            listed = errno == 0 || problem_from_errno(problem, errno, "cannot list %s", folder);
            break;
        }
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            listed = visit(context, entry->d_name, problem);
    }
    closedir(listing);
    return listed;
}

static bool remove_file(void *folder, const char *name, struct problem *problem) {
    struct folder_path path = path_in(folder, "%s", name);
    return unlink(path.text) == 0 || errno == ENOENT ||
           problem_from_errno(problem, errno, "cannot remove %s", path.text);
}

bool folder_remove(const char *folder, struct problem *problem) {
    if (access(folder, F_OK) != 0 && errno == ENOENT)
        return true;
    return folder_list(folder, remove_file, (void *)folder, problem) &&
           (rmdir(folder) == 0 || problem_from_errno(problem, errno, "cannot remove %s", folder));
}

/* ---- Parts ---------------------------------------------------------------------------------- */

struct folder_path folder_part(const char *folder, struct range units) {
    return path_in(folder, PART_NAME, units.first, units.end);
}

static bool names_part(const char *name, struct range *units) {
    char *rest, expected[64];
    units->first = strtoull(name, &rest, 10);
    if (*rest != '-')
        return false;
    units->end = strtoull(rest + 1, NULL, 10);
    snprintf(expected, sizeof expected, PART_NAME, units->first, units->end);
    return strcmp(name, expected) == 0 && range_size(*units) > 0;
}

static bool note_part(void *list, const char *name, struct problem *problem) {
    struct range units;
    return !names_part(name, &units) || buffer_append(list, &units, sizeof units) ||
           problem_no_memory(problem);
}

bool folder_list_parts(const char *folder, struct range **parts, size_t *count,
                       struct problem *problem) {
    struct buffer list = {0};
    if (!folder_list(folder, note_part, &list, problem)) {
        buffer_free(&list);
        return false;
    }
    *parts = (void *)list.data;
    *count = list.size / sizeof **parts;
    if (*count > 0)
        qsort(*parts, *count, sizeof **parts, pw_range_compare);
    return true;
}

/* ---- Arrays and their logs ------------------------------------------------------------------ */

static json_t *tasks_to_json(const struct array *array) {
    json_t *tasks = json_array();
    bool complete = true;
    for (size_t i = 0; complete && i < array->count; i++)
        complete = json_push(tasks, json_pack("[II]", (json_int_t)array->tasks[i].first,
                                              (json_int_t)array->tasks[i].end));
    return json_built(tasks, complete);
}

bool folder_write_array(const char *folder, const struct array *array, struct problem *problem) {
    json_t *root = json_pack("{sf sf so}", "walk_time", array->walk_time, "save_seconds",
                             array->save_seconds, "tasks", tasks_to_json(array));
    char *text = json_to_text(root);
    json_decref(root);
    bool written = text ? file_write_atomic(path_in(folder, "%s" ARRAY_SUFFIX, array->id).text,
                                            text, strlen(text), 0666, problem)
                        : problem_no_memory(problem);
    free(text);
    return written;
}

static bool array_from_json(json_t *root, struct array *array) {
    json_t *tasks;
    if (json_unpack(root, "{sF sF so}", "walk_time", &array->walk_time, "save_seconds",
                    &array->save_seconds, "tasks", &tasks) != 0 ||
        json_array_size(tasks) > ARRAY_MAX_TASKS)
        return false;
    array->count = json_array_size(tasks);
    for (size_t i = 0; i < array->count; i++) {
        json_int_t first, end;
        if (json_unpack(json_array_get(tasks, i), "[II]", &first, &end) != 0 || first < 0 ||
            end <= first)
            return false;
        array->tasks[i] = (struct range){(uint64_t)first, (uint64_t)end};
    }
    return array->count > 0;
}

bool folder_read_array(const char *folder, const char *id, struct array *array,
                       struct problem *problem) {
    struct folder_path path = path_in(folder, "%s" ARRAY_SUFFIX, id);
    struct buffer text = {0};
    bool found = file_read(path.text, ARRAY_MAX_BYTES, &text, problem);
    json_t *root = found ? json_read_text(buffer_text(&text)) : NULL;
    buffer_free(&text);
    if (!found)
        return false;
    snprintf(array->id, sizeof array->id, "%s", id);
    bool valid = array_from_json(root, array);
    json_decref(root);
    return valid || problem_set(problem, 500, NULL, "%s is damaged", path.text);
}

bool folder_names_array(const char *name, char id[ARRAY_ID_SIZE]) {
    size_t length = strcspn(name, ".");
    if (length != ARRAY_ID_SIZE - 1 || strcmp(name + length, ARRAY_SUFFIX) != 0)
        return false;
    memcpy(id, name, length);
    id[length] = '\0';
    return true;
}

void folder_remove_array(const char *folder, const char *id) {
    unlink(path_in(folder, "%s" ARRAY_SUFFIX, id).text);
}

void folder_remove_log(const char *folder, const char *id, unsigned index) {
    unlink(path_in(folder, LOG_NAME, id, index).text);
}

void folder_read_log(const char *folder, const char *id, unsigned index, char *tail,
                     size_t capacity) {
    size_t size = 0;
    FILE *log = fopen(path_in(folder, LOG_NAME, id, index).text, "re");
    if (log) {
        if (fseek(log, 1 - (long)capacity, SEEK_END) != 0)
            rewind(log); /* it is shorter than that */
        size = fread(tail, 1, capacity - 1, log);
        fclose(log);
    }
    while (size > 0 && isspace((unsigned char)tail[size - 1]))
        size--;
    tail[size] = '\0';
    utf8_repair(tail);
}
