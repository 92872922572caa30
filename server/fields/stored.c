/* The fields in a data folder; see stored.h. */
#include "fields/stored.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"

static bool join(const char *data_folder, const char *name, char path[PATH_MAX],
                 struct problem *problem) {
    return snprintf(path, PATH_MAX, "%s/" FIELDS_FOLDER "/%s", data_folder, name) < PATH_MAX ||
           problem_from_errno(problem, ENAMETOOLONG, "cannot use %s", data_folder);
}

static bool find_path(const char *data_folder, const char *job, const struct fields_array *array,
                      char path[PATH_MAX], struct problem *problem) {
    char prefix[PATH_MAX];
    return join(data_folder, job, prefix, problem) &&
           fields_path(prefix, array, FIELDS_NPY, path, problem);
}

bool fields_prepare(const char *data_folder, const char *job, struct fields_target *target,
                    struct problem *problem) {
    *target = (struct fields_target){.format = FIELDS_NPY, .durable = true};
    char folder[PATH_MAX];
    return join(data_folder, "", folder, problem) && file_make_folders(folder, 0700, problem) &&
           join(data_folder, job, target->prefix, problem);
}

static bool is_whole(int descriptor, struct fields_array *array) {
    char head[FIELDS_NPY_HEAD];
    struct stat status;
    return pread(descriptor, head, sizeof head, 0) == sizeof head &&
           fields_read_head(head, array) && fstat(descriptor, &status) == 0 &&
           (uint64_t)status.st_size == FIELDS_NPY_HEAD + fields_bytes(array);
}

int fields_open(const char *data_folder, const char *job, struct fields_array *array,
                struct problem *problem) {
    char path[PATH_MAX];
    if (!find_path(data_folder, job, array, path, problem))
        return -1;
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor >= 0 && is_whole(descriptor, array))
        return descriptor;
    if (descriptor >= 0) {
        close(descriptor);
        problem_set(problem, 500, NULL, "%s is damaged; submit the job again", path);
    } else if (errno == ENOENT) {
        problem_set(problem, 404, NULL, "there is no %s", path);
    } else {
        problem_from_errno(problem, errno, "cannot read %s", path);
    }
    return -1;
}

void fields_remove(const char *data_folder, const char *job) {
    for (int i = 0; i < 3 * FIELDS_QUANTITY_COUNT; i++) {
        struct fields_array array = {.axis = i % 3, .quantity = (enum fields_quantity)(i / 3)};
        char path[PATH_MAX];
        struct problem ignored; /* what stays is swept away after the next start */
        if (find_path(data_folder, job, &array, path, &ignored))
            file_remove(path);
    }
}

uint64_t fields_size(const char *data_folder, const char *job) {
    uint64_t bytes = 0;
    for (int i = 0; i < 3 * FIELDS_QUANTITY_COUNT; i++) {
        struct fields_array array = {.axis = i % 3, .quantity = (enum fields_quantity)(i / 3)};
        char path[PATH_MAX];
        struct problem ignored;
        struct stat status;
        if (find_path(data_folder, job, &array, path, &ignored) && stat(path, &status) == 0)
            bytes += (uint64_t)status.st_size;
    }
    return bytes;
}

static bool ends_with(const char *name, const char *ending) {
    const char *dot = strrchr(name, '.');
    return dot && strcmp(dot, ending) == 0;
}

bool fields_is_abandoned(const char *name) {
    return ends_with(name, FIELDS_DRAFT_ENDING) && !file_is_own_draft(name);
}

bool fields_find_job(const char *name, char job[RANDOM_ID_SIZE]) {
    (void)snprintf(job, RANDOM_ID_SIZE, "%.*s", RANDOM_ID_SIZE - 1, name);
    return strcspn(name, "-") == RANDOM_ID_SIZE - 1 && ends_with(name, ".npy");
}

bool fields_list(const char *data_folder,
                 bool (*visit)(void *context, const char *job, const char *name), void *context,
                 struct problem *problem) {
    char path[PATH_MAX], job[RANDOM_ID_SIZE];
    if (!join(data_folder, "", path, problem))
        return false;
    DIR *folder = opendir(path);
    if (!folder)
        return errno == ENOENT || problem_from_errno(problem, errno, "cannot read %s", path);
    bool going = true;
    for (const struct dirent *entry; going && (entry = readdir(folder));)
        going = !fields_find_job(entry->d_name, job) || visit(context, job, entry->d_name);
    closedir(folder);
    return going;
}
