/* The byte format of saved parts and jobs: variable-length integers, then a checksum.
 *
 * Errors are sticky, so a caller writes or reads a whole record and checks once at its end.
 */
#ifndef ENGINE_CODEC_H
#define ENGINE_CODEC_H

#include "percwalk.h"
#include "tally/fixed.h"

/* Start from {0}. */
struct writer {
    pw_bytes bytes;
    size_t capacity;
    bool failed;
};

void pw_write_u64(struct writer *writer, uint64_t value);
void pw_write_double(struct writer *writer, double value);
void pw_write_fixed(struct writer *writer, fixed value);

/* Appends the checksum and hands the bytes over, or releases them and returns PW_NO_MEMORY. */
pw_status pw_writer_finish(struct writer *writer, pw_bytes *bytes);

struct reader {
    const uint8_t *at, *end;
    bool failed;
};

/* A reader that has already failed if the checksum is wrong. A failed reader reads zeros. */
struct reader pw_reader_open(const uint8_t *data, size_t size);

uint64_t pw_read_u64(struct reader *reader);
double pw_read_double(struct reader *reader);
fixed pw_read_fixed(struct reader *reader);

/* PW_OK if every byte was read and none was missing, else PW_DAMAGED. */
pw_status pw_reader_finish(const struct reader *reader);

/* Folds a word into a running 64-bit digest. It tells accidents apart, not adversaries. */
uint64_t pw_digest(uint64_t digest, uint64_t word);
uint64_t pw_digest_double(uint64_t digest, double value);

#endif
