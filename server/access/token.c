/* Draws, stores and recognises tokens.
 *
 * A token is 256 random bits, so a fast unsalted hash is enough: there is nothing to guess. It is
 * looked up by its hash, so the time that takes says nothing about the token.
 */
#include "access/token.h"

#include <sodium.h>
#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "base/utf8.h"
#include "store/tokens.h"

#define PREFIX "pw_"

static void hash_token(const char *text, size_t length, uint8_t hash[STORE_TOKEN_HASH_SIZE]) {
    crypto_hash_sha256(hash, (const unsigned char *)text, length);
}

bool token_draw(struct token *token, struct problem *problem) {
    if (sodium_init() < 0)
        return problem_set(problem, 500, NULL, "the system has no source of random numbers");
    uint8_t secret[32];
    randombytes_buf(secret, sizeof secret);
    const size_t prefix = sizeof PREFIX - 1;
    memcpy(token->text, PREFIX, prefix);
    sodium_bin2hex(token->text + prefix, sizeof token->text - prefix, secret, sizeof secret);
    return true;
}

static bool is_name(const char *name) {
    size_t length = strlen(name);
    if (length == 0 || length >= IDENTITY_NAME_SIZE || name[0] == ' ' || name[length - 1] == ' ')
        return false;
    for (size_t at = 0, step; at < length; at += step) {
        uint32_t code;
        step = utf8_decode(name + at, length - at, &code);
        if (step == 0 || code < ' ' || (code >= 0x7f && code < 0xa0))
            return false;
    }
    return true;
}

bool token_register(struct store *store, const struct token *token, const char *name,
                    enum role role, struct problem *problem) {
    if (!is_name(name))
        return problem_set(problem, 400, "name",
                           "a name is 1 to %d bytes of UTF-8, with no control characters and no "
                           "space at either end",
                           IDENTITY_NAME_SIZE - 1);
    uint8_t hash[STORE_TOKEN_HASH_SIZE];
    hash_token(token->text, strlen(token->text), hash);
    const struct store_token row = {name, role_name(role), clock_now_ms()};
    return store_tokens_add(store, &row, hash, problem);
}

static void sign_in(void *context, const struct store_token *token) {
    struct identity *who = context;
    snprintf(who->name, sizeof who->name, "%s", token->name);
    who->role = role_from_name(token->role);
    who->signed_in = true;
}

bool token_identify(struct store *store, const char *text, size_t length, struct identity *who,
                    struct problem *problem) {
    uint8_t hash[STORE_TOKEN_HASH_SIZE];
    hash_token(text, length, hash);
    *who = (struct identity){.role = ROLE_NONE};
    return store_tokens_find(store, hash, sign_in, who, problem);
}
