/* The HTTP API, as `percwalk serve` starts and stops it. All on the loop's thread. */
#ifndef PERCWALK_API_API_H
#define PERCWALK_API_API_H

#include <stdbool.h>
#include <stdint.h>
#include <uv.h>

#include "base/problem.h"

struct api;
struct jobs;
struct store;

/* Each is the flag of the same name. Strings must outlive the API. */
struct api_options {
    const char *listen;
    const char *data;
    bool no_auth;             /* a request needs no token, whatever the address */
    bool anonymous_read;      /* a request without a token has the viewer's role */
    const char *cors_origins; /* separated by commas, or "*"; NULL for none */
    const char *hosts;        /* the names that an open server answers to besides loopback's */
    unsigned max_connections;
    unsigned max_waiting;
    unsigned client_timeout; /* seconds */
    uint64_t max_upload;     /* bytes */
    bool slurm;              /* whether that flag was given, for clients to see */
};

struct api_options api_options_default(void);

/* Listens, makes the first token if one is needed, and logs "listening on URL". The status is 400
 * if an option is to blame. */
struct api *api_start(uv_loop_t *loop, const struct api_options *options, struct store *store,
                      struct jobs *jobs, struct problem *problem);

/* Answers waiting polls and closes every connection. Call it before stopping the jobs, and keep
 * the store open until the loop has run dry: work under way for a request may still use it. */
void api_stop(struct api *api);

/* After the loop has run dry. */
void api_free(struct api *api);

#endif
