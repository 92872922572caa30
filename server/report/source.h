/* The record that goes into an export, by which it can be traced and repeated. It has the keys
 * source, source_seed, version, stream, image and spec, as the dashboard's has. Safe on any thread.
 */
#ifndef PERCWALK_REPORT_SOURCE_H
#define PERCWALK_REPORT_SOURCE_H

#include <jansson.h>

/* Of a job's or a study's document; all null for NULL. NULL for no memory. */
json_t *source_of(const json_t *document);

#endif
