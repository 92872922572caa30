/* The route table, and finding a request's row in it. Constant data, safe on any thread. */
#ifndef PERCWALK_API_ROUTES_H
#define PERCWALK_API_ROUTES_H

#include "api/call.h"

struct route {
    const char *method;  /* a GET answers HEAD too */
    const char *pattern; /* "{id}" stands for one segment, and a final "*" for any number */
    enum role role;      /* the least that may call it */
    void (*handle)(struct call *call);
    const char *parameters; /* of the query, as for query_check_names; NULL to allow any */
};

struct route_match {
    const struct route *route; /* NULL if there is none for the method */
    char allowed[64];          /* the path's methods, as for an Allow header; "" for none */
    char id[CALL_ID_SIZE];
};

struct route_match routes_find(const char *method, const char *path);

/* Whether the handler receives the body itself. */
bool routes_streams(const struct route *route);

/* dispatch.c: the HTTP server's handler, which takes a request to its route's. `context` is the
 * struct api. */
void dispatch_request(struct http_request *request, void *context);

#endif
