/* Picks an image's format by its content, never its name, and holds what the formats share.
 * Use a reader from one thread at a time. */
#include "formats/reader.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "formats/shape.h"

#define MAGIC(text) text, sizeof(text) - 1
#define MANGLED_TIFF "a TIFF that has lost bytes (use curl --data-binary @FILE, not -d)"

static const struct signature {
    const char *magic;
    size_t size;
    const struct reader_format *format;
    const char *stranger; /* what it is, if it cannot be read */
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
    const char *stranger = NULL;
    for (size_t i = 0; i < sizeof signatures / sizeof *signatures; i++) {
        const struct signature *signature = &signatures[i];
        if (size < signature->size || memcmp(head, signature->magic, signature->size) != 0)
            continue;
        if (signature->format)
            return signature->format;
        stranger = signature->stranger;
    }
    if (size == 0)
        problem_set(problem, 422, NULL, "the image file is empty");
    else
        problem_set(problem, 415, NULL,
                    "unknown image format%s%s; use TIFF, NumPy .npy or PNG, or give a shape and "
                    "type for raw voxels",
                    stranger ? ": this looks like " : "", stranger ? stranger : "");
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
    } else {
        problem_set(problem, 422, NULL, "%s is not a regular file; save the image to one", path);
    }
    return reader->format && reader->format->open(reader, problem);
}

bool reader_read(struct reader *reader, struct stream *stream, struct problem *problem) {
    if (!reader->is_slice)
        stream->shape = reader->form.shape;
    return reader->format->read(reader, stream, problem);
}

void reader_close(struct reader *reader) {
    if (reader->state)
        reader->format->close(reader->state);
    if (reader->descriptor >= 0)
        close(reader->descriptor);
}

bool reader_fetch(const struct reader *reader, uint64_t offset, void *data, size_t size,
                  struct problem *problem) {
    for (size_t done = 0; done < size;) {
        ssize_t got =
            pread(reader->descriptor, (uint8_t *)data + done, size - done, (off_t)(offset + done));
        if (got == 0)
            return problem_set(problem, 422, NULL,
                               "the image file is truncated: it ends after %" PRIu64 " bytes",
                               reader->bytes);
        if (got < 0 && errno != EINTR)
            return problem_from_errno(problem, errno, "cannot read the image");
        done += got > 0 ? (size_t)got : 0;
    }
    return true;
}

uint8_t *reader_allocate_block(uint64_t size, struct problem *problem) {
    if (size > READER_MAX_BLOCK) {
        problem_set(problem, 413, NULL,
                    "the file has a strip, tile or interlaced picture of %" PRIu64 " bytes, and "
                    "the limit is %zu; save it in smaller strips, or as .npy",
                    size, READER_MAX_BLOCK);
        return NULL;
    }
    uint8_t *block = calloc(1, size ? (size_t)size : 1);
    if (!block)
        problem_no_memory(problem);
    return block;
}

uint64_t reader_digest_palette(uint64_t digest, const void *data, size_t size) {
    for (size_t i = 0; i < size; i++)
        digest = (digest + ((const uint8_t *)data)[i] + 1) * UINT64_C(0x100000001b3);
    return digest;
}

bool reader_forms_agree(const struct reader_form *first, const char *first_name,
                        const struct reader_form *other, const char *other_name,
                        struct problem *problem) {
    if (memcmp(&first->shape, &other->shape, sizeof first->shape) != 0)
        return problem_set(
            problem, 422, NULL, "the pages are of unequal size: %s is %s, but %s is %s", other_name,
            shape_format(&other->shape).text, first_name, shape_format(&first->shape).text);
    if (first->type.kind != other->type.kind || first->type.bits != other->type.bits)
        return problem_set(problem, 422, NULL,
                           "the pages are of unequal type: %s holds %s, but %s holds %s",
                           other_name, sample_type_name(other->type).text, first_name,
                           sample_type_name(first->type).text);
    if (first->palette && other->palette && first->palette != other->palette)
        return problem_set(problem, 422, NULL,
                           "%s has another palette than %s, so their values mean different "
                           "things; save them with one palette, or as grey",
                           other_name, first_name);
    return true;
}
