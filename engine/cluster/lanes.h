/* The lanes of the kernel for r = 0, and what it asks of a map. Include a simd_PATH.h first.
 *
 * In a round each of eight walks takes a fixed number of steps on its map, with no test of any
 * kind, and the walks hide each other's loads. Vectors make the random symbols but not the steps,
 * because a gather is slower than as many loads. A walker that comes to an unvisited site parks
 * there. After the round, a lane that has parked or used up its budget of time goes to events.h.
 *
 * The length of a round is part of the random stream: a parked walker wastes its other symbols.
 */
#ifndef ENGINE_CLUSTER_LANES_H
#define ENGINE_CLUSTER_LANES_H

#include "cluster/step.h"
#include "walk/kernel.h"
#include "walk/lattice.h"

enum { WIDTH = 8, FEWEST_STEPS = 8, MOST_BUDGET = 1 << 30 };

struct lanes {
    struct lane_randoms random;
    uint32_t place[WIDTH];
    uint32_t budget[WIDTH]; /* ticks left until the next row's time; signed */
    uint32_t moves[WIDTH];  /* since the budget was set */

    /* The last round. */
    uint32_t first_place[WIDTH], cost[WIDTH];
    uint32_t symbols[MOST_STEPS * WIDTH]; /* rows of a word for each lane */
};

/* A map keeps the clusters that the lanes have explored: graph_map.h for any lattice, plane_map.h
 * for the square one. It defines all that follows; IDLE_PLACE, where a lane can stand without a
 * walk; and STEPS_PER_WORD, how many symbols a word holds. */

/* All lanes' memory. Starts as zeros. */
struct map;

/* One walk's cluster. Starts as zeros, counts its sites in `visited`, and has `frontier` 0 just
 * when no conducting site next to them is unvisited. */
struct patch;

static void map_init(struct map *map, const struct lattice *lattice, const struct task *task);
static void map_destroy(struct map *map);
static size_t map_memory(const struct map *map);

/* Whether every walk must be cleared, to start again, before map_reserve. */
static bool map_is_outgrown(const struct map *map);

/* Sees to it that `width` lanes can each start a walk and visit a site. */
static pw_status map_reserve(struct map *map, int width, size_t limit);

/* Starts a patch at an unvisited seed site that has a conducting neighbour. */
static pw_status map_plant(struct map *map, struct patch *patch, struct key key, uint32_t *place);
static void map_clear(struct map *map, struct patch *patch);
static void patch_destroy(struct patch *patch);

static inline void map_draw_symbols(struct lanes *lanes, int first, struct vec_random *random,
                                    int steps);
static inline uint64_t map_step(const struct map *map, uint64_t state, const uint32_t *symbols,
                                int step, int lane);

static bool map_is_unvisited(const struct map *map, uint32_t place);

/* Visits the unvisited site at a place, which may change. `visit` is NULL, or is told of it. */
static inline pw_status map_visit(struct map *map, struct patch *patch, uint32_t *place,
                                  struct first_visit *visit);

/* The coordinates of the visited site on which a move has just ended. */
static void map_locate(const struct map *map, const struct patch *patch, uint32_t place,
                       int64_t x[PW_MAX_DIMENSION]);

/* A bit for each direction in which a site has a conducting neighbour or bond. */
ALWAYS_INLINE uint32_t conducting_directions(const struct lattice *lattice, struct key key) {
    if (lattice->kind == PW_SIERPINSKI)
        return pw_lattice_sierpinski_bonds(lattice, key);
    uint32_t blocked = 0;
    int first = 0;
    do {
        vec hash = vec_load(lattice->probe_a + first) + key.a;
        hash = LATTICE_PREMIX(hash) + (vec_load(lattice->probe_b + first) + key.b);
        hash = LATTICE_MIX(hash);
        blocked |= vmask_bits(vec_greater(hash, vec_splat(lattice->last_sigma1))) << first;
        first += LANES;
    } while (first < lattice->directions);
    return ~blocked & ((1U << lattice->directions) - 1);
}

#endif
