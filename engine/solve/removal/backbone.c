#include "solve/removal/backbone.h"

#include <stdlib.h>

enum { MOVES_PER_STEP = 1024, MOVE_COST = 18 };

void pw_backbone_start(struct backbone *backbone, const struct planes *planes, uint32_t *nodes,
                       struct network *network) {
    backbone->planes = planes;
    backbone->nodes = nodes;
    backbone->network = network;
    backbone->wrapped = backbone->depth = 0;
    backbone->next_word = backbone->starts = 0;
    for (int direction = 0; direction < planes->torus->directions; direction++)
        backbone->steps[link_bit(direction)] = (struct chain_step){
            torus_neighbour(planes->torus, 0, direction), link_bit(direction ^ 1)};
    network->node_count = 0;
    network->edge_count = 0;
}

static size_t word_count(const struct backbone *backbone) {
    return ((size_t)backbone->planes->torus->sites + 63) / 64;
}

bool pw_backbone_done(const struct backbone *backbone) {
    return backbone->depth == 0 && backbone->starts == 0 &&
           backbone->next_word == word_count(backbone);
}

/* Makes the next site that crosses a face, and has not been visited, the root of a search. */
static bool start_search(struct backbone *backbone) {
    uint16_t *links = backbone->planes->links;
    uint32_t site;
    do {
        while (backbone->starts == 0) {
            if (backbone->next_word == word_count(backbone))
                return false;
            backbone->starts = backbone->planes->spare[backbone->next_word++];
        }
        site =
            (uint32_t)(backbone->next_word - 1) * 64 + (uint32_t)__builtin_ctzll(backbone->starts);
        backbone->starts &= backbone->starts - 1;
    } while (links[site] & LINK_VISITED);

    links[site] |= LINK_VISITED;
    backbone->nodes[site] = 0;
    backbone->frames.items[0] = (struct search_frame){.site = site};
    backbone->node_laps.items[0] = 0;
    backbone->laps.items[0] = (struct laps){{0}};
    backbone->depth = backbone->node_count = backbone->lap_count = 1;
    backbone->edge_count = backbone->winding_count = 0;
    return true;
}

/* The laps of a path with those at `index`, once it has crossed these faces. Returns their index.
 */
static uint32_t cross_faces(struct backbone *backbone, uint32_t index, unsigned faces) {
    struct laps *laps = &backbone->laps.items[backbone->lap_count];
    *laps = backbone->laps.items[index];
    for (; faces != 0; faces &= faces - 1)
        laps->along[__builtin_ctz(faces) / 2] += __builtin_ctz(faces) % 2 ? -1 : 1;
    return backbone->lap_count++;
}

/* Notes if an edge closes a loop that winds: it arrives with other laps than its node has. */
static void compare_laps(struct backbone *backbone, uint32_t edge, uint32_t arriving,
                         uint32_t own) {
    struct winding_edge *winding = &backbone->windings.items[backbone->winding_count];
    const struct laps *laps = backbone->laps.items;
    unsigned axes = 0;
    winding->edge = edge;
    for (int axis = 0; axis < backbone->network->dimension; axis++) {
        winding->laps.along[axis] = laps[arriving].along[axis] - laps[own].along[axis];
        axes |= (unsigned)(winding->laps.along[axis] != 0) << axis;
    }
    backbone->wrapped |= axes;
    backbone->winding_count += axes != 0;
}

static bool block_winds(const struct backbone *backbone, uint32_t first_edge) {
    return backbone->winding_count > 0 &&
           backbone->windings.items[backbone->winding_count - 1].edge >= first_edge;
}

/* Adds to the network the block at the top of the stacks, from a frame's node and edge on. Its one
 * older node is numbered afresh: blocks that share only a node have no effect on each other. */
static bool keep_block(struct backbone *backbone, struct search_frame top, uint32_t node_end,
                       uint32_t edge_end) {
    struct network *network = backbone->network;
    const size_t before = network->edge_count;
    if (!pw_network_reserve(network, before + edge_end - top.first_edge))
        return false;
    const uint32_t older = top.node - 1, shift = network->node_count - older;
    for (uint32_t i = top.first_edge; i < edge_end; i++) {
        struct search_edge edge = backbone->edges.items[i];
        double *x = network_add(network, (edge.from > older ? edge.from : older) + shift,
                                (edge.to > older ? edge.to : older) + shift, 1.0 / edge.length);
        for (int axis = 0; axis < network->dimension; axis++)
            x[axis] = 0;
    }
    while (block_winds(backbone, top.first_edge)) {
        const struct winding_edge *winding = &backbone->windings.items[--backbone->winding_count];
        double *x = network_values(network, before + winding->edge - top.first_edge) + 1;
        for (int axis = 0; axis < network->dimension; axis++)
            x[axis] = (double)winding->laps.along[axis] * backbone->planes->torus->side;
    }
    network->node_count = node_end + shift;
    return true;
}

