/* The table of tokens: a name, a role and a hash each. On the store's thread. */
#ifndef PERCWALK_STORE_TOKENS_H
#define PERCWALK_STORE_TOKENS_H

#include <stdint.h>

#include "store/store.h"

#define STORE_TOKEN_HASH_SIZE 32

/* The strings are good only during the visit. */
struct store_token {
    const char *name;
    const char *role;
    int64_t created_at; /* milliseconds since 1970 */
};

typedef void store_token_visitor(void *context, const struct store_token *token);

/* A name that is taken is a 409. */
bool store_tokens_add(struct store *store, const struct store_token *token,
                      const uint8_t hash[STORE_TOKEN_HASH_SIZE], struct problem *problem);

/* An unknown name is a 404. */
bool store_tokens_remove(struct store *store, const char *name, struct problem *problem);

/* Visits the token with this hash, if there is one. */
bool store_tokens_find(struct store *store, const uint8_t hash[STORE_TOKEN_HASH_SIZE],
                       store_token_visitor *visit, void *context, struct problem *problem);

/* Visits every token, by name. */
bool store_tokens_list(struct store *store, store_token_visitor *visit, void *context,
                       struct problem *problem);

bool store_tokens_exist(struct store *store, bool *exist, struct problem *problem);

#endif
