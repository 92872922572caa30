/* Opens an image in the format that its content, never its name, announces; see reader.h.
 * A new format gets a file of its own and a row in the table below. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>

#include "formats/reader.h"

#define MAGIC(text) text, sizeof(text) - 1
#define MANGLED_TIFF "a TIFF that has lost bytes (use curl --data-binary @FILE, not -d)"

static const struct signature {
    const char *magic;
    size_t size;
    const struct reader_format *format;
    const char *guess; /* what it is, if it cannot be read */
} signatures[] = {
    {MAGIC("II*\0"), &tiff_format, NULL},
    {MAGIC("MM\0*"), &tiff_format, NULL},
    {MAGIC("II+\0"), &tiff_format, NULL},
    {MAGIC("MM\0+"), &tiff_format, NULL},
    {MAGIC("\x93NUMPY"), &npy_format, NULL},
    {MAGIC("\x89PNG"), &png_format, NULL},
    {MAGIC("II"), NULL, MANGLED_TIFF},
    {MAGIC("MM"), NULL, MANGLED_TIFF},
    {MAGIC("\xff\xd8\xff"), NULL, "a JPEG, whose compression blurs labels"},
    {MAGIC("GIF8"), NULL, "a GIF"},
    {MAGIC("BM"), NULL, "a BMP"},
    {MAGIC("PK\x03\x04"), NULL, "a zip or .npz archive, which must be unpacked first"},
    {MAGIC("\x1f\x8b"), NULL, "a gzip archive, which must be unpacked first"},
    {MAGIC("\x89HDF"), NULL, "an HDF5 file"},
    {MAGIC("MATLAB"), NULL, "a MATLAB file"},
    {MAGIC("NRRD"), NULL, "an NRRD file"},
    {MAGIC("version https:"), NULL, "a Git LFS pointer to the real file"},
    {MAGIC("--"), NULL, "a form, not the bare file (use curl --data-binary @FILE, not -F)"},
};

const struct reader_format *reader_recognise(const uint8_t *head, size_t size,
                                             struct problem *problem) {
    const char *guess = NULL;
    for (size_t i = 0; i < sizeof signatures / sizeof *signatures; i++) {
        const struct signature *signature = &signatures[i];
        if (size < signature->size || memcmp(head, signature->magic, signature->size) != 0)
            continue;
        if (signature->format)
            return signature->format;
        guess = signature->guess;
    }
    if (size == 0)
        problem_set(problem, 422, NULL, "the image file is empty");
    else
        problem_set(problem, 415, NULL,
                    "unknown image format%s%s; use TIFF, NumPy .npy or PNG, or give a shape and "
                    "type for raw voxels",
                    guess ? ": this looks like " : "", guess ? guess : "");
    return NULL;
}

static const struct reader_format *choose_format(struct reader *reader, struct problem *problem) {
    if (reader->source.shape || reader->source.type)
        return &raw_format;
    uint8_t head[16];
    size_t size = reader->bytes < sizeof head ? (size_t)reader->bytes : sizeof head;
    return reader_fetch(reader, 0, head, size, problem) ? reader_recognise(head, size, problem)
                                                        : NULL;
}

bool reader_open(struct reader *reader, struct problem *problem) {
    const char *path = reader->source.path;
    struct stat status;
    /* Without O_NONBLOCK, a named pipe would hang here before it could be refused. */
    reader->descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (reader->descriptor < 0 && errno == ENOENT)
        return problem_set(problem, 404, NULL, "there is no image at %s", path);
    if (reader->descriptor < 0 || fstat(reader->descriptor, &status) != 0)
        return problem_from_errno(problem, errno, "cannot open %s", path);

    if (S_ISREG(status.st_mode)) {
        reader->bytes = (uint64_t)status.st_size;
        reader->format = choose_format(reader, problem);
    } else if (S_ISDIR(status.st_mode) && !reader->is_slice) {
        reader->format = &folder_format;
        reader->open_slice = reader_open;
    } else {
        problem_set(problem, 422, NULL, "%s is not a regular file; save the image to one", path);
    }
    if (!reader->format || !reader->format->open(reader, problem))
        return false;
    struct sample_type type = reader->form.type;
    reader->notes.is_float32 = type.kind == SAMPLE_FLOAT && type.bits == 32;
    return true;
}
