/* Lays an image out in bricks, and draws the voxels on which walks start. */
#include "image/grid.h"

#include <math.h>
#include <stdlib.h>

enum { BLOCK_BITS = 9, BLOCK_CELLS = 1 << BLOCK_BITS };

static uint32_t bricks_along(const struct grid_axis *axis) {
    return ((axis->stored - 1) >> axis->brick_bits) + 1;
}

static uint64_t count_cells(const struct grid_axis axes[3]) {
    uint64_t cells = 1;
    for (int a = 0; a < 3; a++)
        cells *= (uint64_t)bricks_along(&axes[a]) << axes[a].brick_bits;
    return cells;
}

/* The widest margin that costs a large image an eighth more cells, and a small one a few times. */
static void choose_margin(struct grid *grid, const uint32_t shape[3]) {
    double voxels = (double)shape[0] * shape[1] * shape[2];
    double allowed = fmin(fmin(0x1p16 + 3 * voxels, 0x1p25 + 1.125 * voxels), UINT32_MAX);
    grid->margin = 2 * GRID_WIDEST_MARGIN;
    do {
        grid->margin /= 2;
        for (int a = 0; a < 3; a++) {
            uint32_t span = (grid->margin + shape[a] - 1) / shape[a] * shape[a];
            grid->axes[a] =
                (struct grid_axis){.length = shape[a],
                                   .span = span,
                                   .stored = shape[a] > 1 ? span + 2 * grid->margin : 1};
        }
    } while (grid->margin > 1 && (double)count_cells(grid->axes) > allowed);
}

/* Doubles a brick's side, unless that pads the axis by over 1/16 or cells outgrow 32 bits. */
static bool widen_bricks(struct grid_axis axes[3], struct grid_axis *axis) {
    axis->brick_bits++;
    uint32_t padding = (bricks_along(axis) << axis->brick_bits) - axis->stored;
    if (padding <= axis->stored / 16 && count_cells(axes) <= UINT32_MAX)
        return true;
    axis->brick_bits--;
    return false;
}

static void lay_out(struct grid *grid, const uint32_t shape[3], int grades) {
    choose_margin(grid, shape);
    for (int turn = 0; turn < 3 * BLOCK_BITS && grid->brick_bits < BLOCK_BITS; turn++)
        grid->brick_bits += widen_bricks(grid->axes, &grid->axes[2 - turn % 3]);

    uint32_t cell_stride = 1;
    uint32_t brick_stride = 1U << grid->brick_bits;
    for (int a = 2; a >= 0; a--) {
        struct grid_axis *axis = &grid->axes[a];
        if (axis->length == 1)
            continue;
        axis->cell_stride = cell_stride;
        cell_stride <<= axis->brick_bits;
        axis->brick_jump = brick_stride - cell_stride;
        brick_stride *= bricks_along(axis);
    }
    grid->cells = count_cells(grid->axes);
    grid->blocks = (size_t)((grid->cells + BLOCK_CELLS - 1) / BLOCK_CELLS);
    while (1 << (1 << grid->width_bits) < grades)
        grid->width_bits++;
}

bool pw_grid_fits(const uint32_t shape[3]) {
    struct grid grid = {0};
    choose_margin(&grid, shape);
    return count_cells(grid.axes) <= UINT32_MAX;
}

static size_t word_bytes(const struct grid *grid) {
    return grid->blocks * (BLOCK_CELLS / 8) << grid->width_bits;
}

size_t pw_grid_memory(const uint32_t shape[3], int grades) {
    struct grid grid = {0};
    lay_out(&grid, shape, grades);
    return word_bytes(&grid) + grid.blocks * (sizeof *grid.running_sigma + sizeof *grid.top_grade);
}

static uint32_t cell_offset(const struct grid_axis *axis, uint32_t stored) {
    return stored * axis->cell_stride + (stored >> axis->brick_bits) * axis->brick_jump;
}

/* Where in the image a stored position lies: past its length if that is in a margin. */
static uint32_t image_position(const struct grid *grid, int a, uint32_t stored) {
    return grid->axes[a].length > 1 ? stored - grid->margin : 0;
}

/* The position in the image that a stored one is a copy of. */
static uint32_t original(const struct grid *grid, const struct volume *volume, int a,
                         uint32_t stored) {
    uint32_t length = grid->axes[a].length;
    uint32_t position = image_position(grid, a, stored);
    if (position < length)
        return position;
    position = (position + 2 * grid->axes[a].span) % (2 * length);
    if (position < length)
        return position;
    return volume->layout->boundary == PW_MIRROR ? 2 * length - 1 - position : position - length;
}

struct row {
    const uint8_t *phases;
    uint32_t first_cell;
    bool in_image;
};

