/* From an HTTP request to a call of its route's handler. On the loop's thread. */
#ifndef PERCWALK_API_DISPATCH_H
#define PERCWALK_API_DISPATCH_H

#include "http/http.h"

/* The HTTP server's handler; `context` is the struct api. */
void dispatch_request(struct http_request *request, void *context);

#endif
