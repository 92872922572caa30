/* Tells an image's format by its content, never by its name. Safe on any thread. */
#ifndef PERCWALK_FORMATS_DETECT_H
#define PERCWALK_FORMATS_DETECT_H

#include "formats/reader.h"

/* Opens the image in a reader's descriptor, in this process. */
bool detect_open(struct reader *reader, struct problem *problem);

/* Refuses a file whose first READER_HEAD_SIZE bytes already rule it out; for an unknown format,
 * with 415 and a guess at what it is. If they give the file's length, lowers `longest` to that. */
bool detect_check_head(const uint8_t *head, size_t size, uint64_t *longest,
                       struct problem *problem);

#endif
