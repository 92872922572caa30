/* The dashboard's files, built into the executable. They hold no secrets and need no token: the
 * page gets all its data from the public API. Constant data, so any thread may use them. */
#ifndef WEB_ASSETS_H
#define WEB_ASSETS_H

#include <stdbool.h>
#include <stddef.h>

/* Send this with every asset. The page has no inline script or style and loads nothing from
 * elsewhere. */
#define ASSETS_CONTENT_SECURITY_POLICY                                                             \
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "                    \
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

struct asset {
    const char *content_type;
    const unsigned char *data; /* static: never freed or changed */
    size_t size;
};

/* Looks up a URL's path: "/" for the page, "/assets/..." for all that it loads. */
bool assets_find(const char *path, struct asset *asset);

#endif
