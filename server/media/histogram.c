/* While they are counted, the values are a hash table, in which a count of 0 marks a free slot. */
#include "media/histogram.h"

#include <stdlib.h>

#include "formats/value.h"

enum { SLOT_BITS = 17, SLOTS = 1 << SLOT_BITS };
_Static_assert(SLOTS >= 2 * IMAGE_MAX_VALUES, "the table of counts must stay half empty");
_Static_assert(HISTOGRAM_MAX_BINS >= 1 << 12, "a bin for each sign and exponent must be enough");

static double bin_of(const struct histogram *histogram, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    bits &= UINT64_MAX << histogram->dropped_bits;
    memcpy(&value, &bits, sizeof bits);
    return value;
}

static inline void add(struct histogram *histogram, double value, uint64_t count) {
    struct summary_value *table = histogram->values;
    double bin = bin_of(histogram, value);
    size_t slot = value_hash(bin) >> (64 - SLOT_BITS);
    while (table[slot].count && bin_of(histogram, table[slot].value) != bin)
        slot = (slot + 1) % SLOTS;
    histogram->count += !table[slot].count;
    if (!table[slot].count || value < table[slot].value)
        table[slot].value = value;
    table[slot].count += count;
}

static bool widen_bins(struct histogram *histogram, struct problem *problem) {
    if (!histogram->may_bin)
        return problem_set(problem, 422, NULL,
                           "the image holds more than %d different values; segment it into phases "
                           "first",
                           IMAGE_MAX_VALUES);
    while (histogram->count > HISTOGRAM_MAX_BINS) {
        struct summary_value *narrow = histogram->values, *wide = calloc(SLOTS, sizeof *wide);
        if (!wide)
            return problem_no_memory(problem);
        histogram->values = wide;
        histogram->count = 0;
        histogram->dropped_bits++;
        for (size_t slot = 0; slot < SLOTS; slot++)
            if (narrow[slot].count)
                add(histogram, narrow[slot].value, narrow[slot].count);
        free(narrow);
    }
    return true;
}

static bool count_run(void *context, uint64_t first, const double *values, size_t count,
                      struct problem *problem) {
    struct histogram *histogram = context;
    (void)first;
    for (size_t i = 0, end = 0; i < count; i = end) {
        while (end < count && values[end] == values[i])
            end++;
        add(histogram, values[i], end - i);
    }
    size_t most = histogram->dropped_bits ? HISTOGRAM_MAX_BINS : IMAGE_MAX_VALUES;
    return histogram->count <= most || widen_bins(histogram, problem);
}

static int compare_values(const void *a, const void *b) {
    const struct summary_value *x = a, *y = b;
    return (x->value > y->value) - (x->value < y->value);
}

bool histogram_read(struct reader *reader, struct histogram *histogram, struct problem *problem) {
    *histogram = (struct histogram){.values = calloc(SLOTS, sizeof *histogram->values),
                                    .may_bin = reader->form.type.kind == SAMPLE_FLOAT};
    if (!histogram->values)
        return problem_no_memory(problem);
    struct stream stream = {
        .take = count_run, .context = histogram, .stop = reader->stop, .end = UINT64_MAX};
    if (!reader_read(reader, &stream, problem))
        return false;

    for (size_t slot = 0, kept = 0; kept < histogram->count; slot++)
        if (histogram->values[slot].count)
            histogram->values[kept++] = histogram->values[slot];
    qsort(histogram->values, histogram->count, sizeof *histogram->values, compare_values);
    return true;
}
