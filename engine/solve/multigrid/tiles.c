#include "solve/multigrid/tiles.h"

#include <string.h>

enum {
    SLICE_NODES = 16384,
    LEAST_MEAN_NODES = 200, /* of a box: fewer are done sooner than they are handed out */
    LEAST_SHARED_NODES = 2000
};

bool pw_tiles_slice(struct tiles *tiles, struct storage *storage, uint32_t nodes) {
    uint32_t count = nodes / SLICE_NODES + 1;
    *tiles = (struct tiles){.count = count, .colour_first = {0, count, count, count}};
    tiles->first = pw_storage_take(storage, count + 1, sizeof *tiles->first);
    tiles->order = pw_storage_take(storage, count, sizeof *tiles->order);
    if (!tiles->order)
        return false;
    for (uint32_t tile = 0; tile < count; tile++) {
        tiles->first[tile] = tile * SLICE_NODES;
        tiles->order[tile] = count - 1 - tile;
    }
    tiles->first[count] = nodes;
    return true;
}

/* A chessboard's, but where a periodic side is odd, its last box takes a third colour. */
static uint32_t colour_of(const uint32_t shape[3], const uint32_t place[3]) {
    uint32_t sum = 0;
    bool odd = false;
    for (int axis = 0; axis < 3; axis++) {
        bool odd_side = shape[axis] % 2 && shape[axis] > 1;
        sum += odd_side && place[axis] == shape[axis] - 1 ? 2 : place[axis] % 2;
        odd |= odd_side;
    }
    return sum % (odd ? 3 : 2);
}

bool pw_tiles_box(struct tiles *tiles, struct storage *storage, const uint32_t shape[3]) {
    uint32_t count = shape[0] * shape[1] * shape[2];
    *tiles = (struct tiles){.shape = {shape[0], shape[1], shape[2]}};
    tiles->first = pw_storage_take(storage, count + 1, sizeof *tiles->first);
    tiles->places = pw_storage_take(storage, count, sizeof *tiles->places);
    tiles->order = pw_storage_take(storage, count, sizeof *tiles->order);
    if (!tiles->order)
        return false;
    for (uint32_t colour = 0; colour < TILE_COLOURS; colour++) {
        for (uint32_t box = 0; box < count; box++) {
            uint32_t place[3] = {box / shape[2] / shape[1], box / shape[2] % shape[1],
                                 box % shape[2]};
            if (colour_of(shape, place) != colour)
                continue;
            tiles->order[box] = tiles->count;
            memcpy(tiles->places[tiles->count++], place, sizeof place);
        }
        tiles->colour_first[colour + 1] = tiles->count;
    }
    return true;
}

bool pw_tiles_accumulate(const struct tiles *tiles, uint32_t *counts) {
    uint64_t sum = 0;
    for (uint32_t tile = 0; tile < tiles->count; tile++) {
        uint32_t count = counts[tile];
        counts[tile] = (uint32_t)sum;
        sum += count;
    }
    counts[tiles->count] = (uint32_t)sum;
    return sum < UINT32_MAX;
}

static uint32_t box_at(const struct tiles *tiles, const uint32_t place[3], int shift) {
    return ((place[0] >> shift) * tiles->shape[1] + (place[1] >> shift)) * tiles->shape[2] +
           (place[2] >> shift);
}

/* How many times to halve the grid of boxes, and the shape that leaves. */
static int choose_merging(const struct tiles *fine, uint32_t nodes, bool widen, uint32_t shape[3]) {
    for (int shift = widen;; shift++) {
        for (int axis = 0; axis < 3; axis++)
            shape[axis] = ((fine->shape[axis] - 1) >> shift) + 1;
        uint32_t count = shape[0] * shape[1] * shape[2];
        if (count == 1 || (nodes >= LEAST_SHARED_NODES && nodes / count >= LEAST_MEAN_NODES))
            return shift;
    }
}

bool pw_tiles_coarsen(struct tiles *tiles, struct storage *storage, const struct tiles *fine,
                      const uint32_t *counts, bool widen, uint32_t *starts) {
    uint32_t nodes = 0, shape[3];
    for (uint32_t tile = 0; tile < fine->count; tile++) {
        starts[tile] = nodes;
        nodes += counts[tile];
    }
    if (!fine->places)
        return pw_tiles_slice(tiles, storage, nodes);

    int shift = choose_merging(fine, nodes, widen, shape);
    if (!pw_tiles_box(tiles, storage, shape))
        return false;
    uint32_t *by_box = pw_storage_take(storage, tiles->count, sizeof *by_box);
    if (!by_box)
        return false;
    memset(by_box, 0, tiles->count * sizeof *by_box);
    for (uint32_t tile = 0; tile < fine->count; tile++) {
        uint32_t *gathered = &by_box[box_at(tiles, fine->places[tile], shift)];
        starts[tile] = *gathered;
        *gathered += counts[tile];
    }
    tiles->first[0] = 0;
    for (uint32_t tile = 0; tile < tiles->count; tile++) {
        uint32_t *gathered = &by_box[box_at(tiles, tiles->places[tile], 0)];
        tiles->first[tile + 1] = tiles->first[tile] + *gathered;
        *gathered = tiles->first[tile];
    }
    for (uint32_t tile = 0; tile < fine->count; tile++)
        starts[tile] += by_box[box_at(tiles, fine->places[tile], shift)];
    return true;
}

void pw_tiles_add_sweep(const struct tiles *tiles, struct agenda *agenda, step_function *run,
                        void *context, bool down, uint64_t cost) {
    const uint32_t *order = down && !tiles->places ? tiles->order : NULL;
    for (int turn = 0; turn < TILE_COLOURS; turn++) {
        const uint32_t *first = &tiles->colour_first[down ? TILE_COLOURS - 1 - turn : turn];
        uint32_t count = first[1] - first[0];
        agenda_add_step(agenda, (struct step){run, context, first[0], count, order,
                                              cost / tiles->count * count});
    }
}
