/* The file behind --checkpoint: one JSON value, which one process at a time may hold.
 *
 * It is replaced all at once, and carries its format and a checksum. Problems have status 400, and
 * name the file. These calls block.
 */
#ifndef PERCWALK_CLI_CHECKPOINT_FILE_H
#define PERCWALK_CLI_CHECKPOINT_FILE_H

#include <jansson.h>
#include <limits.h>

#include "base/problem.h"

struct checkpoint_file {
    char path[PATH_MAX];
    char lock_path[PATH_MAX + 8]; /* "" while it is not held */
    int lock;
};

/* Takes hold of the path and reads it, changing nothing there. `content` is NULL if there is no
 * file yet, or an empty one. Call checkpoint_file_close afterwards, also after a failure. */
bool checkpoint_file_open(struct checkpoint_file *file, const char *path, json_t **content,
                          struct problem *problem);

bool checkpoint_file_write(const struct checkpoint_file *file, const json_t *content,
                           struct problem *problem);

void checkpoint_file_close(struct checkpoint_file *file);

/* The problem for a file that cannot be used for the `reason` given. Returns false. */
bool checkpoint_file_refuse(const struct checkpoint_file *file, const char *reason,
                            struct problem *problem);

#endif
