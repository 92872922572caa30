/* Opens an image's file, and has it decoded in a child process if the program has set one up. */
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>

#include "formats/child/child.h"
#include "formats/detect.h"

bool reader_open(struct reader *reader, struct problem *problem) {
    const char *path = reader->source.path;
    struct stat status;
    /* Without O_NONBLOCK, a named pipe would hang here before it could be refused. */
    reader->descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (reader->descriptor < 0 && errno == ENOENT)
        return problem_set(problem, 404, NULL, "there is no image at %s", path);
    if (reader->descriptor < 0 || fstat(reader->descriptor, &status) != 0)
        return problem_from_errno(problem, errno, "cannot open %s", path);
    if (!S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode))
        return problem_set(problem, 422, NULL, "%s is not a regular file; save the image to one",
                           path);
    reader->bytes = S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0;
    return child_is_set_up() ? child_open(reader, problem) : detect_open(reader, problem);
}
