/* Union-find over the runs of conducting voxels, a slice at a time (Hoshen and Kopelman's method).
 *
 * Only three slices are held: the first, the previous and the current one. A root is always in the
 * first slice if it can be, else in the current one, so nothing that lives on points into the
 * previous slice, and a root found there belongs to a finished component. Memory is therefore set
 * by the shape alone, whatever the microstructure.
 */
#include "image/sweep.h"

#include <stdlib.h>

enum {
    BANKS = 3,        /* the first slice's, and two that the others take in turn */
    MANY_SLICES = 256 /* with this many, three slices' worth of runs is about 1/4 byte a voxel */
};

struct run {
    uint32_t parent;
    int32_t tile[3];     /* which copy of the image it is in, counted from its parent's */
    uint32_t first, end; /* its columns */
    uint32_t voxel;
    uint32_t size;  /* of a root: the voxels of its component */
    uint32_t reach; /* of a root: bit a for axis a's low face, and bit a + 3 for its high face */
};

struct row {
    uint32_t first, end; /* its runs */
};

struct axes {
    int slice, row, column; /* the axis along which each of these is counted */
};

struct sweep {
    struct volume *volume;
    struct axes axes;
    uint32_t slices, rows, columns;
    uint32_t bank_size;
    struct run *runs;
    struct row *bank_rows; /* each bank's in turn */
    uint32_t *edges;       /* of the runs in the row being read */
    uint32_t run_count[BANKS];
    uint32_t stale_bank; /* the previous slice's, unless that is the first */
    uint64_t *connected;
    uint64_t *closed;
};

/* Slices along the slowest axis read memory in order, but only many slices are small ones. */
static struct axes choose_axes(const uint32_t shape[3]) {
    int slice = 0;
    for (int axis = 1; axis < 3 && shape[slice] < MANY_SLICES; axis++)
        if (shape[axis] > shape[slice])
            slice = axis;
    int slow = slice == 0 ? 1 : 0;
    int fast = slice == 2 ? 1 : 2;
    return shape[fast] > 1 ? (struct axes){slice, slow, fast} : (struct axes){slice, fast, slow};
}

static uint32_t most_runs(const uint32_t shape[3], struct axes axes) {
    return shape[axes.row] * ((shape[axes.column] + 1) / 2);
}

size_t pw_sweep_memory(const pw_medium_layout *layout) {
    struct axes axes = choose_axes(layout->shape);
    size_t bank = most_runs(layout->shape, axes) * sizeof(struct run) +
                  layout->shape[axes.row] * sizeof(struct row);
    return BANKS * bank + (layout->shape[axes.column] + 1) * sizeof(uint32_t);
}

static uint32_t both_faces(int axis) {
    return 9U << axis;
}

/* The root of a run. Adds the run's tile, counted from the root's, to `tile`. */
static uint32_t find(struct run *runs, uint32_t index, int32_t tile[3]) {
    while (runs[index].parent != index) {
        struct run *run = &runs[index];
        const struct run *parent = &runs[run->parent];
        for (int axis = 0; axis < 3; axis++) {
            run->tile[axis] += parent->tile[axis];
            tile[axis] += run->tile[axis];
        }
        run->parent = parent->parent;
        index = run->parent;
    }
    return index;
}

static bool outranks(const struct sweep *sweep, uint32_t a, uint32_t b) {
    uint32_t stale = sweep->stale_bank * sweep->bank_size;
    bool a_stale = a - stale < sweep->bank_size;
    bool b_stale = b - stale < sweep->bank_size;
    return a_stale == b_stale ? a < b : b_stale;
}

/* Joins run `a` to run `b`: in the same tile if `wrap` is -1, else in the next along that axis. */
static void join(struct sweep *sweep, uint32_t a, uint32_t b, int wrap) {
    int32_t a_tile[3] = {0};
    int32_t b_tile[3] = {0};
    if (wrap >= 0)
        a_tile[wrap] = 1;
    a = find(sweep->runs, a, a_tile);
    b = find(sweep->runs, b, b_tile);

    if (a == b) {
        for (int axis = 0; axis < 3; axis++)
            if (a_tile[axis] != b_tile[axis])
                sweep->runs[a].reach |= both_faces(axis);
        return;
    }
    bool a_wins = outranks(sweep, a, b);
    struct run *child = &sweep->runs[a_wins ? b : a];
    child->parent = a_wins ? a : b;
    for (int axis = 0; axis < 3; axis++)
        child->tile[axis] = (a_wins ? 1 : -1) * (a_tile[axis] - b_tile[axis]);
    sweep->runs[child->parent].reach |= child->reach;
    sweep->runs[child->parent].size += child->size;
}

/* Joins the runs of two neighbouring rows wherever they overlap. */
static void join_rows(struct sweep *sweep, struct row a, struct row b, int wrap) {
    while (a.first < a.end && b.first < b.end) {
        const struct run *left = &sweep->runs[a.first];
        const struct run *right = &sweep->runs[b.first];
        if ((left->first < right->end) & (right->first < left->end))
            join(sweep, a.first, b.first, wrap);
        a.first += left->end <= right->end;
        b.first += right->end <= left->end;
    }
}

static struct row *bank_row(const struct sweep *sweep, uint32_t bank, uint32_t row) {
    return &sweep->bank_rows[bank * sweep->rows + row];
}

static uint32_t faces_at(int axis, uint32_t position, uint32_t length) {
    return (position == 0 ? 1U << axis : 0) | (position == length - 1 ? 8U << axis : 0);
}

