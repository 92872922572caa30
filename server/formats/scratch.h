/* Temporary files for what must be unpacked before it can be read. They have no name, so nothing
 * is left of one once it is closed, or its process dies. Safe on any thread. */
#ifndef PERCWALK_FORMATS_SCRATCH_H
#define PERCWALK_FORMATS_SCRATCH_H

#include "formats/reader.h"

/* An empty file for at most `size` bytes: in memory if that is little, and else in $TMPDIR, beside
 * the reader's image or in /var/tmp, whichever takes it first. Returns its descriptor, or -1. */
int scratch_new(const struct reader *reader, uint64_t size, struct problem *problem);

/* Appends to one. Stretches of zeros take no room. */
bool scratch_append(int descriptor, const uint8_t *data, size_t size, struct problem *problem);

/* The most that the reader's archive may unpack to. */
uint64_t scratch_limit(const struct reader *reader);

/* Fails with 413, naming that limit. */
bool scratch_refuse(const struct reader *reader, struct problem *problem);

#endif