/* In a large sample most steps miss the cache. This starts the next miss during the present one. */
static inline void prefetch_around(const uint16_t *site, ptrdiff_t row, ptrdiff_t layer) {
    const ptrdiff_t offsets[] = {row, -row, layer, -layer};
    for (int i = 0; i < 4; i++) /* NOLINTNEXTLINE(performance-no-int-to-ptr): may lie outside */
        __builtin_prefetch((const void *)((uintptr_t)site + (uintptr_t)offsets[i] * sizeof *site));
}

/* Carries on the search in hand, until it ends or its moves are spent. A bond's bit is cleared at
 * both ends of its chain, so each edge is followed once. */
static bool search(struct backbone *backbone, int *moves_left) {
    const struct torus *torus = backbone->planes->torus;
    uint16_t *const links = backbone->planes->links;
    uint32_t *const nodes = backbone->nodes, *const node_laps = backbone->node_laps.items;
    struct search_edge *const edges = backbone->edges.items;
    struct search_frame *const root = backbone->frames.items, *top = root + backbone->depth - 1;
    struct search_frame at = *top;
    uint32_t node_count = backbone->node_count, edge_count = backbone->edge_count;
    int moves = *moves_left;
    const ptrdiff_t row = torus->side, layer = torus->dimension > 2 ? row * row : 2 * row;

    for (; moves > 0; moves--) {
        unsigned here = links[at.site];
        if (!(here & LINK_DIRECTIONS)) { /* go back */
            if (top == root) {
                backbone->depth = 0;
                *moves_left = moves - 1;
                return true;
            }
            const struct search_frame child = at;
            at = *--top;
            bool block_ends = child.lowest >= at.node;
            if (block_winds(backbone, child.first_edge) && block_ends &&
                !keep_block(backbone, child, node_count, edge_count))
                return false;
            node_count = block_ends ? child.node : node_count;
            edge_count = block_ends ? child.first_edge : edge_count;
            at.lowest = child.lowest < at.lowest ? child.lowest : at.lowest;
            continue;
        }

        int direction = link_direction(here & LINK_DIRECTIONS), kind = direction;
        uint32_t laps = node_laps[at.node], length = 1;
        links[at.site] = (uint16_t)(here ^ link_bit(direction));
        if (here & LINK_CROSSES && (kind = torus_class(torus, at.site, direction)) != direction)
            laps = cross_faces(backbone, laps, torus->classes[kind].faces);
        uint32_t site = torus_neighbour(torus, at.site, kind);
        prefetch_around(links + site, row, layer);
        unsigned there = links[site] ^ link_bit(direction ^ 1);
        for (; !(there & LINK_JUNCTION); length++) {
            const struct chain_step step = backbone->steps[there];
            site += step.offset;
            prefetch_around(links + site, row, layer);
            there = links[site] ^ step.way_back;
        }
        links[site] = (uint16_t)(there | LINK_VISITED);

        if (there & LINK_VISITED) {
            uint32_t node = nodes[site];
            if (laps != node_laps[node])
                compare_laps(backbone, edge_count, laps, node_laps[node]);
            edges[edge_count++] = (struct search_edge){at.node, node, length};
            at.lowest = node < at.lowest ? node : at.lowest;
        } else {
            edges[edge_count] = (struct search_edge){at.node, node_count, length};
            nodes[site] = node_count;
            node_laps[node_count] = laps;
            *top++ = at;
            at = (struct search_frame){site, node_count, node_count, edge_count++};
            node_count++;
        }
    }
    *top = at;
    backbone->depth = (uint32_t)(top - root) + 1;
    backbone->node_count = node_count;
    backbone->edge_count = edge_count;
    *moves_left = 0;
    return true;
}

pw_status pw_backbone_step(struct backbone *backbone, uint64_t *effort) {
    const size_t room = MOVES_PER_STEP + 1;
    if (!ARRAY_RESERVE(backbone->frames, backbone->depth + room) ||
        !ARRAY_RESERVE(backbone->node_laps, backbone->node_count + room) ||
        !ARRAY_RESERVE(backbone->edges, backbone->edge_count + room) ||
        !ARRAY_RESERVE(backbone->windings, backbone->winding_count + room) ||
        !ARRAY_RESERVE(backbone->laps, backbone->lap_count + room))
        return PW_NO_MEMORY;
    int moves = MOVES_PER_STEP;
    while (moves > 0 && (backbone->depth > 0 || start_search(backbone)))
        if (!search(backbone, &moves))
            return PW_NO_MEMORY;
    *effort += (uint64_t)(MOVES_PER_STEP - moves) * MOVE_COST;
    return PW_OK;
}

size_t pw_backbone_bytes(const struct backbone *backbone) {
    return ARRAY_BYTES(backbone->frames) + ARRAY_BYTES(backbone->node_laps) +
           ARRAY_BYTES(backbone->edges) + ARRAY_BYTES(backbone->windings) +
           ARRAY_BYTES(backbone->laps);
}

void pw_backbone_free(struct backbone *backbone) {
    free(backbone->frames.items);
    free(backbone->node_laps.items);
    free(backbone->edges.items);
    free(backbone->windings.items);
    free(backbone->laps.items);
}
