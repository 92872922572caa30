/* A checkpoint has two lines of JSON: its format and the BLAKE2b hash of the rest; then the
 * content. Later releases must go on reading it: to change the content, raise FORMAT.
 *
 * Each save puts a new file in the old one's place, so the lock is on another, PATH.lock.
 */
#include "cli/checkpoint_file.h"

#include <errno.h>
#include <fcntl.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/json.h"

#define OPENING "{\"percwalk_checkpoint\":"
#define MAX_BYTES ((size_t)1 << 30)
enum { FORMAT = 1, HASH_SIZE = 16 };

bool checkpoint_file_refuse(const struct checkpoint_file *file, const char *reason,
                            struct problem *problem) {
    return problem_set(
        problem, 400, "checkpoint",
        "cannot carry on from %s: %s. To start afresh, remove it or name another file", file->path,
        reason);
}

/* ---- Holding it ----------------------------------------------------------------------------- */

static bool cannot_write(const char *path, const char *reason, struct problem *problem) {
    return problem_set(problem, 400, "checkpoint", "--checkpoint: cannot write %s: %s", path,
                       reason);
}

/* A save must replace neither a device nor a link to the file. */
static bool resolve(struct checkpoint_file *file, const char *path, struct problem *problem) {
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (!strcmp(path, "-") || (exists && !S_ISREG(status.st_mode)))
        return cannot_write(path, "it is not an ordinary file", problem);
    if (exists ? access(path, W_OK) != 0 : errno != ENOENT || !*path)
        return cannot_write(path, strerror(errno), problem);
    if (!exists || lstat(path, &status) != 0 || !S_ISLNK(status.st_mode) ||
        !realpath(path, file->path))
        (void)snprintf(file->path, sizeof file->path, "%s", path);
    return true;
}

static bool is_still_named(int descriptor, const char *path) {
    struct stat held, named;
    return fstat(descriptor, &held) == 0 && stat(path, &named) == 0 &&
           held.st_dev == named.st_dev && held.st_ino == named.st_ino;
}

/* The holder removes the lock's file as it ends, perhaps after we have opened it. A file system
 * that has no locks is no reason to refuse the work. */
static bool take_lock(struct checkpoint_file *file, struct problem *problem) {
    char path[sizeof file->lock_path];
    (void)snprintf(path, sizeof path, "%s.lock", file->path);
    for (;;) {
        file->lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (file->lock < 0)
            return cannot_write(file->path, strerror(errno), problem);
        bool in_use = flock(file->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
        if (!in_use && is_still_named(file->lock, path))
            break;
        close(file->lock);
        if (in_use)
            return problem_set(problem, 400, "checkpoint",
                               "%s is in use by another run; stop that one, or name another file",
                               file->path);
    }
    memcpy(file->lock_path, path, sizeof path);
    return true;
}

void checkpoint_file_close(struct checkpoint_file *file) {
    if (!file->lock_path[0])
        return;
    unlink(file->lock_path);
    close(file->lock);
    file->lock_path[0] = '\0';
}

/* ---- Its text ------------------------------------------------------------------------------- */

struct head {
    char text[96];
};

static struct head head_for(const char *body, size_t size) {
    unsigned char hash[HASH_SIZE];
    char digits[2 * HASH_SIZE + 1];
    crypto_generichash(hash, sizeof hash, (const unsigned char *)body, size, NULL, 0);
    struct head head;
    (void)snprintf(head.text, sizeof head.text, OPENING "%d,\"hash\":\"%s\"}\n", FORMAT,
                   sodium_bin2hex(digits, sizeof digits, hash, sizeof hash));
    return head;
}

static bool parse(const struct checkpoint_file *file, const struct buffer *text, json_t **content,
                  struct problem *problem) {
    if (strncmp(text->data, OPENING, strlen(OPENING)) != 0)
        return checkpoint_file_refuse(file, "it is not a checkpoint", problem);
    if (strtol(text->data + strlen(OPENING), NULL, 10) > FORMAT)
        return checkpoint_file_refuse(file, "it is from a newer release of percwalk", problem);
    size_t length = strcspn(text->data, "\n") + 1;
    if (length > text->size ||
        strncmp(head_for(text->data + length, text->size - length).text, text->data, length) != 0)
        return checkpoint_file_refuse(file, "it is truncated or damaged", problem);
    *content = json_read_text(text->data + length);
    return *content || problem_no_memory(problem);
}

bool checkpoint_file_open(struct checkpoint_file *file, const char *path, json_t **content,
                          struct problem *problem) {
    *file = (struct checkpoint_file){0};
    *content = NULL;
    if (!resolve(file, path, problem) || !take_lock(file, problem))
        return false;
    struct buffer text = {0};
    bool opened = file_read(file->path, MAX_BYTES, &text, problem)
                      ? text.size == 0 || parse(file, &text, content, problem)
                      : problem->status == 404;
    buffer_free(&text);
    return opened;
}

bool checkpoint_file_write(const struct checkpoint_file *file, const json_t *content,
                           struct problem *problem) {
    struct buffer text = {0};
    buffer_append_text(&text, head_for("", 0).text); /* to be overwritten: all are as long */
    size_t length = text.size;
    json_write(&text, content, JSON_LAYOUT_COMPACT);
    bool written = buffer_append_char(&text, '\n') || problem_no_memory(problem);
    if (written) {
        memcpy(text.data, head_for(text.data + length, text.size - length).text, length);
        written = file_write_atomic(file->path, text.data, text.size, 0666, problem);
    }
    buffer_free(&text);
    return written;
}
