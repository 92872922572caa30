/* Which of the jobs or the studies are wanted. NULL or 0 is no filter. */
#ifndef PERCWALK_STORE_LISTING_H
#define PERCWALK_STORE_LISTING_H

#include <stdint.h>

#include "base/random.h"

#define JOB_OWNER_SIZE 256

/* A page of a list. */
struct listing {
    unsigned states; /* a bit, 1u << state, for each state wanted */
    const char *owner;
    const char *name;     /* the whole of it, exactly */
    const char *search;   /* a part of the name, in any letter case */
    int64_t ended_before; /* milliseconds since 1970 */
    const char *study;    /* an id; only for jobs */
    const char *after;    /* the page before's "next"; anything else is refused with 422 */
    int limit;            /* at least 1 */
};

/* A place among those that ended before a time, newest first. Rows may come and go meanwhile. */
struct ended_cursor {
    const char *owner;
    int64_t before;
    int64_t number;          /* of the last one found; 0 at the start */
    char id[RANDOM_ID_SIZE]; /* the same; "" at the end */
};

#endif
