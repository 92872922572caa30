/* Jobs and studies as clients read them, made straight from their rows. A job's stored spec and
 * result are copied unread, and no call costs more for there being more rows. */
#ifndef PERCWALK_STORE_DOCUMENTS_H
#define PERCWALK_STORE_DOCUMENTS_H

#include <jansson.h>

#include "base/buffer.h"
#include "store/listing.h"
#include "store/store.h"

/* What a job is waiting for, or NULL. That is not stored. */
struct job_waits {
    const char *(*find)(const void *context, int64_t number);
    const void *context;
};

/* These append compact JSON. `waits` may be NULL. */
bool documents_job(struct store *store, int64_t number, const char *waiting_for, struct buffer *out,
                   struct problem *problem);
bool documents_study_summary(struct store *store, int64_t number, struct buffer *out,
                             struct problem *problem);
bool documents_job_page(struct store *store, const struct listing *listing,
                        const struct job_waits *waits, struct buffer *out, struct problem *problem);
bool documents_study_page(struct store *store, const struct listing *listing, struct buffer *out,
                          struct problem *problem);

json_t *documents_study(struct store *store, const char *id, struct problem *problem);

#endif
