/* The power laws that a study's table is fitted to. For this folder only; safe on any thread. */
#ifndef PERCWALK_REPORT_FIT_H
#define PERCWALK_REPORT_FIT_H

#include <jansson.h>

#include "spec/spec.h"

/* Sets "fit", "fits" and "conjectures" in a study's document. `spec` is that of any of its jobs,
 * and `field` the column of `table` that varies. False for no memory. */
bool fit_put(json_t *document, const struct spec *spec, const char *field, const json_t *table);

#endif
