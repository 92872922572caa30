/* Lays an image out in bricks, and draws the voxels on which walks start. */
#include "image/grid.h"

#include <stdlib.h>

enum { BLOCK_BITS = 9, BLOCK_CELLS = 1 << BLOCK_BITS };

static uint32_t bricks_along(const struct grid_axis *axis) {
    return ((axis->length - 1) >> axis->brick_bits) + 1;
}

static uint64_t count_cells(const struct grid_axis axes[3]) {
    uint64_t cells = 1;
    for (int a = 0; a < 3; a++)
        cells *= (uint64_t)bricks_along(&axes[a]) << axes[a].brick_bits;
    return cells;
}

/* Doubles a brick's side, unless that pads the axis by over 1/16 or cells outgrow 32 bits. */
static bool widen_bricks(struct grid_axis axes[3], struct grid_axis *axis) {
    axis->brick_bits++;
    uint32_t padding = (bricks_along(axis) << axis->brick_bits) - axis->length;
    if (padding <= axis->length / 16 && count_cells(axes) <= UINT32_MAX)
        return true;
    axis->brick_bits--;
    return false;
}

static void lay_out(struct grid *grid, const uint32_t shape[3], int grades) {
    for (int a = 0; a < 3; a++)
        grid->axes[a].length = shape[a];
    for (int turn = 0; turn < 3 * BLOCK_BITS && grid->brick_bits < BLOCK_BITS; turn++)
        grid->brick_bits += widen_bricks(grid->axes, &grid->axes[2 - turn % 3]);

    uint32_t shift = 0;
    uint32_t brick_stride = 1U << grid->brick_bits;
    for (int a = 2; a >= 0; a--) {
        struct grid_axis *axis = &grid->axes[a];
        axis->cell_shift = shift;
        shift += axis->brick_bits;
        axis->brick_jump = brick_stride - (1U << shift);
        brick_stride *= bricks_along(axis);
    }
    grid->cells = count_cells(grid->axes);
    grid->blocks = (size_t)((grid->cells + BLOCK_CELLS - 1) / BLOCK_CELLS);
    while (1 << (1 << grid->width_bits) < grades)
        grid->width_bits++;
}

static size_t word_bytes(const struct grid *grid) {
    return grid->blocks * (BLOCK_CELLS / 8) << grid->width_bits;
}

size_t pw_grid_memory(const uint32_t shape[3], int grades) {
    struct grid grid = {0};
    lay_out(&grid, shape, grades);
    return word_bytes(&grid) + grid.blocks * (sizeof *grid.running_sigma + sizeof *grid.top_grade);
}

/* Packs voxels that lie side by side in one brick. */
static void pack_run(struct grid *grid, uint32_t first, const uint8_t *phases, uint32_t count) {
    uint32_t width_bits = grid->width_bits;
    uint8_t top = grid->top_grade[first / BLOCK_CELLS];
    double sum = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint8_t grade = grid->grades.of_phase[phases[i]];
        uint32_t cell = first + i;
        grid->words[cell >> (5 - width_bits)] |= (uint32_t)grade << (cell << width_bits & 31);
        sum += grid->grades.sigma[grade];
        top = grade > top ? grade : top;
    }
    grid->running_sigma[first / BLOCK_CELLS] += sum;
    grid->top_grade[first / BLOCK_CELLS] = top;
}

static pw_status pack_row(struct grid *grid, struct volume *volume, uint32_t page, uint32_t row) {
    const struct grid_axis *along = &grid->axes[2];
    const uint8_t *phases = volume->phases + page * volume->stride[0] + row * volume->stride[1];
    uint32_t origin = grid_offset(&grid->axes[0], page) + grid_offset(&grid->axes[1], row);
    uint32_t side = 1U << along->brick_bits;
    for (uint32_t column = 0; column < along->length; column += side) {
        uint32_t count = along->length - column < side ? along->length - column : side;
        pack_run(grid, origin + grid_offset(along, column), phases + column, count);
        if (volume_stopped(volume, count))
            return PW_STOPPED;
    }
    return PW_OK;
}

pw_status pw_grid_pack(struct grid *grid, struct volume *volume) {
    const uint32_t *shape = volume->layout->shape;
    lay_out(grid, shape, grid->grades.count);
    grid->words = calloc(1, word_bytes(grid));
    grid->running_sigma = calloc(grid->blocks, sizeof *grid->running_sigma);
    grid->top_grade = calloc(grid->blocks, sizeof *grid->top_grade);
    if (!grid->words || !grid->running_sigma || !grid->top_grade)
        return PW_NO_MEMORY;

    for (uint32_t page = 0; page < shape[0]; page++)
        for (uint32_t row = 0; row < shape[1]; row++)
            if (pack_row(grid, volume, page, row) != PW_OK)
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

/* Where a cell lies. False for one that only pads the grid. */
static bool locate(const struct grid *grid, uint32_t cell, uint32_t position[3]) {
    uint32_t brick = cell >> grid->brick_bits;
    for (int a = 2; a >= 0; a--) {
        const struct grid_axis *axis = &grid->axes[a];
        uint32_t within = cell >> axis->cell_shift & ((1U << axis->brick_bits) - 1);
        position[a] = brick % bricks_along(axis) << axis->brick_bits | within;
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
