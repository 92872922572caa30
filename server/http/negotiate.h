/* Reads the headers by which a client says what it wants and what it has. Either may be NULL.
 * Safe on any thread. */
#ifndef PERCWALK_HTTP_NEGOTIATE_H
#define PERCWALK_HTTP_NEGOTIATE_H

#include <stdbool.h>

/* Whether an Accept header ranks the media type `wanted` above `usual`: by quality, then by how
 * exactly it names them, then by which it names first. */
bool negotiate_prefers(const char *accept, const char *wanted, const char *usual);

/* Whether an If-None-Match header has `etag`, which includes its quotes. */
bool negotiate_has_etag(const char *if_none_match, const char *etag);

#endif
