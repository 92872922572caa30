#include "solve/multigrid/coarsen.h"

#include <string.h>

#include "solve/multigrid/aggregate.h"
#include "solve/multigrid/row.h"

#define SPARE_NODES ((size_t)8) /* a block's worth may be read from any node on */

size_t pw_coarsen_node_memory(const struct smoother *smoother, bool in_image) {
    return (in_image ? 7 : 6) * sizeof(uint32_t) + smoother->real_size +
           4 * (size_t)smoother->lanes * smoother->real_size;
}

struct level *pw_coarsen_append(struct hierarchy *hierarchy, const struct tiles *tiles) {
    struct storage *storage = hierarchy->storage;
    struct level *level = &hierarchy->levels[hierarchy->depth];
    uint32_t count = tiles->first[tiles->count];
    *level = (struct level){.hierarchy = hierarchy, .count = count, .tiles = *tiles};

    uint32_t **by_node[] = {&level->first, &level->middle, &level->aggregate, &level->parent,
                            &level->next};
    for (size_t array = 0; array < sizeof by_node / sizeof *by_node; array++)
        *by_node[array] = pw_storage_take(storage, (size_t)count + 1, sizeof(uint32_t));
    uint32_t **by_tile[] = {&level->tile_links, &level->tile_roots, &level->tile_aggregate};
    for (size_t array = 0; array < sizeof by_tile / sizeof *by_tile; array++)
        *by_tile[array] = pw_storage_take(storage, tiles->count + 1, sizeof(uint32_t));
    level->tile_products = pw_storage_take(storage, tiles->count, sizeof *level->tile_products);
    level->scale = level->inverse = pw_storage_take(storage, count, hierarchy->smoother->real_size);
    if (hierarchy->depth > 0)
        level->roots = pw_storage_take(storage, count, sizeof *level->roots);
    void *ground = tiles->places ? pw_storage_take(storage, count, sizeof *level->ground) : NULL;
    level->ground = ground;
    level->cells = ground;
    if (!hierarchy_has_storage(hierarchy))
        return NULL;
    memset(level->tile_products, 0, tiles->count * sizeof *level->tile_products);
    if (hierarchy->depth++ > 0)
        level[-1].coarser = level;
    return level;
}

static void collect_links(const struct level *level, uint32_t aggregate, struct row *row) {
    const struct level *finer = level - 1;
    uint32_t root = level->roots[aggregate], node = root;
    row_begin(row, aggregate);
    do {
        node = finer->next[node];
        for (uint32_t at = finer->first[node], end = finer->first[node + 1]; at < end; at++)
            row_add(row, finer->aggregate[finer->links[at].to], finer->links[at].g);
    } while (node != root);
}

static void count_links(void *context, uint32_t tile) {
    struct level *level = context;
    struct row row;
    pw_row_init(&row);
    uint32_t count = 0;
    for (uint32_t node = level->tiles.first[tile]; node < level->tiles.first[tile + 1]; node++) {
        collect_links(level, node, &row);
        count += pw_row_clear(&row);
    }
    level->tile_links[tile] = count;
    if (row.failed)
        agenda_fail(level->hierarchy->agenda, PW_NO_MEMORY);
}

void pw_coarsen_place_links(void *context, uint32_t item) {
    (void)item;
    struct level *level = context;
    if (!pw_tiles_accumulate(&level->tiles, level->tile_links)) {
        agenda_fail(level->hierarchy->agenda, PW_MEMORY_LIMIT);
        return;
    }
    level->first[level->count] = level->link_count = level->tile_links[level->tiles.count];
    level->links = pw_storage_take(level->hierarchy->storage, (size_t)level->link_count + 1,
                                   sizeof *level->links);
    hierarchy_has_storage(level->hierarchy);
}

static void store_links(void *context, uint32_t tile) {
    struct level *level = context;
    struct row row;
    pw_row_init(&row);
    uint32_t end = level->tile_links[tile];
    for (uint32_t node = level->tiles.first[tile]; node < level->tiles.first[tile + 1]; node++) {
        collect_links(level, node, &row);
        end = pw_row_store(&row, level, end);
    }
    if (!level->tiles.places)
        level->first[level->count] = level->tile_links[tile + 1] = end;
    if (row.failed)
        agenda_fail(level->hierarchy->agenda, PW_NO_MEMORY);
}

