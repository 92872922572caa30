/* Union and find, over the pieces. Each knows how many periods it lies from its parent, so a link
 * that closes a loop shows whether the loop winds. Tiles join their own pieces side by side; then
 * one thread at a time joins the tiles.
 */
#include "solve/multigrid/image/clusters.h"

enum { JOIN_COST = 30 }; /* nanoseconds a block */

struct member {
    uint32_t parent; /* never a higher piece */
    uint32_t periods[3];
};

/* Adds the piece's periods from its root, modulo 2^32. */
static uint32_t find(struct member *forest, uint32_t piece, uint32_t periods[3]) {
    while (forest[piece].parent != piece) {
        struct member *member = &forest[piece], *parent = &forest[member->parent];
        for (int axis = 0; axis < 3; axis++)
            periods[axis] += member->periods[axis] += parent->periods[axis];
        piece = member->parent = parent->parent;
    }
    return piece;
}

/* `to` lies one period further along `wrapped`, unless that is negative. */
static void join(struct clusters *clusters, uint32_t from, uint32_t to, int wrapped) {
    uint32_t ahead[3] = {wrapped == 0, wrapped == 1, wrapped == 2}, behind[3] = {0};
    uint32_t one = find(clusters->forest, from, ahead), other = find(clusters->forest, to, behind);
    uint32_t root = one < other ? one : other, child = one < other ? other : one;
    clusters->faces[root] |= clusters->faces[child];
    clusters->forest[child].parent = root;
    for (int axis = 0; axis < 3; axis++) {
        uint32_t apart = ahead[axis] - behind[axis];
        if (one != other)
            clusters->forest[child].periods[axis] = child == other ? apart : 0 - apart;
        else if (apart != 0)
            clusters->faces[root] |= (uint8_t)(3 << 2 * axis);
    }
}

static bool on_face(const struct blocks *blocks, uint32_t block, uint32_t place[3]) {
    const struct layout *layout = &blocks->layout;
    blocks_place(blocks, block, place);
    bool found = false;
    for (int axis = layout->first_axis; axis < 3; axis++)
        found |= place[axis] == 0 || place[axis] + 1 + layout->margin[axis] >= layout->extent[axis];
    return found;
}

/* Only on a face can a link wrap or meet an electrode, which the level's links do not show. */
static void join_on_face(struct clusters *clusters, uint32_t block, const uint32_t place[3],
                         uint32_t tile, bool within) {
    const struct blocks *blocks = clusters->blocks;
    const uint32_t first = blocks->tile_pieces[tile], count = blocks->tile_pieces[tile + 1] - first;
    struct piece_link links[MOST_PIECE_LINKS];
    const struct piece_link *end = links + pw_blocks_links(blocks, block, links);
    for (const struct piece_link *link = links; link < end; link++) {
        if (link->to == NO_NODE) {
            uint32_t periods[3] = {0}, root = find(clusters->forest, link->from, periods);
            clusters->faces[root] |= (uint8_t)(1 << (2 * link->axis + link->upward));
        } else if ((link->to - first < count) == within) {
            uint32_t last = link->upward ? blocks->layout.extent[link->axis] - 1 : 0;
            int wrapped = link->leaves && place[link->axis] == last ? link->axis : -1;
            join(clusters, link->upward ? link->from : link->to,
                 link->upward ? link->to : link->from, wrapped);
        }
    }
}

/* Follows the links of a tile that stay within it, or those that do not. */
static void join_links(struct clusters *clusters, uint32_t tile, bool within) {
    const struct blocks *blocks = clusters->blocks;
    const struct level *level = blocks->hierarchy.levels;
    const uint32_t first = blocks->tile_pieces[tile];
    for (uint32_t block = blocks->tiles.first[tile]; block < blocks->tiles.first[tile + 1];
         block++) {
        uint32_t place[3];
        if ((within || blocks->layout.periodic) && on_face(blocks, block, place)) {
            join_on_face(clusters, block, place, tile, within);
            continue;
        }
        for (uint32_t piece = blocks->first_piece[block]; piece < blocks->first_piece[block + 1];
             piece++)
            for (uint32_t at = level->first[piece]; at < level->middle[piece]; at++)
                if ((level->links[at].to >= first) == within)
                    join(clusters, piece, level->links[at].to, -1);
    }
}

static void join_within_tile(void *context, uint32_t tile) {
    struct clusters *clusters = context;
    const uint32_t *first = clusters->blocks->tile_pieces;
    for (uint32_t piece = first[tile]; piece < first[tile + 1]; piece++) {
        clusters->forest[piece] = (struct member){.parent = piece};
        clusters->faces[piece] = 0;
    }
    join_links(clusters, tile, true);
}

static void inherit_faces(struct clusters *clusters, uint32_t tile) {
    const uint32_t *first = clusters->blocks->tile_pieces;
    unsigned both = 0;
    for (uint32_t piece = first[tile]; piece < first[tile + 1]; piece++) {
        unsigned faces = clusters->faces[piece] = clusters->faces[clusters->forest[piece].parent];
        both |= faces & faces >> 1;
    }
    for (int axis = 0; axis < 3; axis++)
        clusters->crossed |= (both >> 2 * axis & 1) << axis;
}

/* Goes through the tiles twice, one at a time. */
static void take_next_tile(void *context, uint32_t item) {
    (void)item;
    struct clusters *clusters = context;
    struct blocks *blocks = clusters->blocks;
    uint32_t tile = clusters->next_tile++, count = blocks->tiles.count;
    if (tile < count)
        join_links(clusters, tile, false);
    else
        inherit_faces(clusters, tile - count);
    if (clusters->next_tile < 2 * count)
        agenda_add_items(blocks->hierarchy.agenda, take_next_tile, clusters, 1,
                         (uint64_t)JOIN_COST / 2 * blocks->count / count);
    else
        pw_storage_rewind(blocks->hierarchy.storage, clusters->storage_mark);
}

void pw_clusters_find(void *context, uint32_t item) {
    (void)item;
    struct clusters *clusters = context;
    struct hierarchy *hierarchy = &clusters->blocks->hierarchy;
    clusters->faces = pw_storage_take(hierarchy->storage, hierarchy->levels->count, 1);
    clusters->storage_mark = hierarchy->storage->used;
    clusters->forest =
        pw_storage_take(hierarchy->storage, hierarchy->levels->count, sizeof *clusters->forest);
    if (!hierarchy_has_storage(hierarchy))
        return;
    blocks_add_pass(clusters->blocks, join_within_tile, clusters, JOIN_COST);
    agenda_add(hierarchy->agenda, take_next_tile, clusters);
}
