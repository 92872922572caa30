#include "solve/multigrid/image/blocks.h"

#include <math.h>
#include <string.h>

#include "solve/multigrid/aggregate.h"
#include "solve/multigrid/coarsen.h"
#include "solve/multigrid/row.h"

enum { SCAN_COST = 20, LINK_COST = 80 }; /* nanoseconds a block */

size_t pw_blocks_map_size(const struct layout *layout) {
    size_t size = 1;
    for (int axis = layout->first_axis; axis < 3; axis++)
        size *= layout->extent[axis] + 2;
    return size;
}

static void enter_in_map(struct blocks *blocks, const uint32_t place[3], uint32_t block) {
    const struct layout *layout = &blocks->layout;
    uint32_t *here = blocks->map + blocks_spot(blocks, place);
    uint32_t beyond = layout->periodic ? block : blocks->count;
    *here = block;
    for (int axis = layout->first_axis; axis < 3; axis++) {
        size_t across = (size_t)layout->extent[axis] * blocks->map_stride[axis];
        if (place[axis] == 0)
            *(here + across) = beyond;
        if (place[axis] == layout->extent[axis] - 1)
            *(here - across) = beyond;
    }
}

struct scan {
    struct blocks *blocks;
    bool lists; /* or only counts */
    uint32_t block, piece;
    struct piece_finder finder;
};

static void scan_place(struct scan *scan, const uint32_t place[3]) {
    struct blocks *blocks = scan->blocks;
    struct block block;
    bool conducts = pw_layout_codes(&blocks->layout, place, block.words);
    if (scan->lists)
        enter_in_map(blocks, place, conducts ? scan->block : blocks->count);
    if (!conducts)
        return;
    uint32_t pieces = pw_pieces_find(&scan->finder, &block);
    if (scan->lists) {
        blocks->list[scan->block] = block;
        blocks->spots[scan->block] = blocks_spot(blocks, place);
        blocks->first_piece[scan->block] = scan->piece;
        for (uint32_t piece = 0; piece < pieces; piece++)
            blocks->hierarchy.levels->cells[scan->piece + piece] = cell_around(cell_at(place));
    }
    scan->block++;
    scan->piece += pieces;
}

/* A row's even blocks come before its odd ones, so that a sweep need not wait for the last. */
static void scan_tile(struct scan *scan, uint32_t tile) {
    const struct layout *layout = &scan->blocks->layout;
    uint32_t low[3], high[3], place[3];
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = scan->blocks->tiles.places[tile][axis] * layout->tile_side[axis];
        high[axis] = low[axis] + layout->tile_side[axis];
        high[axis] = high[axis] < layout->extent[axis] ? high[axis] : layout->extent[axis];
    }
    pw_pieces_init(&scan->finder, layout);
    for (place[0] = low[0]; place[0] < high[0]; place[0]++)
        for (place[1] = low[1]; place[1] < high[1]; place[1]++)
            for (uint32_t odd = 0; odd < 2; odd++)
                for (place[2] = low[2] + odd; place[2] < high[2]; place[2] += 2)
                    scan_place(scan, place);
}

static void count_blocks(void *context, uint32_t tile) {
    struct blocks *blocks = context;
    struct scan scan = {.blocks = blocks};
    scan_tile(&scan, tile);
    blocks->tiles.first[tile] = scan.block;
    blocks->tile_pieces[tile] = scan.piece;
}

static void list_blocks(void *context, uint32_t tile) {
    struct blocks *blocks = context;
    struct scan scan = {.blocks = blocks,
                        .lists = true,
                        .block = blocks->tiles.first[tile],
                        .piece = blocks->tile_pieces[tile]};
    scan_tile(&scan, tile);
}

/* The four lanes on the low side of each axis. */
static const int LOW_LANES[3][4] = {{0, 1, 2, 3}, {0, 1, 4, 5}, {0, 2, 4, 6}};

static bool is_electrode(uint16_t word) {
    return (uint16_t)((word & ~WORD_DEEP) - 1) < WORD_CODE;
}

/* Appends the links from one side of a block, to its other side or to a neighbour. Most often they
 * all join the two first pieces. */
static inline int add_side(const struct blocks *blocks, uint32_t block, struct piece_link way,
                           struct piece_link *links, int count) {
    uint32_t other = way.leaves ? blocks_neighbour(blocks, block, way.axis, way.upward) : block;
    const double *resistance = blocks->layout.resistance[way.axis];
    const int bit = lane_bit(way.axis), side = way.upward == way.leaves ? bit : 0;
    uint16_t own[4], far[4];
    double g[4];
    bool mixed = !way.leaves;
    for (int index = 0; index < 4; index++) {
        int lane = LOW_LANES[way.axis][index] | side;
        own[index] = blocks->list[block].words[lane];
        far[index] = blocks->list[other].words[lane ^ bit];
        g[index] = 1 / (resistance[own[index] & WORD_CODE] + resistance[far[index] & WORD_CODE]);
        mixed |= ((own[index] | far[index]) & WORD_PIECE) != 0;
        mixed |= is_electrode(own[index]);
        mixed |= is_electrode(far[index]);
    }
    if (!mixed) {
        way.from = blocks->first_piece[block];
        way.to = blocks->first_piece[other];
        way.g = g[0] + g[1] + g[2] + g[3];
        links[count] = way;
        return count + (way.g > 0);
    }
    for (int index = 0; index < 4; index++) {
        way.from = blocks->first_piece[block] + word_piece(own[index]);
        way.to = far[index] & WORD_UNKNOWN ? blocks->first_piece[other] + word_piece(far[index])
                                           : NO_NODE;
        way.g = g[index];
        links[count] = way;
        count += way.g > 0 && own[index] & WORD_UNKNOWN && (way.from != way.to || way.leaves);
    }
    return count;
}

