/* The folder of uploaded images. An upload grows under a temporary name and takes its id only once
 * it is whole, checked and synced. Safe on any thread; use one upload from one thread at a time. */
#include "media/uploads.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/file.h"
#include "formats/detect.h"
#include "formats/npy.h"

#define UPLOAD_PREFIX "upload-"
#define CANNOT_STORE "cannot store the image"

struct upload_file {
    char *data_folder;
    char path[PATH_MAX]; /* "" once there is no temporary file */
    int descriptor;
    uint64_t size;     /* of the body so far */
    uint64_t expected; /* its whole size, or 0 if that is not known */
    bool is_raw, is_packed;
    struct flat raw;
    uint8_t head[READER_HEAD_SIZE]; /* the body's first bytes */
};

bool uploads_is_id(const char *text) {
    return strlen(text) == IMAGE_ID_SIZE - 1 && !text[strspn(text, "0123456789abcdef")];
}

static bool join(const char *data_folder, const char *name, char path[PATH_MAX],
                 struct problem *problem) {
    return snprintf(path, PATH_MAX, "%s/" UPLOADS_FOLDER "/%s", data_folder, name) < PATH_MAX ||
           problem_from_errno(problem, ENAMETOOLONG, "cannot reach the folder of images");
}

bool uploads_path(const char *data_folder, const char *id, char path[PATH_MAX],
                  struct problem *problem) {
    if (!uploads_is_id(id))
        return problem_set(problem, 404, NULL, "there is no image with the id \"%.60s\"", id);
    return join(data_folder, id, path, problem);
}

void uploads_remove(const char *data_folder, const char *id) {
    char path[PATH_MAX];
    struct problem ignored; /* what stays is swept away after the next start */
    if (uploads_path(data_folder, id, path, &ignored))
        file_remove(path);
}

bool uploads_is_abandoned(const char *name) {
    return !strncmp(name, UPLOAD_PREFIX, strlen(UPLOAD_PREFIX)) && !file_is_own_draft(name);
}

static bool check_size(uint64_t size, struct problem *problem) {
    return size <= IMAGE_MAX_BYTES ||
           problem_set(problem, 413, NULL,
                       "the image file is too large: the limit is %" PRIu64 " bytes; crop or "
                       "compress it",
                       IMAGE_MAX_BYTES);
}

/* An upload that is bound to fill the disk would stall every job on its way there. */
static bool check_room(const char *folder, uint64_t size, struct problem *problem) {
    struct statvfs disk;
    if (statvfs(folder, &disk) != 0 || disk.f_blocks == 0)
        return true;
    uint64_t room = (uint64_t)disk.f_bavail * disk.f_frsize;
    return size <= room ||
           problem_set(problem, 507, NULL,
                       "the server's disk is too full: the image needs %" PRIu64 " bytes, and "
                       "%" PRIu64 " are free",
                       size, room);
}

static bool create_file(struct upload_file *upload, uint64_t size, struct problem *problem) {
    char path[PATH_MAX], name[sizeof UPLOAD_PREFIX + RANDOM_ID_SIZE] = UPLOAD_PREFIX;
    file_draft_id(name + strlen(name));
    if (!join(upload->data_folder, "", path, problem) || !file_make_folders(path, 0777, problem) ||
        !check_room(path, size, problem) || !join(upload->data_folder, name, path, problem))
        return false;
    upload->descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (upload->descriptor < 0)
        return problem_from_errno(problem, errno, CANNOT_STORE);
    memcpy(upload->path, path, sizeof path);
    if (!upload->is_raw)
        return true;
    uint8_t header[NPY_RAW_HEADER];
    npy_format_header(&upload->raw, header);
    return file_write_all(upload->descriptor, header, sizeof header) ||
           problem_from_errno(problem, errno, CANNOT_STORE);
}

struct upload_file *upload_file_begin(const char *data_folder, const char *shape, const char *type,
                                      uint64_t size, struct problem *problem) {
    struct flat raw = {0};
    bool is_raw = shape || type;
    if (!check_size(size, problem) || (is_raw && !npy_describe_raw(shape, type, &raw, problem)))
        return NULL;
    struct upload_file *upload = malloc(sizeof *upload);
    if (!upload) {
        problem_no_memory(problem);
        return NULL;
    }
    *upload = (struct upload_file){.data_folder = strdup(data_folder),
                                   .descriptor = -1,
                                   .expected = size,
                                   .is_raw = is_raw,
                                   .raw = raw};
    if (upload->data_folder ? create_file(upload, size, problem) : problem_no_memory(problem))
        return upload;
    upload_file_free(upload);
    return NULL;
}

/* Spares the disk gigabytes of a file whose first bytes already rule it out. */
static bool check_head(struct upload_file *upload, const void *data, size_t size,
                       struct problem *problem) {
    if (upload->size >= sizeof upload->head)
        return true;
    size_t missing = sizeof upload->head - (size_t)upload->size;
    memcpy(upload->head + upload->size, data, size < missing ? size : missing);
    upload->is_packed = npy_find_packing(upload->head, (size_t)upload->size + size);
    if (size < missing)
        return true;
    uint64_t longest = UINT64_MAX;
    if (!upload->is_raw)
        return detect_check_head(upload->head, sizeof upload->head, &longest, problem);
    return upload->is_packed || upload->expected == 0 ||
           flat_check_size(&upload->raw, upload->expected, problem);
}

bool upload_file_write(struct upload_file *upload, const void *data, size_t size,
                       struct problem *problem) {
    if (!check_size(upload->size + size, problem) || !check_head(upload, data, size, problem))
        return false;
    upload->size += size;
    if (upload->is_raw && !upload->is_packed && upload->size > flat_size(&upload->raw) &&
        upload->size > sizeof upload->head)
        return true; /* only counted from here on, for the refusal to give its true length */
    return file_write_all(upload->descriptor, data, size) ||
           problem_from_errno(problem, errno, CANNOT_STORE);
}

bool upload_file_finish(struct upload_file *upload, const char *dataset, uint64_t max_unpacked,
                        const struct image_stop *stop, struct image_summary *summary,
                        struct problem *problem) {
    *summary = (struct image_summary){0};
    if (upload->is_raw && !upload->is_packed &&
        !flat_check_size(&upload->raw, upload->size, problem))
        return false;
    /* The disk can be writing while the summary is read. */
    sync_file_range(upload->descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
    struct image_source source = {
        .path = upload->path, .dataset = dataset, .max_unpacked = max_unpacked};
    if (!summary_read(&source, stop, summary, problem))
        return false;
    if (upload->is_raw) {
        snprintf(summary->format, sizeof summary->format, "%s", raw_format.name);
        summary->bytes = upload->size;
    }
    if (fsync(upload->descriptor) == 0)
        return true;
    problem_from_errno(problem, errno, CANNOT_STORE);
    summary_free(summary);
    return false;
}

bool upload_file_keep(struct upload_file *upload, const char *id, struct problem *problem) {
    char path[PATH_MAX];
    if (!uploads_path(upload->data_folder, id, path, problem))
        return false;
    int replaced = open(path, O_RDONLY | O_CLOEXEC);
    bool kept = file_rename_durably(upload->path, path, problem);
    file_let_go(replaced);
    if (kept)
        upload->path[0] = '\0';
    return kept;
}

void upload_file_free(struct upload_file *upload) {
    if (!upload)
        return;
    if (upload->path[0])
        unlink(upload->path);
    file_let_go(upload->descriptor);
    free(upload->data_folder);
    free(upload);
}
