/* From bytes as users send them to a JSON object. Safe on any thread. */
#ifndef PERCWALK_SPEC_DECODE_H
#define PERCWALK_SPEC_DECODE_H

#include <jansson.h>

#include "base/problem.h"

#define DECODE_MAX_DEPTH 16

/* Takes UTF-8 or UTF-16 of either byte order, with or without a byte-order mark, and an object
 * alone in an array too. Every number comes back as a real. NULL with status 400 for text that is
 * not JSON, or 422 for JSON that is no object, repeats a key or nests too deeply. */
json_t *decode_object(const char *text, size_t size, struct problem *problem);

#endif
