/* Counts an image's values and names it by its content. Safe on any thread.
 *
 * The id is the 128-bit BLAKE2b of the file, as `b2sum -l 128` prints it. Raw voxels are hashed
 * behind the header that they are stored with; a folder, as its slices end to end behind a label.
 */
#include "media/summary.h"

#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "formats/folder.h"
#include "formats/npy.h"

enum {
    SLOT_BITS = 17,
    SLOTS = 1 << SLOT_BITS,
    DIGEST_SIZE = (IMAGE_ID_SIZE - 1) / 2,
    HASH_BUFFER = 1 << 16
};
_Static_assert(SLOTS >= 2 * IMAGE_MAX_VALUES, "the table of counts must stay half empty");

/* While they are counted, the summary's values are a hash table; a count of 0 marks a free slot. */
static bool count_run(void *context, uint64_t first, const int64_t *values, size_t count,
                      struct problem *problem) {
    struct image_summary *summary = context;
    struct summary_value *table = summary->values;
    (void)first;
    for (size_t i = 0; i < count; i++) {
        size_t slot = (uint64_t)values[i] * UINT64_C(0x9e3779b97f4a7c15) >> (64 - SLOT_BITS);
        while (table[slot].count && table[slot].value != values[i])
            slot = (slot + 1) % SLOTS;
        if (table[slot].count++)
            continue;
        table[slot].value = values[i];
        if (++summary->value_count > IMAGE_MAX_VALUES)
            return problem_set(problem, 422, NULL,
                               "the image holds more than %d different values; segment it into "
                               "phases first",
                               IMAGE_MAX_VALUES);
    }
    return true;
}

static int compare_values(const void *a, const void *b) {
    const struct summary_value *x = a, *y = b;
    return (x->value > y->value) - (x->value < y->value);
}

static bool count_values(struct reader *reader, struct image_summary *summary,
                         struct problem *problem) {
    summary->values = calloc(SLOTS, sizeof *summary->values);
    if (!summary->values)
        return problem_no_memory(problem);
    struct stream stream = {
        .take = count_run, .context = summary, .stop = reader->stop, .end = UINT64_MAX};
    if (!reader_read(reader, &stream, problem))
        return false;

    for (size_t slot = 0, kept = 0; kept < summary->value_count; slot++)
        if (summary->values[slot].count)
            summary->values[kept++] = summary->values[slot];
    qsort(summary->values, summary->value_count, sizeof *summary->values, compare_values);
    return true;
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

static bool hash_folder(const struct reader *reader, crypto_generichash_state *hash,
                        struct image_summary *summary, struct problem *problem) {
    static const uint8_t label[] = "slices";
    crypto_generichash_update(hash, label, sizeof label);
    bool ok = true;
    for (uint32_t index = 0; ok && index < summary->shape.sides[0]; index++) {
        struct reader slice;
        ok = folder_open_slice(reader, index, &slice, problem) &&
             hash_file(&slice, hash, summary, problem);
        reader_close(&slice);
    }
    return ok;
}

static bool find_id(const struct reader *reader, struct image_summary *summary,
                    struct problem *problem) {
    if (sodium_init() < 0)
        return problem_set(problem, 500, NULL, "libsodium could not start");
    crypto_generichash_state hash;
    crypto_generichash_init(&hash, NULL, 0, DIGEST_SIZE);
    if (reader->format == &raw_format) {
        uint8_t header[NPY_RAW_HEADER];
        npy_format_header(&(struct flat){.shape = summary->shape, .type = reader->form.type},
                          header);
        crypto_generichash_update(&hash, header, sizeof header);
    }
    if (!(reader->format == &folder_format ? hash_folder : hash_file)(reader, &hash, summary,
                                                                      problem))
        return false;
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
        snprintf(summary->format, sizeof summary->format, "%s", reader.format->name);
        snprintf(summary->type, sizeof summary->type, "%s",
                 sample_type_name(reader.form.type).text);
        ok = count_values(&reader, summary, problem) && find_id(&reader, summary, problem);
    }
    reader_close(&reader);
    if (!ok)
        summary_free(summary);
    return ok;
}

void summary_free(struct image_summary *summary) {
    free(summary->values);
    *summary = (struct image_summary){0};
}