/* Lists the columns at which a row's runs start and end, and returns how many runs it has. */
static uint32_t find_edges(const struct sweep *sweep, const uint8_t *phases) {
    const bool *conducts = sweep->volume->conducts;
    size_t stride = sweep->volume->stride[sweep->axes.column];
    uint32_t columns = sweep->columns;
    uint32_t *edges = sweep->edges;
    uint32_t count = 0;
    bool inside = false;
    for (uint32_t column = 0; column < columns; column++) {
        bool here = conducts[phases[column * stride]];
        edges[count] = column;
        count += here != inside;
        inside = here;
    }
    edges[count] = columns;
    return (count + 1) / 2;
}

static struct row read_row(struct sweep *sweep, uint32_t bank, uint32_t slice, uint32_t row) {
    const struct volume *volume = sweep->volume;
    struct axes axes = sweep->axes;
    bool mirror = volume->layout->boundary == PW_MIRROR;
    uint32_t faces =
        faces_at(axes.slice, slice, sweep->slices) | faces_at(axes.row, row, sweep->rows);
    uint32_t origin = slice * volume->stride[axes.slice] + row * volume->stride[axes.row];
    uint32_t count = find_edges(sweep, volume->phases + origin);
    uint32_t base = bank * sweep->bank_size + sweep->run_count[bank];
    sweep->run_count[bank] += count;

    for (uint32_t i = 0; i < count; i++) {
        uint32_t first = sweep->edges[2 * i];
        uint32_t end = sweep->edges[2 * i + 1];
        uint32_t reach = faces | faces_at(axes.column, first, sweep->columns) |
                         faces_at(axes.column, end - 1, sweep->columns);
        sweep->runs[base + i] = (struct run){.parent = base + i,
                                             .first = first,
                                             .end = end,
                                             .voxel = origin + first * volume->stride[axes.column],
                                             .size = end - first,
                                             .reach = mirror ? reach : 0};
    }
    if (!mirror && count > 0 && sweep->edges[0] == 0 &&
        sweep->edges[2 * count - 1] == sweep->columns)
        join(sweep, base + count - 1, base, axes.column);
    return (struct row){base, base + count};
}

/* Gives the verdict on each component whose root is in a bank, and empties the bank. */
static void retire_bank(struct sweep *sweep, uint32_t bank) {
    uint32_t first = bank * sweep->bank_size;
    for (uint32_t index = first; index < first + sweep->run_count[bank]; index++) {
        const struct run *run = &sweep->runs[index];
        if (run->parent != index)
            continue;
        unsigned spanned = run->reach & run->reach >> 3 & sweep->volume->measured;
        for (int axis = 0; axis < 3; axis++)
            sweep->connected[axis] += spanned >> axis & 1 ? run->size : 0;
        if (!spanned)
            sweep->closed[run->voxel / 64] |= UINT64_C(1) << run->voxel % 64;
    }
    sweep->run_count[bank] = 0;
}

static uint32_t bank_of(uint32_t slice) {
    return slice == 0 ? 0 : 1 + slice % 2;
}

static pw_status add_slice(struct sweep *sweep, uint32_t slice) {
    bool periodic = sweep->volume->layout->boundary == PW_PERIODIC;
    uint32_t bank = bank_of(slice);
    sweep->stale_bank = bank_of(slice + 1);

    for (uint32_t row = 0; row < sweep->rows; row++) {
        struct row runs = read_row(sweep, bank, slice, row);
        *bank_row(sweep, bank, row) = runs;
        if (row > 0)
            join_rows(sweep, runs, *bank_row(sweep, bank, row - 1), -1);
        if (slice > 0)
            join_rows(sweep, runs, *bank_row(sweep, bank_of(slice - 1), row), -1);
        if (periodic && row == sweep->rows - 1)
            join_rows(sweep, runs, *bank_row(sweep, bank, 0), sweep->axes.row);
        if (periodic && slice == sweep->slices - 1)
            join_rows(sweep, runs, *bank_row(sweep, 0, row), sweep->axes.slice);
        if (volume_stopped(sweep->volume, sweep->columns))
            return PW_STOPPED;
    }
    retire_bank(sweep, sweep->stale_bank);
    return PW_OK;
}

pw_status pw_sweep_components(struct volume *volume, uint64_t connected[3], uint64_t *closed) {
    const uint32_t *shape = volume->layout->shape;
    struct sweep sweep = {.volume = volume, .axes = choose_axes(shape)};
    sweep.connected = connected;
    sweep.closed = closed;
    sweep.slices = shape[sweep.axes.slice];
    sweep.rows = shape[sweep.axes.row];
    sweep.columns = shape[sweep.axes.column];
    sweep.bank_size = most_runs(shape, sweep.axes);
    sweep.runs = calloc((size_t)BANKS * sweep.bank_size, sizeof *sweep.runs);
    sweep.bank_rows = calloc((size_t)BANKS * sweep.rows, sizeof *sweep.bank_rows);
    sweep.edges = calloc((size_t)sweep.columns + 1, sizeof *sweep.edges);

    pw_status status = sweep.runs && sweep.bank_rows && sweep.edges ? PW_OK : PW_NO_MEMORY;
    for (uint32_t slice = 0; slice < sweep.slices && status == PW_OK; slice++)
        status = add_slice(&sweep, slice);
    for (uint32_t bank = 0; bank < BANKS && status == PW_OK; bank++)
        retire_bank(&sweep, bank);

    free(sweep.edges);
    free(sweep.bank_rows);
    free(sweep.runs);
    return status;
}
