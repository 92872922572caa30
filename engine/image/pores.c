/* A flood fill from the seeds that the sweep finds, in bounded memory: voxels that do not fit on
 * the stack wait in the seeds' bitmap.
 */
#include "image/pores.h"

#include <stdlib.h>
#include <string.h>

#include "image/sweep.h"

struct flood {
    struct volume *volume;
    uint8_t insulator;
    size_t words;      /* of the bitmap, and the stack's capacity */
    uint64_t *waiting; /* voxels whose neighbours are still to be filled */
    size_t cursor;     /* no word before this one has a bit set */
    uint32_t *stack;
    size_t depth;
};

static size_t bitmap_words(const pw_medium_layout *layout) {
    return (size_t)(volume_voxels(layout) / 64 + 1);
}

size_t pw_pores_memory(const pw_medium_layout *layout) {
    return bitmap_words(layout) * (sizeof(uint64_t) + sizeof(uint32_t)) + pw_sweep_memory(layout);
}

static void fill(struct flood *flood, uint32_t voxel) {
    struct volume *volume = flood->volume;
    volume->counts[volume->phases[voxel]]--;
    volume->counts[flood->insulator]++;
    volume->phases[voxel] = flood->insulator;
}

static void reach(struct flood *flood, uint32_t voxel) {
    if (!flood->volume->conducts[flood->volume->phases[voxel]])
        return;
    fill(flood, voxel);
    if (flood->depth < flood->words) {
        flood->stack[flood->depth++] = voxel;
        return;
    }
    flood->waiting[voxel / 64] |= UINT64_C(1) << voxel % 64;
    if (voxel / 64 < flood->cursor)
        flood->cursor = voxel / 64;
}

static void spread(struct flood *flood, uint32_t voxel) {
    const pw_medium_layout *layout = flood->volume->layout;
    bool periodic = layout->boundary == PW_PERIODIC;
    uint32_t rest = voxel;
    for (int axis = 0; axis < layout->dimension; axis++) {
        uint32_t stride = flood->volume->stride[axis];
        uint32_t last = layout->shape[axis] - 1;
        uint32_t position = rest / stride;
        rest %= stride;
        if (position > 0 || periodic)
            reach(flood, position > 0 ? voxel - stride : voxel + last * stride);
        if (position < last || periodic)
            reach(flood, position < last ? voxel + stride : voxel - last * stride);
    }
}

static bool next_voxel(struct flood *flood, uint32_t *voxel) {
    if (flood->depth > 0) {
        *voxel = flood->stack[--flood->depth];
        return true;
    }
    while (flood->cursor < flood->words && !flood->waiting[flood->cursor])
        flood->cursor++;
    if (flood->cursor == flood->words)
        return false;
    uint64_t *word = &flood->waiting[flood->cursor];
    *voxel = (uint32_t)(flood->cursor * 64) + (uint32_t)__builtin_ctzll(*word);
    *word &= *word - 1;
    fill(flood, *voxel);
    return true;
}

static pw_status drain(struct flood *flood) {
    uint32_t voxel;
    while (next_voxel(flood, &voxel)) {
        spread(flood, voxel);
        if (volume_stopped(flood->volume, 1))
            return PW_STOPPED;
    }
    return PW_OK;
}

static pw_status fill_everything(struct volume *volume, uint8_t insulator) {
    memset(volume->counts, 0, sizeof volume->counts);
    volume->counts[insulator] = volume->voxels;
    for (uint64_t first = 0; first < volume->voxels; first += VOLUME_STOP_INTERVAL) {
        uint64_t left = volume->voxels - first;
        memset(volume->phases + first, insulator,
               left < VOLUME_STOP_INTERVAL ? left : VOLUME_STOP_INTERVAL);
        if (volume_stopped(volume, VOLUME_STOP_INTERVAL))
            return PW_STOPPED;
    }
    return PW_OK;
}

pw_status pw_pores_fill(struct volume *volume, uint8_t insulator, uint64_t connected[3]) {
    memset(connected, 0, 3 * sizeof *connected);
    struct flood flood = {
        .volume = volume, .insulator = insulator, .words = bitmap_words(volume->layout)};
    flood.waiting = calloc(flood.words, sizeof *flood.waiting);
    flood.stack = malloc(flood.words * sizeof *flood.stack);

    pw_status status = PW_NO_MEMORY;
    if (flood.waiting && flood.stack)
        status = pw_sweep_components(volume, connected, flood.waiting);
    if (status == PW_OK)
        status = connected[0] || connected[1] || connected[2] ? drain(&flood)
                                                              : fill_everything(volume, insulator);

    free(flood.stack);
    free(flood.waiting);
    return status;
}
