/* Counts an image's values and names it by its content. Safe on any thread.
 *
 * The id is the 128-bit BLAKE2b of the file, as `b2sum -l 128` prints it. Raw voxels are hashed
 * behind the header that they are stored with; a folder, as its slices end to end behind a label.
 * A data file that a header names, and then the name of a chosen dataset, are hashed after the
 * file.
 */
#include "media/summary.h"

#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "formats/folder.h"
#include "formats/npy.h"

enum { DIGEST_SIZE = (IMAGE_ID_SIZE - 1) / 2, HASH_BUFFER = 1 << 16 };

static bool count_values(struct reader *reader, struct image_summary *summary,
                         struct problem *problem) {
    struct histogram histogram;
    bool counted = histogram_read(reader, &histogram, problem);
    summary->values = histogram.values;
    summary->value_count = histogram.count;
    summary->binned = histogram.dropped_bits > 0;
    return counted;
}

static bool hash_file(const struct reader *reader, crypto_generichash_state *hash,
                      struct image_summary *summary, struct problem *problem) {
    uint8_t buffer[HASH_BUFFER];
    for (uint64_t offset = 0; offset < reader->bytes; offset += sizeof buffer) {
        uint64_t left = reader->bytes - offset;
        size_t size = left < sizeof buffer ? (size_t)left : sizeof buffer;
        if (!stream_may_continue(reader->stop, problem) ||
            !reader_fetch(reader, offset, buffer, size, problem))
            return false;
        crypto_generichash_update(hash, buffer, size);
    }
    summary->bytes += reader->bytes;
    return true;
}

static bool hash_path(const struct reader *reader, const char *path, crypto_generichash_state *hash,
                      struct image_summary *summary, struct problem *problem) {
    struct reader file = reader_within(reader);
    int descriptor = folder_open_file(NULL, path, problem);
    bool ok = descriptor >= 0 && reader_take_file(&file, descriptor, problem) &&
              hash_file(&file, hash, summary, problem);
    reader_close(&file);
    return ok;
}

static bool hash_folder(const struct reader *reader, crypto_generichash_state *hash,
                        struct image_summary *summary, struct problem *problem) {
    static const uint8_t label[] = "slices";
    crypto_generichash_update(hash, label, sizeof label);
    struct slices_list list = {0};
    bool ok = folder_list_slices(reader->source.path, &list, problem);
    for (size_t i = 0; ok && i < list.count; i++) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s/%s", reader->source.path, list.files[i].name);
        ok = hash_path(reader, path, hash, summary, problem);
    }
    slices_free(&list);
    return ok;
}

static bool hash_content(const struct reader *reader, crypto_generichash_state *hash,
                         struct image_summary *summary, struct problem *problem) {
    const struct image_source *source = &reader->source;
    struct stat status;
    if (fstat(reader->descriptor, &status) == 0 && S_ISDIR(status.st_mode))
        return hash_folder(reader, hash, summary, problem);
    if (source->shape) {
        uint8_t header[NPY_RAW_HEADER];
        npy_format_header(&(struct flat){.shape = summary->shape, .type = reader->form.type},
                          header);
        crypto_generichash_update(hash, header, sizeof header);
    }
    char path[PATH_MAX];
    bool has_data_file = source->may_name_files && reader->data_file[0] &&
                         slices_path_beside(source->path, reader->data_file, path);
    return hash_file(reader, hash, summary, problem) &&
           (!has_data_file || hash_path(reader, path, hash, summary, problem));
}

static bool find_id(const struct reader *reader, struct image_summary *summary,
                    struct problem *problem) {
    static const uint8_t label[] = "dataset";
    if (sodium_init() < 0)
        return problem_set(problem, 500, NULL, "libsodium could not start");
    crypto_generichash_state hash;
    crypto_generichash_init(&hash, NULL, 0, DIGEST_SIZE);
    if (!hash_content(reader, &hash, summary, problem))
        return false;
    const char *dataset = summary->notes.dataset;
    if (dataset[0]) {
        crypto_generichash_update(&hash, label, sizeof label);
        crypto_generichash_update(&hash, (const uint8_t *)dataset, strlen(dataset));
    }
    uint8_t digest[DIGEST_SIZE];
    crypto_generichash_final(&hash, digest, sizeof digest);
    sodium_bin2hex(summary->id, sizeof summary->id, digest, sizeof digest);
    return true;
}

bool summary_read(const struct image_source *source, const struct image_stop *stop,
                  struct image_summary *summary, struct problem *problem) {
    *summary = (struct image_summary){0};
    struct reader reader = {.source = *source, .stop = stop};
    bool ok = reader_open(&reader, problem);
    if (ok) {
        summary->shape = reader.form.shape;
        summary->notes = reader.notes;
        snprintf(summary->format, sizeof summary->format, "%s", reader.format_name);
        snprintf(summary->type, sizeof summary->type, "%s",
                 sample_type_name(reader.form.type).text);
        ok = count_values(&reader, summary, problem) && find_id(&reader, summary, problem);
    }
    reader_close(&reader);
    if (!ok)
        summary_free(summary);
    return ok;
}

bool summary_read_notes(const struct image_source *source, struct image_notes *notes,
                        struct problem *problem) {
    struct reader reader = {.source = *source};
    bool ok = reader_open(&reader, problem);
    *notes = reader.notes;
    reader_close(&reader);
    return ok;
}

enum value_style summary_style(const struct image_summary *summary) {
    if (summary->values[summary->value_count - 1].value >= VALUE_FIRST_COLOUR)
        return VALUE_AS_COLOUR;
    return summary->notes.is_float32 ? VALUE_AS_FLOAT32 : VALUE_AS_NUMBER;
}

void summary_free(struct image_summary *summary) {
    free(summary->values);
    *summary = (struct image_summary){0};
}