static void trim_links(void *context, uint32_t item) {
    (void)item;
    struct level *level = context;
    struct storage *storage = level->hierarchy->storage;
    level->link_count = level->first[level->count];
    pw_storage_rewind(storage, storage->used -
                                   storage_bytes(level[-1].link_count + 1, sizeof *level->links) +
                                   storage_bytes(level->link_count + 1, sizeof *level->links));
}

/* Slices come in order, so each can store its links after the last one's, without a count. */
static void add_links(struct level *level) {
    struct hierarchy *hierarchy = level->hierarchy;
    uint64_t cost = 4 * level_cost(level - 1);
    if (level->tiles.places) {
        tiles_add_pass(&level->tiles, hierarchy->agenda, count_links, level, cost);
        agenda_add(hierarchy->agenda, pw_coarsen_place_links, level);
    } else {
        level->tile_links[0] = 0;
        level->links =
            pw_storage_take(hierarchy->storage, level[-1].link_count + 1, sizeof *level->links);
        hierarchy_has_storage(hierarchy);
    }
    tiles_add_pass(&level->tiles, hierarchy->agenda, store_links, level, cost);
    if (!level->tiles.places)
        agenda_add(hierarchy->agenda, trim_links, level);
}

static void add_level(void *context, uint32_t item) {
    (void)item;
    struct level *level = context;
    struct hierarchy *hierarchy = level->hierarchy;
    uint32_t roots = 0;
    for (uint32_t tile = 0; tile < level->tiles.count; tile++)
        roots += level->tile_roots[tile];

    /* Where few nodes could merge, the strong links are those that leave their tiles. */
    bool widen = roots > level->count - level->count / 3;
    struct tiles tiles;
    pw_tiles_coarsen(&tiles, hierarchy->storage, &level->tiles, level->tile_roots, widen,
                     level->tile_aggregate);
    if (!hierarchy_has_storage(hierarchy) || !pw_coarsen_append(hierarchy, &tiles))
        return;
    level_add_pass(level, pw_aggregate_number, 1);
    add_links(level->coarser);
    agenda_add(hierarchy->agenda, pw_coarsen, level->coarser);
}

void pw_coarsen(void *context, uint32_t item) {
    (void)item;
    struct level *level = context;
    struct hierarchy *hierarchy = level->hierarchy;
    if (hierarchy->depth > 1)
        hierarchy->spare_links -= level->link_count;
    if (level->link_count == 0 || level->link_count > hierarchy->spare_links ||
        hierarchy->depth == MOST_LEVELS)
        return;
    level_add_pass(level, pw_aggregate_grow, 3);
    level_add_pass(level, pw_aggregate_adopt, 1);
    agenda_add(hierarchy->agenda, add_level, level);
}

bool pw_coarsen_take_vectors(struct hierarchy *hierarchy) {
    size_t size = (size_t)hierarchy->smoother->lanes * hierarchy->smoother->real_size;
    for (int depth = 0; depth < hierarchy->depth; depth++) {
        struct level *level = &hierarchy->levels[depth];
        void **vectors[] = {&level->residual, &level->directions[0], &level->directions[1],
                            &level->product};
        for (size_t vector = 0; vector < sizeof vectors / sizeof *vectors; vector++) {
            *vectors[vector] =
                pw_storage_take(hierarchy->storage, level->count + SPARE_NODES, size);
            if (*vectors[vector])
                memset((char *)*vectors[vector] + level->count * size, 0, SPARE_NODES * size);
        }
        level->links[level->link_count] = (struct link){level->count, 0};
    }
    return hierarchy_has_storage(hierarchy);
}

static void sum_ground(void *context, uint32_t tile) {
    struct level *level = context;
    const struct level *finer = level - 1;
    for (uint32_t at = level->tiles.first[tile]; at < level->tiles.first[tile + 1]; at++) {
        uint32_t root = level->roots[at], node = root;
        double sum = 0;
        do {
            node = finer->next[node];
            sum += level_passed_ground(finer, node);
        } while (node != root);
        level->ground[at] = (float)sum;
    }
}

void pw_coarsen_add_diagonals(struct hierarchy *hierarchy) {
    for (int depth = 0; depth < hierarchy->depth; depth++) {
        struct level *level = &hierarchy->levels[depth];
        if (depth > 0 && level->ground)
            level_add_pass(level, sum_ground, 3);
        level_add_pass(level, hierarchy->smoother->invert, 1);
    }
}
