/* A sealed image as walkers read it. Read-only once packed, so threads may share it.
 *
 * A cell holds its voxel's grade, the rank of its sigma, in 1, 2, 4 or 8 bits. Cells lie in bricks
 * of up to 512, as near to cubes as the shape allows, so that a walker's next voxel is nearly
 * always in a cache line that it has just used. Around the image lies a margin of the neighbouring
 * tiles, so a walker need look out for faces only once in as many steps as the margin is wide.
 */
#ifndef ENGINE_GRID_H
#define ENGINE_GRID_H

#include "base/random.h"
#include "image/volume.h"

/* The sigmas that walkers meet, ascending and over the largest. Grade 0 is the insulator, unless
 * 256 others leave it no room. */
struct grades {
    int count;
    double sigma[PW_MAX_PHASES];
    uint8_t of_phase[PW_MAX_PHASES];
};

enum { GRID_WIDEST_MARGIN = 16 };

/* An axis of one voxel is stored without margins, and its strides are 0. */
struct grid_axis {
    uint32_t length;
    uint32_t span;        /* whole tiles, as few as make it no shorter than the margin */
    uint32_t stored;      /* the span and both margins */
    uint32_t brick_bits;  /* a brick's side is 2^brick_bits */
    uint32_t cell_stride; /* neighbours within a brick are this many cells apart */
    uint32_t brick_jump;  /* and this many more across its face */
};

struct grid {
    struct grades grades;
    struct grid_axis axes[3];
    uint32_t margin;
    uint32_t brick_bits; /* of all axes together */
    uint64_t cells;      /* with those that pad the last bricks */
    uint32_t width_bits; /* a cell has 2^width_bits bits */
    uint32_t *words;     /* the first cell in the highest bits */

    /* For starts, margins aside: each block's top grade, and the sum of sigma up to its end.
     */
    size_t blocks;
    double *running_sigma;
    uint8_t *top_grade;
};

static inline uint32_t grid_grade(const struct grid *grid, uint32_t cell) {
    uint32_t word = grid->words[cell >> (5 - grid->width_bits)];
    return word << (cell << grid->width_bits & 31) >> (32 - (1U << grid->width_bits));
}

/* Whether 32 bits can number the cells of this shape. */
bool pw_grid_fits(const uint32_t shape[3]);

/* The bytes that a grid of this shape and this many grades takes. */
size_t pw_grid_memory(const uint32_t shape[3], int grades);

/* Packs a volume into a zeroed grid whose `grades` are set. Free the grid whatever this returns. */
pw_status pw_grid_pack(struct grid *grid, struct volume *volume);
void pw_grid_free(struct grid *grid);

/* Draws a voxel in proportion to its sigma, and returns its cell. Some voxel must conduct. */
uint32_t pw_grid_draw(const struct grid *grid, struct random *random, uint32_t position[3]);

#endif
