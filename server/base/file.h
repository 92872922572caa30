/* Whole files, read and written. These calls block; they are safe on any thread. */
#ifndef PERCWALK_BASE_FILE_H
#define PERCWALK_BASE_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

#include "base/buffer.h"
#include "base/problem.h"
#include "base/random.h"

/* Appends a file, or standard input for "-", to `out`. The status is 404 if there is no such
 * file, and 413 if it is longer than `limit` bytes. */
bool file_read(const char *path, size_t limit, struct buffer *out, struct problem *problem);

/* Puts `data` at `path`, durably and all at once: even after a crash, the path holds either what
 * it held before or all of `data`. `mode` is as for open(). */
bool file_write_atomic(const char *path, const void *data, size_t size, mode_t mode,
                       struct problem *problem);

/* Renames a file that has been synced, and makes the new name durable. */
bool file_rename_durably(const char *from, const char *to, struct problem *problem);

/* Makes a folder and any missing parents, durably. It is no error if it exists. */
bool file_make_folders(const char *path, mode_t mode, struct problem *problem);

/* As open(), for a name in a folder. A new file may be written by its owner alone. */
int file_open_in(const char *folder, const char *name, int flags);

/* Closes a descriptor, if it is one. Freeing a gigabyte of disk can take a second, so a large file
 * that has lost its name is closed on a thread of its own. */
void file_let_go(int descriptor);

/* Removes a file, if it is there, and frees its space in that way. */
void file_remove(const char *path);

/* An id for the name of a file that is still being written, and whether a name holds one that this
 * process drew. */
void file_draft_id(char id[RANDOM_ID_SIZE]);
bool file_is_own_draft(const char *name);

/* Writes through short writes and interruptions. On failure errno says why. */
bool file_write_all(int descriptor, const void *data, size_t size);

#endif
