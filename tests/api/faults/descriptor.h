/* For the preloaded libraries that watch one folder. */
#ifndef FAULTS_DESCRIPTOR_H
#define FAULTS_DESCRIPTOR_H

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static inline bool path_is_under(const char *path, const char *folder) {
    size_t length = strlen(folder);
    return strncmp(path, folder, length) == 0 && (path[length] == '/' || path[length] == '\0');
}

/* Also gives the descriptor's path. */
static inline bool descriptor_is_under(int descriptor, const char *folder, char path[PATH_MAX]) {
    char link[32];
    (void)snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    ssize_t length = readlink(link, path, PATH_MAX - 1);
    path[length > 0 ? length : 0] = '\0';
    return path_is_under(path, folder);
}

#endif
