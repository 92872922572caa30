#include "solve/multigrid/image/system.h"

#include <math.h>
#include <string.h>

#include "solve/multigrid/coarsen.h"
#include "solve/multigrid/cycle.h"

enum { PASS_COST = 12, START_COST = 40, ROUTE_COST = 80 }; /* nanoseconds a block */

static size_t block_size(const struct image_system *system) {
    return BLOCK_LANES * system->kernel->smoother->real_size;
}

size_t pw_system_trial_size(size_t real_size, uint64_t blocks, uint64_t links) {
    size_t vector = (blocks + 1) * BLOCK_LANES * real_size, drops = links * sizeof(float);
    return vector > drops ? vector : drops;
}

bool pw_system_take_vectors(struct image_system *system) {
    struct blocks *blocks = &system->blocks;
    struct hierarchy *hierarchy = &blocks->hierarchy;
    uint64_t links = 0;
    for (int depth = 0; depth < hierarchy->depth; depth++)
        links += hierarchy->levels[depth].link_count;
    struct storage *storage = hierarchy->storage;
    system->potential = pw_storage_take(storage, (size_t)blocks->count + 1, block_size(system));
    system->last_step = pw_storage_take(storage, (size_t)blocks->count + 1, block_size(system));
    system->trial = pw_storage_take(
        storage, 1, pw_system_trial_size(hierarchy->smoother->real_size, blocks->count, links));
    system->tile_sums = pw_storage_take(storage, blocks->tiles.count, sizeof *system->tile_sums);
    if (!pw_coarsen_take_vectors(hierarchy))
        return false;

    float *drops = system->trial;
    for (int depth = 0; depth < hierarchy->depth; depth++) {
        hierarchy->levels[depth].drops = drops;
        drops += hierarchy->levels[depth].link_count;
    }
    for (int axis = 0; axis < 3; axis++)
        for (int code = 0; code < MOST_CODES; code++)
            system->single_resistance[axis][code] = (float)blocks->layout.resistance[axis][code];
    return true;
}

static void set_potential(struct image_system *system, size_t index, double value) {
    if (system->kernel->smoother->real_size == sizeof(float))
        ((float *)system->potential)[index] = (float)value;
    else
        ((double *)system->potential)[index] = value;
}

/* An electrode is half a voxel from the image, not a whole one. */
static void connect_electrodes(struct image_system *system, uint32_t block, uint32_t place) {
    const struct layout *layout = &system->blocks.layout;
    float *ground = system->blocks.hierarchy.levels->ground + system->blocks.first_piece[block];
    const int axis = system->axis;
    for (int lane = 0; lane < BLOCK_LANES; lane++) {
        uint16_t word = system->blocks.list[block].words[lane];
        uint32_t at = 2 * place + !!(lane & lane_bit(axis));
        if (word & WORD_UNKNOWN)
            ground[word_piece(word)] += (float)(((at == 1) + (at == layout->shape[axis])) /
                                                layout->resistance[axis][word & WORD_CODE]);
        else if ((word & WORD_CODE) != INSULATOR)
            set_potential(system, (size_t)block * BLOCK_LANES + (size_t)lane, at ? -0.5 : 0.5);
    }
}

/* Switches off what carries no current along this axis, and counts the voxels that are left. */
static uint32_t start_block(struct image_system *system, uint32_t block) {
    struct blocks *blocks = &system->blocks;
    const struct layout *layout = &blocks->layout;
    const int axis = system->axis;
    uint16_t codes[BLOCK_LANES], *words = blocks->list[block].words;
    uint32_t place[3], voxels = 0;
    blocks_place(blocks, block, place);
    pw_layout_codes(layout, place, codes);
    for (int lane = 0; lane < BLOCK_LANES; lane++) {
        uint32_t piece = blocks->first_piece[block] + word_piece(words[lane]);
        bool live = words[lane] & WORD_UNKNOWN ? clusters_cross(&system->clusters, piece, axis)
                                               : codes[lane] == layout->first_padding + axis;
        words[lane] = (uint16_t)((words[lane] & ~WORD_CODE) | (live ? codes[lane] : INSULATOR));
        voxels += live && codes[lane] < layout->first_padding;
    }
    if (!layout->periodic && (place[axis] == 0 || place[axis] + 2 >= layout->extent[axis]))
        connect_electrodes(system, block, place[axis]);
    return voxels;
}

