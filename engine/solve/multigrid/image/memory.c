/* The blocks and their pieces are counted, and the pieces' links bounded. The levels after those
 * can only be allowed for. They take a seventh of the first level in a grainy image, and as much as
 * it where they merely halve it, along one strong axis.
 */
#include "solve/multigrid/image/memory.h"

#include <math.h>

#include "solve/multigrid/coarsen.h"
#include "solve/multigrid/image/system.h"

enum { TILE_BYTES = 1024, LEVEL_BYTES = 2048 };

struct census {
    uint64_t blocks, pieces;
    uint64_t extra; /* pieces that are not their block's first */
};

static struct census count_pieces(const struct layout *layout) {
    struct census census = {0};
    struct piece_finder finder;
    pw_pieces_init(&finder, layout);
    uint32_t place[3];
    for (place[0] = 0; place[0] < layout->extent[0]; place[0]++)
        for (place[1] = 0; place[1] < layout->extent[1]; place[1]++)
            for (place[2] = 0; place[2] < layout->extent[2]; place[2]++) {
                struct block block;
                if (!pw_layout_codes(layout, place, block.words))
                    continue;
                uint32_t pieces = pw_pieces_find(&finder, &block);
                census.blocks++;
                census.pieces += pieces;
                census.extra += pieces - (pieces > 0);
            }
    return census;
}

/* Every block is taken to be like the worst uniform one, and one in eight to have a piece more. */
static struct census guess_pieces(const struct layout *layout) {
    struct piece_finder finder;
    pw_pieces_init(&finder, layout);
    uint32_t most = 1;
    for (int code = INSULATOR + 1; code < layout->first_padding; code++) {
        struct block block = {{INSULATOR}};
        for (int lane = 0; lane < BLOCK_LANES >> layout->first_axis; lane++)
            block.words[lane] = (uint16_t)code;
        uint32_t pieces = pw_pieces_find(&finder, &block);
        most = pieces > most ? pieces : most;
    }
    uint64_t blocks = (uint64_t)layout->extent[0] * layout->extent[1] * layout->extent[2];
    uint64_t pieces = blocks * most + blocks / 8;
    return (struct census){blocks, pieces, pieces - blocks};
}

size_t pw_image_storage_bound(const struct layout *layout, const struct smoother *smoother) {
    struct census census = layout->phases ? count_pieces(layout) : guess_pieces(layout);

    /* Blocks of p and q pieces have at most 1 + 1.5 (p + q - 2) links across their face, and a
     * block has at most 2.5 (p - 1) inside. Each is stored from both ends. */
    uint64_t faces = 2 * (uint64_t)(3 - layout->first_axis);
    uint64_t links = faces * census.blocks + (3 * faces + 5) * census.extra;
    uint64_t voxel_links = faces * (census.blocks * BLOCK_LANES >> layout->first_axis);
    uint64_t all_links = 5 * (links < voxel_links ? links : voxel_links) / 2;
    uint64_t all_nodes = 5 * census.pieces / 2;

    size_t tiles = (size_t)layout->tile_shape[0] * layout->tile_shape[1] * layout->tile_shape[2];
    size_t block =
        sizeof(struct block) + 2 * sizeof(uint32_t) + 2 * (size_t)BLOCK_LANES * smoother->real_size;
    return MOST_LEVELS * LEVEL_BYTES + tiles * TILE_BYTES +
           pw_blocks_map_size(layout) * sizeof(uint32_t) + census.blocks * block +
           pw_system_trial_size(smoother->real_size, census.blocks, all_links) +
           census.pieces * CLUSTERS_KEPT_BYTES +
           all_nodes * pw_coarsen_node_memory(smoother, true) + all_links * sizeof(struct link);
}
