/* Lays an image out in bricks, and draws the voxels on which walks start. */
#include "image/grid.h"

#include <math.h>
#include <stdlib.h>

#include "base/pages.h"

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
    position += 2 * grid->axes[a].span; /* whole periods, to lift the low margin above 0 */
    while (position >= 2 * length)
        position -= 2 * length;
    if (position < length)
        return position;
    return volume->layout->boundary == PW_MIRROR ? 2 * length - 1 - position : position - length;
}

struct row {
    int axis; /* the fastest that is longer than 1, so that both voxels and cells are side by side
               */
    const uint8_t *phases;
    uint32_t first_cell;
    bool in_image;
};

/* Adds voxels of the image itself to the index of starts. */
static void weigh(struct grid *grid, size_t block, const uint8_t *phases, uint32_t count) {
    uint8_t top = grid->top_grade[block];
    double sum = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint8_t grade = grid->grades.of_phase[phases[i]];
        sum += grid->grades.sigma[grade];
        top = grade > top ? grade : top;
    }
    grid->running_sigma[block] += sum;
    grid->top_grade[block] = top;
}

/* Packs a piece of a row that lies within one brick and one word. */
static void pack_piece(struct grid *grid, const struct volume *volume, const struct row *row,
                       uint32_t first, uint32_t count) {
    uint32_t length = grid->axes[row->axis].length;
    uint32_t cell = row->first_cell + cell_offset(&grid->axes[row->axis], first);
    uint32_t position = image_position(grid, row->axis, first);
    uint8_t copies[32];
    const uint8_t *phases = copies;
    if (position < length && position + count <= length) {
        phases = row->phases + position;
        if (row->in_image)
            weigh(grid, cell / BLOCK_CELLS, phases, count);
    } else {
        for (uint32_t i = 0; i < count; i++) {
            copies[i] = row->phases[original(grid, volume, row->axis, first + i)];
            if (row->in_image && position + i < length)
                weigh(grid, cell / BLOCK_CELLS, &copies[i], 1);
        }
    }

    uint32_t width = 1U << grid->width_bits;
    uint32_t bits = 0;
    for (uint32_t i = 0; i < count; i++)
        bits = bits << width | grid->grades.of_phase[phases[i]];
    uint32_t end = (cell + count) * width;
    grid->words[cell >> (5 - grid->width_bits)] |= bits << (0 - end) % 32;
}

static pw_status pack_row(struct grid *grid, struct volume *volume, int axis, uint32_t number) {
    struct row row = {.axis = axis, .phases = volume->phases, .in_image = true};
    for (int a = axis - 1; a >= 0; a--) {
        uint32_t stored = number % grid->axes[a].stored;
        number /= grid->axes[a].stored;
        row.phases += original(grid, volume, a, stored) * volume->stride[a];
        row.first_cell += cell_offset(&grid->axes[a], stored);
        row.in_image &= image_position(grid, a, stored) < grid->axes[a].length;
    }
    uint32_t columns = grid->axes[axis].stored;
    uint32_t side = 1U << grid->axes[axis].brick_bits;
    uint32_t piece = side < 32U >> grid->width_bits ? side : 32U >> grid->width_bits;
    for (uint32_t first = 0; first < columns; first += piece) {
        pack_piece(grid, volume, &row, first, columns - first < piece ? columns - first : piece);
        if (volume_stopped(volume, piece))
            return PW_STOPPED;
    }
    return PW_OK;
}

pw_status pw_grid_pack(struct grid *grid, struct volume *volume) {
    lay_out(grid, volume->layout->shape, grid->grades.count);
    grid->words = pw_pages_new(word_bytes(grid), PAGES_DENSE);
    grid->running_sigma = calloc(grid->blocks, sizeof *grid->running_sigma);
    grid->top_grade = calloc(grid->blocks, sizeof *grid->top_grade);
    if (!grid->words || !grid->running_sigma || !grid->top_grade)
        return PW_NO_MEMORY;

    int axis = 2;
    while (axis > 0 && grid->axes[axis].length == 1)
        axis--;
    uint32_t rows = 1;
    for (int a = 0; a < axis; a++)
        rows *= grid->axes[a].stored;
    for (uint32_t row = 0; row < rows; row++)
        if (pack_row(grid, volume, axis, row) != PW_OK)
            return PW_STOPPED;
    for (size_t block = 1; block < grid->blocks; block++)
        grid->running_sigma[block] += grid->running_sigma[block - 1];
    return PW_OK;
}

void pw_grid_free(struct grid *grid) {
    free(grid->top_grade);
    free(grid->running_sigma);
    pw_pages_free(grid->words, word_bytes(grid));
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
