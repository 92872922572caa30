/* Renaming jobs and studies. A name is stored twice: in an echo, which clients read, and in a
 * column, to be searched by. These belong inside a transaction, and raise versions. */
#ifndef PERCWALK_STORE_NAMES_H
#define PERCWALK_STORE_NAMES_H

#include <jansson.h>

#include "store/store.h"

/* New values: the echoes as they are stored, whichever release wrote them. */
json_t *names_read_job(struct store *store, int64_t number, struct problem *problem);
json_t *names_read_study(struct store *store, const char *id, struct problem *problem);

/* These store an echo whose name has been changed. */
bool names_write_job(struct store *store, int64_t number, const json_t *echo,
                     struct problem *problem);
bool names_write_study(struct store *store, const char *id, const json_t *echo,
                       struct problem *problem);

#endif
