/* Streams that libarchive unpacks in one pass: bzip2, and a zip of one file. */
#include <archive.h>
#include <archive_entry.h>

#include "formats/input/input.h"
#include "formats/slices.h"

struct unpacker {
    struct input input;
    struct archive *archive;
    bool begun;
};

static la_ssize_t supply(struct archive *archive, void *context, const void **data) {
    struct input *below = context;
    (void)archive;
    size_t size = input_waiting(below);
    *data = below->buffer + below->at;
    below->at += size;
    return (la_ssize_t)size;
}

static bool begin(struct unpacker *unpacker) {
    struct archive_entry *entry;
    if (archive_read_open(unpacker->archive, unpacker->input.below, NULL, supply, NULL) !=
        ARCHIVE_OK)
        return false;
    while (archive_read_next_header(unpacker->archive, &entry) >= ARCHIVE_WARN) {
        const char *name = archive_entry_pathname(entry);
        if (archive_entry_filetype(entry) == AE_IFREG && !(name && slices_is_hidden(name)))
            return true;
    }
    return false;
}

static size_t fill(struct input *input) {
    struct unpacker *unpacker = (struct unpacker *)input;
    unpacker->begun = unpacker->begun || begin(unpacker);
    la_ssize_t size =
        unpacker->begun ? archive_read_data(unpacker->archive, input->buffer, INPUT_BUFFER) : -1;
    if (size >= 0)
        return (size_t)size;
    const char *reason = archive_error_string(unpacker->archive);
    return input_damaged(input, reason ? reason : "it cannot be unpacked");
}

static void release(struct input *input) {
    archive_read_free(((struct unpacker *)input)->archive);
}

/* A libarchive built without a filter would run another program for it, and says so by warning. */
static struct input *unpack(struct input *below, bool is_zip) {
    struct unpacker *unpacker = input_new(sizeof *unpacker, fill, below);
    if (!unpacker)
        return NULL;
    struct archive *archive = unpacker->archive = archive_read_new();
    unpacker->input.release = release;
    if (archive && (is_zip ? archive_read_support_format_zip_streamable(archive) == ARCHIVE_OK
                           : archive_read_support_filter_bzip2(archive) == ARCHIVE_OK &&
                                 archive_read_support_format_raw(archive) == ARCHIVE_OK))
        return &unpacker->input;
    problem_set(unpacker->input.problem, 500, NULL, "libarchive could not start");
    input_free(&unpacker->input);
    return NULL;
}

struct input *input_bzip2(struct input *below) {
    return unpack(below, false);
}

struct input *input_unzip(struct input *below) {
    return unpack(below, true);
}
