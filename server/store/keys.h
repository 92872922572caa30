/* Idempotency keys: what an owner's earlier request with the same key made. */
#ifndef PERCWALK_STORE_KEYS_H
#define PERCWALK_STORE_KEYS_H

#include "base/random.h"
#include "store/store.h"

struct request_key {
    const char *owner, *key, *fingerprint;
    bool for_study;
};

/* `id` is "" if the key is new. A key that came with another request is refused with 422. */
bool keys_find(struct store *store, const struct request_key *key, char id[RANDOM_ID_SIZE],
               struct problem *problem);

/* Within the transaction that adds the job or study. */
bool keys_add(struct store *store, const struct request_key *key, const char *id,
              struct problem *problem);

#endif
