/* Bearer tokens. Only a token's hash is stored, so neither the database nor a backup of it lets
 * anyone in. On the store's thread. */
#ifndef PERCWALK_ACCESS_TOKEN_H
#define PERCWALK_ACCESS_TOKEN_H

#include "access/identity.h"
#include "store/store.h"

struct token {
    char text[68]; /* "pw_" and 64 hexadecimal digits */
};

bool token_draw(struct token *token, struct problem *problem);

/* Makes a token valid. A name that will not do is a 400, and one that is taken a 409. */
bool token_register(struct store *store, const struct token *token, const char *name,
                    enum role role, struct problem *problem);

/* Whose token `text` is. If it is nobody's, `who` has ROLE_NONE. */
bool token_identify(struct store *store, const char *text, size_t length, struct identity *who,
                    struct problem *problem);

#endif