int pw_blocks_links(const struct blocks *blocks, uint32_t block,
                    struct piece_link links[MOST_PIECE_LINKS]) {
    bool has_inner = blocks->first_piece[block + 1] - blocks->first_piece[block] > 1;
    for (int lane = 0; lane < BLOCK_LANES; lane++)
        has_inner |= is_electrode(blocks->list[block].words[lane]);
    int count = 0;
#pragma GCC unroll 6
    for (int side = 0; side < 6; side++) {
        struct piece_link way = {.axis = side / 2, .upward = side % 2, .leaves = true};
        count = add_side(blocks, block, way, links, count);
    }
    for (int side = 0; has_inner && side < 6; side++) {
        struct piece_link way = {.axis = side / 2, .upward = side % 2};
        count = add_side(blocks, block, way, links, count);
    }
    return count;
}

/* Returns the end of the tile's links, which it stores if the level has room for them. */
static uint32_t link_pieces(struct blocks *blocks, uint32_t tile, uint32_t end) {
    struct level *level = blocks->hierarchy.levels;
    struct row row;
    pw_row_init(&row);
    for (uint32_t block = blocks->tiles.first[tile]; block < blocks->tiles.first[tile + 1];
         block++) {
        struct piece_link links[MOST_PIECE_LINKS];
        int count = pw_blocks_links(blocks, block, links);
        for (uint32_t piece = blocks->first_piece[block]; piece < blocks->first_piece[block + 1];
             piece++) {
            row_begin(&row, piece);
            for (const struct piece_link *link = links; link < links + count; link++)
                if (link->from == piece && link->to != NO_NODE)
                    row_add(&row, link->to, link->g);
            end = level->links ? pw_row_store(&row, level, end) : end + pw_row_clear(&row);
        }
    }
    return end;
}

static void count_links(void *context, uint32_t tile) {
    struct blocks *blocks = context;
    blocks->hierarchy.levels->tile_links[tile] = link_pieces(blocks, tile, 0);
}

static void store_links(void *context, uint32_t tile) {
    struct blocks *blocks = context;
    link_pieces(blocks, tile, blocks->hierarchy.levels->tile_links[tile]);
}

static void add_scan(struct blocks *blocks, step_function *run) {
    const uint32_t *extent = blocks->layout.extent;
    tiles_add_pass(&blocks->tiles, blocks->hierarchy.agenda, run, blocks,
                   (uint64_t)SCAN_COST * extent[0] * extent[1] * extent[2]);
}

static void make_room(void *context, uint32_t item) {
    (void)item;
    struct blocks *blocks = context;
    struct hierarchy *hierarchy = &blocks->hierarchy;
    struct storage *storage = hierarchy->storage;
    struct tiles pieces = blocks->tiles;
    pieces.first = blocks->tile_pieces;
    if (!pw_tiles_accumulate(&blocks->tiles, blocks->tiles.first) ||
        !pw_tiles_accumulate(&pieces, pieces.first)) {
        agenda_fail(hierarchy->agenda, PW_MEMORY_LIMIT);
        return;
    }
    size_t count = blocks->count = blocks->tiles.first[blocks->tiles.count];
    blocks->list = pw_storage_take(storage, count + 1, sizeof *blocks->list);
    blocks->spots = pw_storage_take(storage, count + 1, sizeof *blocks->spots);
    blocks->first_piece = pw_storage_take(storage, count + 2, sizeof *blocks->first_piece);
    blocks->map = pw_storage_take(storage, pw_blocks_map_size(&blocks->layout), sizeof(uint32_t));
    struct level *level = pw_coarsen_append(hierarchy, &pieces);
    if (!level)
        return;
    blocks->list[count] = (struct block){{INSULATOR}};
    blocks->first_piece[count] = blocks->first_piece[count + 1] = level->count;

    add_scan(blocks, list_blocks);
    blocks_add_pass(blocks, count_links, blocks, LINK_COST);
    agenda_add(hierarchy->agenda, pw_coarsen_place_links, level);
    blocks_add_pass(blocks, store_links, blocks, LINK_COST);
    agenda_add(hierarchy->agenda, pw_coarsen, level);
}

void pw_blocks_build(void *context, uint32_t item) {
    (void)item;
    struct blocks *blocks = context;
    struct storage *storage = blocks->hierarchy.storage;
    uint32_t stride = 1;
    for (int axis = 3; axis-- > blocks->layout.first_axis;) {
        blocks->map_stride[axis] = stride;
        stride *= blocks->layout.extent[axis] + 2;
    }
    pw_tiles_box(&blocks->tiles, storage, blocks->layout.tile_shape);
    blocks->tile_pieces = pw_storage_take(storage, blocks->tiles.count + 1, sizeof(uint32_t));
    if (!hierarchy_has_storage(&blocks->hierarchy))
        return;
    add_scan(blocks, count_blocks);
    agenda_add(blocks->hierarchy.agenda, make_room, blocks);
}
