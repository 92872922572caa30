/* A chunk's tally, and what the convergence series needs from it.
 *
 * A set's series has a row at each mark: a count of clusters from a fixed, thinning sequence.
 * Span s is the clusters after mark s - 1 up to mark s. A part keeps a small sum for each set in
 * each span that it touches, so chunks need not end at marks.
 */
#ifndef ENGINE_PART_H
#define ENGINE_PART_H

#include "tally/tally.h"
#include "work/axis_report.h"

/* Sums of the last row. */
struct series_sum {
    uint64_t units, n_pc, n_fc;
    fixed sum, squares;
};

/* No release has this stream. It marks a part whose units come from more than one. */
enum { MIXED_STREAMS = 0 };

struct pw_part {
    pw_chunk chunk;
    uint64_t stream;
    uint64_t fingerprint;
    uint32_t sets;
    uint32_t first_span, span_count;
    struct series_sum *spans; /* [(span - first_span) * sets + set] */
    struct tally *tally;
    struct axis_report *report; /* of a solved image, which has no spans or tally */
};

/* The span that holds a cluster number, counted from 0. */
uint32_t pw_series_span(uint64_t cluster);

/* The count of clusters at the end of a span. */
uint64_t pw_series_mark(uint32_t span);

void pw_series_sum_add(struct series_sum *sum, const struct series_sum *other);
void pw_series_sum_write(const struct series_sum *sum, struct writer *writer);
struct series_sum pw_series_sum_read(struct reader *reader);

/* Whether a job of this plan could hand out the chunk. */
bool pw_chunk_fits(const pw_plan *plan, pw_chunk chunk);

/* An empty part for a chunk that fits, or NULL. */
pw_part *pw_part_new(const pw_plan *plan, pw_chunk chunk);

/* The same for a solved image, with room in its report for this many iterations. */
pw_part *pw_part_new_report(const pw_plan *plan, pw_chunk chunk, size_t iterations);

void pw_part_record(pw_part *part, uint64_t unit, const struct outcome *outcome);

#endif
