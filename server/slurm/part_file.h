/* A part as a file: one line of JSON around the engine's bytes, in base64.
 *
 * The bytes carry their own checksum and the marks of their plan and stream, so no result depends
 * on the JSON around them. Problems have status 422 for a file that is damaged or foreign, and do
 * not name the file. These calls block, and are safe on any thread.
 */
#ifndef PERCWALK_SLURM_PART_FILE_H
#define PERCWALK_SLURM_PART_FILE_H

#include <percwalk.h>

#include "base/buffer.h"
#include "base/problem.h"
#include "engine/base/ranges.h"

struct part_file_label {
    char *spec;             /* JSON text, or NULL; only shards carry it */
    uint64_t shard, shards; /* I and N of --shard I/N, or 0 */
    double seconds;         /* that the units took by the clock */
    double cpu_seconds;
};

struct part_file {
    struct part_file_label label;
    pw_bytes tally;
};

/* Appends the text of the file. */
bool part_file_write(struct buffer *out, const struct part_file_label *label, const pw_part *part,
                     struct problem *problem);

/* Writes the file durably and all at once. */
bool part_file_save(const char *path, const struct part_file_label *label, const pw_part *part,
                    struct problem *problem);

/* On success, release the part file with part_file_free. */
bool part_file_parse(const char *text, size_t size, struct part_file *file,
                     struct problem *problem);
bool part_file_read(const char *path, struct part_file *file, struct problem *problem);
void part_file_free(struct part_file *file);

/* The part inside, if it is one that a job of `plan` can count. */
pw_part *part_file_open(const struct part_file *file, const pw_plan *plan, struct problem *problem);

struct range part_file_units(const pw_part *part);

#endif
