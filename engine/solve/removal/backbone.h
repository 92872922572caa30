/* The part of a sample that carries current, as a network.
 *
 * A depth-first search finds the biconnected blocks of every cluster that crosses a face (Hopcroft
 * and Tarjan), taking each chain of sites as one edge. Current can flow only in a block that winds
 * round the sample, so the rest, nine tenths or more at the threshold, is dropped as it is found.
 *
 * The search's own tree is given no displacement. Each other edge then has that of the loop which
 * it closes: 0, or whole laps of the sample.
 */
#ifndef ENGINE_BACKBONE_H
#define ENGINE_BACKBONE_H

#include "base/array.h"
#include "solve/network.h"
#include "solve/sample/planes.h"

/* How many times a path has gone round the sample, along each axis. */
struct laps {
    int32_t along[PW_MAX_DIMENSION];
};

struct chain_step {
    uint32_t offset, way_back;
};

struct search_frame {
    uint32_t site, node;
    uint32_t lowest;     /* the oldest node that an edge from this one's subtree reaches */
    uint32_t first_edge; /* the one by which it was reached */
};

struct search_edge {
    uint32_t from, to, length;
};

struct winding_edge {
    uint32_t edge;
    struct laps laps;
};

/* Start from {0}. */
struct backbone {
    const struct planes *planes;
    uint32_t *nodes; /* by site, for those that have been visited; the caller's */
    struct network *network;
    unsigned wrapped; /* a bit for each axis round which something winds */

    struct chain_step
        steps[(1 << (LINK_FLAGS + MAX_DIRECTIONS - 1)) + 1]; /* by the one link that leads on */

    size_t next_word; /* of the plane of starts */
    uint64_t starts;  /* what is left of the word before it */

    /* All five are stacks. A node is numbered by its place among `node_laps`, which index `laps`.
     */
    ARRAY(struct search_frame) frames;
    ARRAY(uint32_t) node_laps;
    ARRAY(struct search_edge) edges;
    ARRAY(struct winding_edge) windings;
    ARRAY(struct laps) laps;
    uint32_t depth, node_count, edge_count, winding_count, lap_count;
};

/* Begins on a sample that has been linked, and uses up its links. Empties the network. */
void pw_backbone_start(struct backbone *backbone, const struct planes *planes, uint32_t *nodes,
                       struct network *network);

/* Works for some microseconds, which it adds to `effort`. */
pw_status pw_backbone_step(struct backbone *backbone, uint64_t *effort);

bool pw_backbone_done(const struct backbone *backbone);
size_t pw_backbone_bytes(const struct backbone *backbone);
void pw_backbone_free(struct backbone *backbone);

#endif
