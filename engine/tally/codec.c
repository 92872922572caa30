/* Integers are LEB128. A double is its bits. A fixed-point sum is a count of trailing zero bits
 * and a sign, then the rest. The last eight bytes are the digest of all before, low byte first.
 */
#include "tally/codec.h"

#include <stdlib.h>
#include <string.h>

enum { CHECKSUM_SIZE = 8, LONGEST_NUMBER = 19 };

uint64_t pw_digest(uint64_t digest, uint64_t word) {
    /* SplitMix64's output function: a bijection, so one changed word always changes the digest. */
    uint64_t z = (digest ^ word) + UINT64_C(0x9e3779b97f4a7c15);
    z = (z ^ (z >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ (z >> 27)) * UINT64_C(0x94d049bb133111eb);
    return z ^ (z >> 31);
}

static uint64_t bits_of(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

uint64_t pw_digest_double(uint64_t digest, double value) {
    return pw_digest(digest, bits_of(value));
}

static uint64_t little_endian(const uint8_t *data, size_t size) {
    uint64_t word = 0;
    for (size_t i = 0; i < size; i++)
        word |= (uint64_t)data[i] << (8 * i);
    return word;
}

static uint64_t checksum(const uint8_t *data, size_t size) {
    uint64_t digest = size;
    for (size_t at = 0; at < size; at += 8)
        digest = pw_digest(digest, little_endian(data + at, size - at < 8 ? size - at : 8));
    return digest;
}

static bool make_room(struct writer *writer) {
    if (!writer->failed && writer->capacity - writer->bytes.size < LONGEST_NUMBER) {
        size_t capacity = writer->capacity ? 2 * writer->capacity : 4096;
        uint8_t *data = realloc(writer->bytes.data, capacity);
        writer->failed = !data;
        if (data) {
            writer->bytes.data = data;
            writer->capacity = capacity;
        }
    }
    return !writer->failed;
}

static void write_number(struct writer *writer, unsigned_fixed value) {
    if (!make_room(writer))
        return;
    for (; value >= 0x80; value >>= 7)
        writer->bytes.data[writer->bytes.size++] = (uint8_t)(value | 0x80);
    writer->bytes.data[writer->bytes.size++] = (uint8_t)value;
}

void pw_write_u64(struct writer *writer, uint64_t value) {
    write_number(writer, value);
}

void pw_write_double(struct writer *writer, double value) {
    write_number(writer, bits_of(value));
}

void pw_write_fixed(struct writer *writer, fixed value) {
    unsigned_fixed size = value < 0 ? -(unsigned_fixed)value : (unsigned_fixed)value;
    unsigned zeros = (unsigned)__builtin_ctzll((uint64_t)size | UINT64_C(1) << 63);
    write_number(writer, 2 * zeros + (value < 0));
    write_number(writer, size >> zeros);
}

pw_status pw_writer_finish(struct writer *writer, pw_bytes *bytes) {
    if (!make_room(writer)) {
        free(writer->bytes.data);
        return PW_NO_MEMORY;
    }
    uint64_t sum = checksum(writer->bytes.data, writer->bytes.size);
    for (int i = 0; i < CHECKSUM_SIZE; i++)
        writer->bytes.data[writer->bytes.size++] = (uint8_t)(sum >> (8 * i));
    *bytes = writer->bytes;
    return PW_OK;
}

struct reader pw_reader_open(const uint8_t *data, size_t size) {
    if (size < CHECKSUM_SIZE)
        return (struct reader){.failed = true};
    size -= CHECKSUM_SIZE;
    bool intact = checksum(data, size) == little_endian(data + size, CHECKSUM_SIZE);
    return (struct reader){.at = data, .end = data + size, .failed = !intact};
}

static unsigned_fixed read_number(struct reader *reader) {
    unsigned_fixed value = 0;
    for (int shift = 0; !reader->failed && reader->at < reader->end && shift < 128; shift += 7) {
        uint8_t byte = *reader->at++;
        value |= (unsigned_fixed)(byte & 0x7f) << shift;
        if (byte < 0x80)
            return value;
    }
    reader->failed = true;
    return 0;
}

uint64_t pw_read_u64(struct reader *reader) {
    return (uint64_t)read_number(reader);
}

double pw_read_double(struct reader *reader) {
    uint64_t bits = pw_read_u64(reader);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

fixed pw_read_fixed(struct reader *reader) {
    uint64_t head = pw_read_u64(reader);
    unsigned_fixed size = read_number(reader) << (head / 2 % 64);
    return (fixed)(head % 2 ? -size : size);
}

pw_status pw_reader_finish(const struct reader *reader) {
    return !reader->failed && reader->at == reader->end ? PW_OK : PW_DAMAGED;
}
