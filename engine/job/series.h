/* The convergence curves of a job's sets (Figs. 2 and 3).
 *
 * A row is made when the unit that completes it is added up, and units are added in order. So the
 * rows and their order do not depend on how the work was cut.
 */
#ifndef ENGINE_SERIES_H
#define ENGINE_SERIES_H

#include "work/part.h"

struct curve {
    struct series_sum sum;
    uint64_t shown; /* the count of clusters in its latest row */
};

struct series {
    uint32_t sets;
    double gain; /* as in the tally's shape */
    struct curve *curves;
    uint64_t made;       /* rows so far, and so the latest `seq` */
    pw_series_row *rows; /* those from `taken` up to `count` wait to be taken */
    size_t taken, count, capacity;
};

bool pw_series_init(struct series *series, const pw_plan *plan);
void pw_series_release(struct series *series);

/* Makes room for the rows of a part that touches this many spans, and for closing after it. */
bool pw_series_reserve(struct series *series, uint32_t spans);

/* The next row, which is zero but for its `seq`. There must be room for it. */
pw_series_row *pw_series_append(struct series *series);

/* Adds the part that follows all those added before. */
void pw_series_add(struct series *series, const pw_part *part);

/* Gives each set a row at its count after `done` units, unless it has one. */
void pw_series_close(struct series *series, uint64_t done);

size_t pw_series_take(struct series *series, pw_series_row *rows, size_t most);

void pw_series_write(const struct series *series, struct writer *writer);
void pw_series_read(struct series *series, struct reader *reader);

#endif
