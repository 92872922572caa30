/* Running sums per set, and the queue of rows that the caller has yet to take. */
#include "job/series.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "estimate/jackknife.h"

bool pw_series_init(struct series *series, const pw_plan *plan) {
    *series = (struct series){.sets = plan->sets,
                              .gain = pw_plan_rows(plan, 1).gain,
                              .curves = calloc(plan->sets, sizeof *series->curves)};
    return series->curves != NULL;
}

void pw_series_release(struct series *series) {
    free(series->rows);
    free(series->curves);
}

bool pw_series_reserve(struct series *series, uint32_t spans) {
    size_t needed = series->count + ((size_t)spans + 1) * series->sets;
    return needed <= series->capacity ||
           pw_array_grow(&series->rows, &series->capacity, needed, sizeof *series->rows);
}

pw_series_row *pw_series_append(struct series *series) {
    pw_series_row *row = &series->rows[series->count++];
    memset(row, 0, sizeof *row); /* the padding too, so that equal rows are equal bytes */
    row->seq = ++series->made;
    return row;
}

static void make_row(struct series *series, uint32_t set, uint64_t clusters) {
    struct curve *curve = &series->curves[set];
    pw_series_row *row = pw_series_append(series);
    row->set = set;
    row->walks = curve->sum.units;
    row->n_pc = curve->sum.n_pc;
    row->n_fc = curve->sum.n_fc;
    pw_estimate mean = pw_mean_of(curve->sum.units, curve->sum.sum, curve->sum.squares);
    row->mean = (pw_estimate){finite_or_nan(mean.value / series->gain),
                              finite_or_nan(mean.error / series->gain)};
    curve->shown = clusters;
}

void pw_series_add(struct series *series, const pw_part *part) {
    uint64_t first = part->chunk.first, end = first + part->chunk.count;
    for (uint32_t span = 0; span < part->span_count; span++) {
        uint64_t mark = pw_series_mark(part->first_span + span);
        for (uint32_t set = 0; set < series->sets; set++) {
            pw_series_sum_add(&series->curves[set].sum, &part->spans[span * series->sets + set]);
            uint64_t completing_unit = (mark - 1) * series->sets + set;
            if (completing_unit >= first && completing_unit < end)
                make_row(series, set, mark);
        }
    }
}

void pw_series_close(struct series *series, uint64_t done) {
    for (uint32_t set = 0; set < series->sets; set++) {
        uint64_t clusters = done / series->sets + (set < done % series->sets);
        if (clusters > series->curves[set].shown)
            make_row(series, set, clusters);
    }
}

size_t pw_series_take(struct series *series, pw_series_row *rows, size_t most) {
    size_t count = series->count - series->taken;
    if (count > most)
        count = most;
    if (count > 0)
        memcpy(rows, &series->rows[series->taken], count * sizeof *rows);
    series->taken += count;
    if (series->taken == series->count)
        series->taken = series->count = 0;
    return count;
}

void pw_series_write(const struct series *series, struct writer *writer) {
    pw_write_u64(writer, series->made);
    for (uint32_t set = 0; set < series->sets; set++) {
        pw_write_u64(writer, series->curves[set].shown);
        pw_series_sum_write(&series->curves[set].sum, writer);
    }
}

void pw_series_read(struct series *series, struct reader *reader) {
    series->made = pw_read_u64(reader);
    for (uint32_t set = 0; set < series->sets; set++) {
        series->curves[set].shown = pw_read_u64(reader);
        series->curves[set].sum = pw_series_sum_read(reader);
    }
}
