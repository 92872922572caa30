/* A part as a file: one line of JSON around the engine's bytes, in base64.
 *
 * The bytes carry their own checksum and the marks of their plan and stream, so no result depends
 * on the JSON around them. Problems have status 422 for a file that is damaged or foreign, and do
 * not name the file. These calls block, and are safe on any thread.
 */
#ifndef PERCWALK_SLURM_PARCEL_H
#define PERCWALK_SLURM_PARCEL_H

#include <percwalk.h>

#include "base/buffer.h"
#include "base/problem.h"
#include "engine/base/ranges.h"

struct parcel_label {
    char *spec;             /* JSON text, or NULL; only shards carry it */
    uint64_t shard, shards; /* I and N of --shard I/N, or 0 */
    double seconds;         /* that the walks took by the clock */
    double cpu_seconds;
};

struct parcel {
    struct parcel_label label;
    pw_bytes tally;
};

/* Appends the text of the file. */
bool parcel_write(struct buffer *out, const struct parcel_label *label, const pw_part *part,
                  struct problem *problem);

/* Writes the file durably and all at once. */
bool parcel_save(const char *path, const struct parcel_label *label, const pw_part *part,
                 struct problem *problem);

/* On success, release the parcel with parcel_free. */
bool parcel_parse(const char *text, size_t size, struct parcel *parcel, struct problem *problem);
bool parcel_read(const char *path, struct parcel *parcel, struct problem *problem);
void parcel_free(struct parcel *parcel);

/* The part inside, if it is one that a job of `plan` can count. */
pw_part *parcel_open(const struct parcel *parcel, const pw_plan *plan, struct problem *problem);

struct range parcel_units(const pw_part *part);

#endif
