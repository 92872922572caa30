/* Turns a batch's displacements into samples. One copy serves every CPU path, so they round alike.
 */
#include "walk/voxel/windows.h"

#include <math.h>
#include <string.h>

void pw_windows_init(struct windows *windows, const struct task *task) {
    const pw_medium *medium = task->plan->model.medium;
    const struct rule *rule = &medium->rule;
    int laps = task->plan->model.laps;
    uint64_t lap = pw_rule_steps(rule, task->rows.scales[task->rows.row_count - 1]);

    windows->medium = medium;
    windows->row_count = task->rows.row_count;
    windows->spacing = (lap + WINDOW_ORIGINS - 1) / WINDOW_ORIGINS;
    for (int i = 0; i < task->rows.row_count; i++) {
        struct window_row *row = &windows->rows[i];
        row->steps = pw_rule_steps(rule, task->rows.scales[i]);
        row->count = laps > 1 ? (lap * (uint64_t)laps - row->steps) / windows->spacing + 1 : 1;
        row->excess = fmax(0, (double)row->steps / rule->steps_per_time - task->rows.scales[i]);
        for (int a = 0; a < 3; a++) {
            double share =
                (double)(rule->first_ticket[a + 1] - rule->first_ticket[a]) / RULE_TICKETS;
            row->free_square[a] = (double)row->steps * share * rule->side[a] * rule->side[a];
        }
    }
}

void pw_windows_begin(struct windows *windows, const struct batch *batch) {
    windows->opened = 0;
    for (int i = 0; i < windows->row_count; i++) {
        windows->rows[i].closed = 0;
        memset(windows->rows[i].sums, 0, (size_t)batch->size * sizeof(struct sample));
    }
}

static void close_window(const struct windows *windows, struct window_row *row,
                         const struct batch *batch) {
    const struct rule *rule = &windows->medium->rule;
    const struct displacements *from = &windows->origins[row->closed++ % WINDOW_RING];
    const struct displacements *to = &batch->displacements;
    for (int lane = 0; lane < batch->size; lane++) {
        double *sums = row->sums[lane].value;
        double x[3];
        for (int a = 0; a < 3; a++) {
            int64_t moved = to->moved[a][lane] - from->moved[a][lane];
            int64_t tried = to->tried[a][lane] - from->tried[a][lane];
            double blocked = (double)(tried - moved) * rule->side[a];
            x[a] = (double)moved * rule->side[a];
            sums[Q_X00 + a] += x[a] * x[a];
            /* Reversing time turns moves round but not blocked attempts, so with one conducting
             * grade the two are uncorrelated, and their squares add up to a free walk's. */
            if (!rule->thresholds)
                sums[Q_C0 + a] += x[a] * x[a] + blocked * blocked - row->free_square[a];
        }
        double square = x[0] * x[0] + x[1] * x[1] + x[2] * x[2];
        sums[Q_R] += sqrt(square);
        sums[Q_R2] += square;
        sums[Q_MOVES] += (double)(to->moves[lane] - from->moves[lane]);
        sums[Q_X01] += x[0] * x[1];
        sums[Q_X02] += x[0] * x[2];
        sums[Q_X12] += x[1] * x[2];
    }
}

static uint64_t closing_time(const struct windows *windows, const struct window_row *row) {
    return row->closed < row->count ? row->closed * windows->spacing + row->steps : UINT64_MAX;
}

/* The shortest row has the most windows. */
static uint64_t opening_time(const struct windows *windows) {
    return windows->opened < windows->rows[0].count ? windows->opened * windows->spacing
                                                    : UINT64_MAX;
}

uint64_t pw_windows_visit(struct windows *windows, const struct batch *batch, uint64_t now) {
    if (opening_time(windows) == now)
        windows->origins[windows->opened++ % WINDOW_RING] = batch->displacements;
    uint64_t next = opening_time(windows);
    for (int i = 0; i < windows->row_count; i++) {
        struct window_row *row = &windows->rows[i];
        if (closing_time(windows, row) == now)
            close_window(windows, row, batch);
        if (closing_time(windows, row) < next)
            next = closing_time(windows, row);
    }
    return next == UINT64_MAX ? 0 : next;
}

void pw_windows_outcome(const struct windows *windows, int lane, struct outcome *outcome) {
    outcome->inactive = false;
    outcome->percolating = outcome->sampled = windows->row_count;
    for (int i = 0; i < windows->row_count; i++) {
        const struct window_row *row = &windows->rows[i];
        for (int q = 0; q < TALLY_QUANTITIES; q++)
            outcome->samples[i].value[q] = row->sums[lane].value[q] / (double)row->count;
        outcome->samples[i].value[Q_EXCESS] = row->excess;
    }
}
