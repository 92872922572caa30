/* Which page of the jobs or the studies to list. Filters match exactly; NULL or 0 is no filter. */
#ifndef PERCWALK_STORE_LISTING_H
#define PERCWALK_STORE_LISTING_H

#define JOB_OWNER_SIZE 256

struct listing {
    unsigned states; /* a bit, 1u << state, for each state wanted */
    const char *owner;
    const char *name;
    const char *study; /* an id; only for jobs */
    const char *after; /* the page before's "next"; anything else is refused with 422 */
    int limit;         /* at least 1 */
};

#endif
