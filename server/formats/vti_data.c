/* Values that are not compressed follow their size in bytes. Compressed ones come in blocks, after
 * the number of blocks, the size of one, the size of the last if that is shorter, and the
 * compressed size of each. */
#include "formats/vti_data.h"

#include <lz4.h>
#include <lzma.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { MOST_BLOCKS = 1 << 24 };

struct blocks {
    struct input input;
    const struct vti_data *data;
    bool begun;
    uint64_t left; /* bytes of the values that are still to come */
    uint64_t block_size, count, next;
    uint32_t *packed_sizes;
    uint8_t *packed, *block;
    size_t at, size; /* within the block */
};

static bool damaged(struct blocks *blocks, const char *reason) {
    input_damaged(&blocks->input, reason);
    return false;
}

static bool read_count(struct blocks *blocks, uint64_t most, uint64_t *count) {
    struct sample_type type = blocks->data->count_type;
    uint8_t bytes[8];
    double value;
    if (!input_read(blocks->input.below, bytes, type.bits / 8))
        return false;
    sample_decode(type, (struct sample_span){bytes, 0, 1, 1}, &value);
    *count = value <= (double)most ? (uint64_t)value : 0;
    return value <= (double)most || damaged(blocks, "an array's size does not match its extent");
}

static bool begin_blocks(struct blocks *blocks) {
    uint64_t last_size, largest = 0;
    if (!read_count(blocks, MOST_BLOCKS, &blocks->count) ||
        !read_count(blocks, IMAGE_MAX_BYTES, &blocks->block_size) ||
        !read_count(blocks, blocks->block_size, &last_size))
        return false;
    if (blocks->count == 0 ||
        (blocks->count - (last_size > 0)) * blocks->block_size + last_size != blocks->left)
        return damaged(blocks, "an array's size does not match its extent");
    blocks->block_size = blocks->block_size < blocks->left ? blocks->block_size : blocks->left;

    struct problem *problem = blocks->input.problem;
    blocks->packed_sizes =
        (uint32_t *)reader_allocate_block(blocks->count * sizeof *blocks->packed_sizes, problem);
    for (uint64_t i = 0, size; blocks->packed_sizes && i < blocks->count; i++) {
        if (!read_count(blocks, READER_MAX_BLOCK, &size))
            return false;
        blocks->packed_sizes[i] = (uint32_t)size;
        largest = size > largest ? size : largest;
    }
    blocks->packed = blocks->packed_sizes ? reader_allocate_block(largest, problem) : NULL;
    blocks->block = blocks->packed ? reader_allocate_block(blocks->block_size, problem) : NULL;
    blocks->input.failed = !blocks->block;
    return blocks->block;
}

static bool begin(struct blocks *blocks) {
    uint64_t size;
    if (blocks->data->compressor != VTI_UNCOMPRESSED)
        return begin_blocks(blocks);
    return read_count(blocks, blocks->left, &size) &&
           (size == blocks->left || damaged(blocks, "an array's size does not match its extent"));
}

/* Returns the size that it unpacks to, or 0. */
static size_t unpack(const struct blocks *blocks, size_t packed_size) {
    if (blocks->data->compressor == VTI_ZLIB) {
        uLongf size = blocks->size;
        return uncompress(blocks->block, &size, blocks->packed, packed_size) == Z_OK ? size : 0;
    }
    if (blocks->data->compressor == VTI_LZ4) {
        int size = LZ4_decompress_safe((const char *)blocks->packed, (char *)blocks->block,
                                       (int)packed_size, (int)blocks->size);
        return size > 0 ? (size_t)size : 0;
    }
    uint64_t memory = READER_MAX_BLOCK;
    size_t taken = 0, size = 0;
    lzma_ret code = lzma_stream_buffer_decode(&memory, 0, NULL, blocks->packed, &taken, packed_size,
                                              blocks->block, &size, blocks->size);
    return code == LZMA_OK ? size : 0;
}

static bool next_block(struct blocks *blocks) {
    size_t packed_size = blocks->packed_sizes[blocks->next++];
    blocks->at = 0;
    blocks->size = (size_t)(blocks->left < blocks->block_size ? blocks->left : blocks->block_size);
    return input_read(blocks->input.below, blocks->packed, packed_size) &&
           (unpack(blocks, packed_size) == blocks->size ||
            damaged(blocks, "a block cannot be unpacked"));
}

static size_t fill(struct input *input) {
    struct blocks *blocks = (struct blocks *)input;
    if (blocks->left == 0 || !(blocks->begun = blocks->begun || begin(blocks)))
        return 0;
    size_t size = blocks->left < INPUT_BUFFER ? (size_t)blocks->left : INPUT_BUFFER;
    if (blocks->data->compressor == VTI_UNCOMPRESSED) {
        if (!input_read(input->below, input->buffer, size))
            return 0;
    } else {
        if (blocks->at == blocks->size && !next_block(blocks))
            return 0;
        size = blocks->size - blocks->at < size ? blocks->size - blocks->at : size;
        memcpy(input->buffer, blocks->block + blocks->at, size);
        blocks->at += size;
    }
    blocks->left -= size;
    return size;
}

static void release(struct input *input) {
    struct blocks *blocks = (struct blocks *)input;
    free(blocks->block);
    free(blocks->packed);
    free(blocks->packed_sizes);
}

struct input *vti_decode(struct input *stored, const struct flat *flat) {
    const struct vti_data *data = (const struct vti_data *)flat;
    struct blocks *blocks =
        input_new(sizeof *blocks, fill, data->is_base64 ? input_base64(stored) : stored);
    if (!blocks)
        return NULL;
    blocks->input.release = release;
    blocks->data = data;
    blocks->left = flat_size(flat);
    return &blocks->input;
}