/* The last tile has the empty block too. */
static size_t tile_bytes(const struct image_system *system, uint32_t tile, size_t *offset) {
    const struct tiles *tiles = &system->blocks.tiles;
    *offset = tiles->first[tile] * block_size(system);
    return (tiles->first[tile + 1] - tiles->first[tile] + (tile == tiles->count - 1)) *
           block_size(system);
}

static void restore_trial(void *context, uint32_t tile) {
    struct image_system *system = context;
    size_t offset, bytes = tile_bytes(system, tile, &offset);
    memcpy((char *)system->trial + offset, (char *)system->potential + offset, bytes);
}

static void start_tile(void *context, uint32_t tile) {
    struct image_system *system = context;
    const struct blocks *blocks = &system->blocks;
    size_t offset, bytes = tile_bytes(system, tile, &offset);
    memset((char *)system->potential + offset, 0, bytes);
    memset((char *)system->last_step + offset, 0, bytes);
    memset(blocks->hierarchy.levels->ground + blocks->tile_pieces[tile], 0,
           (blocks->tile_pieces[tile + 1] - blocks->tile_pieces[tile]) * sizeof(float));
    uint32_t voxels = 0;
    for (uint32_t block = blocks->tiles.first[tile]; block < blocks->tiles.first[tile + 1]; block++)
        voxels += start_block(system, block);
    system->tile_sums[tile][SUM_VOXELS] = voxels;
    restore_trial(system, tile);
}

void pw_system_add_start(struct image_system *system) {
    struct blocks *blocks = &system->blocks;
    pw_cycle_plan(&blocks->hierarchy, (uint64_t)4 * PASS_COST * blocks->count);
    blocks_add_pass(blocks, start_tile, system, START_COST);
    pw_coarsen_add_diagonals(&blocks->hierarchy);
}

void pw_system_add_cycle(struct image_system *system) {
    struct blocks *blocks = &system->blocks;
    struct agenda *agenda = blocks->hierarchy.agenda;
    const struct image_kernel *kernel = system->kernel;
    const uint64_t cost = (uint64_t)PASS_COST * blocks->count;
    pw_tiles_add_sweep(&blocks->tiles, agenda, kernel->sweep_up, system, false, cost);
    blocks_add_pass(blocks, kernel->restrict_residual, system, PASS_COST);
    agenda_add(agenda, pw_cycle_correct, blocks->hierarchy.levels);
    blocks_add_pass(blocks, kernel->prolong, system, PASS_COST / 2);
    pw_tiles_add_sweep(&blocks->tiles, agenda, kernel->sweep_down, system, true, cost);
    blocks_add_pass(blocks, kernel->measure, system, PASS_COST);
}

void pw_system_add_routing(struct image_system *system) {
    struct hierarchy *hierarchy = &system->blocks.hierarchy;
    blocks_add_pass(&system->blocks, system->kernel->restrict_residual, system, PASS_COST);
    for (int depth = 0; depth < hierarchy->depth; depth++)
        level_add_pass(&hierarchy->levels[depth], system->kernel->gather_residual, 1);
    for (int depth = hierarchy->depth - 1; depth > 0; depth--)
        tiles_add_pass(&hierarchy->levels[depth].tiles, hierarchy->agenda,
                       system->kernel->route_level, &hierarchy->levels[depth],
                       8 * level_cost(&hierarchy->levels[depth - 1]));
    blocks_add_pass(&system->blocks, system->kernel->route_in_blocks, system, ROUTE_COST);
}

void pw_system_add_restoring(struct image_system *system) {
    blocks_add_pass(&system->blocks, restore_trial, system, PASS_COST / 2);
}

double pw_system_sum(const struct image_system *system, int sum) {
    double total = 0;
    for (uint32_t tile = 0; tile < system->blocks.tiles.count; tile++)
        total += system->tile_sums[tile][sum];
    return total;
}
