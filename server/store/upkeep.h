/* What a daemon does for its store after it has begun to serve, since it takes longer the more is
 * stored: looking for damage, then removing the files that a crash left. On the loop's thread. */
#ifndef PERCWALK_STORE_UPKEEP_H
#define PERCWALK_STORE_UPKEEP_H

#include <dirent.h>
#include <uv.h>

#include "store/store.h"

struct upkeep {
    struct store *store;
    uv_timer_t timer;
    double check_at; /* the earliest that a check may start */
    size_t swept;    /* folders */
    DIR *sweeping;   /* the next, once it is begun */
};

/* For a small store, all is done when it returns. */
void upkeep_start(struct upkeep *upkeep, uv_loop_t *loop, struct store *store);

/* The struct must last until the loop has run dry. */
void upkeep_stop(struct upkeep *upkeep);

#endif