/* Packs the part of a row that lies in one brick. */
static void pack_run(struct grid *grid, const struct volume *volume, const struct row *row,
                     uint32_t first, uint32_t end) {
    uint32_t width_bits = grid->width_bits;
    uint32_t length = grid->axes[2].length;
    uint32_t cell = row->first_cell + cell_offset(&grid->axes[2], first);
    size_t block = cell / BLOCK_CELLS;
    uint8_t top = 0;
    double sum = 0;
    for (uint32_t column = first; column < end; column++, cell++) {
        uint8_t grade = grid->grades.of_phase[row->phases[original(grid, volume, 2, column)]];
        grid->words[cell >> (5 - width_bits)] |=
            (uint32_t)grade << (32 - (1U << width_bits)) >> (cell << width_bits & 31);
        if (row->in_image && image_position(grid, 2, column) < length) {
            sum += grid->grades.sigma[grade];
            top = grade > top ? grade : top;
        }
    }
    grid->running_sigma[block] += sum;
    grid->top_grade[block] = top > grid->top_grade[block] ? top : grid->top_grade[block];
}

static pw_status pack_row(struct grid *grid, struct volume *volume, const uint32_t stored[2]) {
    struct row row = {.phases = volume->phases, .in_image = true};
    for (int a = 0; a < 2; a++) {
        row.phases += original(grid, volume, a, stored[a]) * volume->stride[a];
        row.first_cell += cell_offset(&grid->axes[a], stored[a]);
        row.in_image &= image_position(grid, a, stored[a]) < grid->axes[a].length;
    }
    uint32_t columns = grid->axes[2].stored;
    uint32_t side = 1U << grid->axes[2].brick_bits;
    for (uint32_t first = 0; first < columns; first += side) {
        pack_run(grid, volume, &row, first, first + side < columns ? first + side : columns);
        if (volume_stopped(volume, side))
            return PW_STOPPED;
    }
    return PW_OK;
}

pw_status pw_grid_pack(struct grid *grid, struct volume *volume) {
    lay_out(grid, volume->layout->shape, grid->grades.count);
    grid->words = calloc(1, word_bytes(grid));
    grid->running_sigma = calloc(grid->blocks, sizeof *grid->running_sigma);
    grid->top_grade = calloc(grid->blocks, sizeof *grid->top_grade);
    if (!grid->words || !grid->running_sigma || !grid->top_grade)
        return PW_NO_MEMORY;

    for (uint32_t page = 0; page < grid->axes[0].stored; page++)
        for (uint32_t row = 0; row < grid->axes[1].stored; row++)
            if (pack_row(grid, volume, (const uint32_t[]){page, row}) != PW_OK)
                return PW_STOPPED;
    for (size_t block = 1; block < grid->blocks; block++)
        grid->running_sigma[block] += grid->running_sigma[block - 1];
    return PW_OK;
}

void pw_grid_free(struct grid *grid) {
    free(grid->top_grade);
    free(grid->running_sigma);
    free(grid->words);
}

/* Where in the image a cell lies. False for one in a margin, or that only pads the grid. */
static bool locate(const struct grid *grid, uint32_t cell, uint32_t position[3]) {
    uint32_t brick = cell >> grid->brick_bits;
    for (int a = 2; a >= 0; a--) {
        const struct grid_axis *axis = &grid->axes[a];
        uint32_t within = cell & ((1U << axis->brick_bits) - 1);
        position[a] =
            image_position(grid, a, brick % bricks_along(axis) << axis->brick_bits | within);
        cell >>= axis->brick_bits;
        brick /= bricks_along(axis);
        if (position[a] >= axis->length)
            return false;
    }
    return brick == 0;
}

/* The first block whose running sum passes a uniform target, so never one that holds nothing. */
static size_t draw_block(const struct grid *grid, struct random *random) {
    double target = random_uniform(random) * grid->running_sigma[grid->blocks - 1];
    size_t first = 0;
    for (size_t left = grid->blocks; left > 1; left -= left / 2)
        first += grid->running_sigma[first + left / 2 - 1] <= target ? left / 2 : 0;
    return first;
}

uint32_t pw_grid_draw(const struct grid *grid, struct random *random, uint32_t position[3]) {
    const double *sigma = grid->grades.sigma;
    size_t block = draw_block(grid, random);
    uint32_t top = grid->top_grade[block];
    /* Against the block's own top grade, rejection takes 512 tries on average at the very worst. */
    for (;;) {
        uint32_t cell = (uint32_t)block * BLOCK_CELLS + random_next(random) % BLOCK_CELLS;
        uint32_t grade = grid_grade(grid, cell);
        if ((grade == top || random_uniform(random) * sigma[top] < sigma[grade]) &&
            locate(grid, cell, position))
            return cell;
    }
}
