/* A short digest, to tell texts apart without keeping them. It hides nothing. */
#ifndef PERCWALK_HTTP_DIGEST_H
#define PERCWALK_HTTP_DIGEST_H

#include <sodium.h>
#include <stdint.h>

static inline uint64_t digest_of(const void *data, size_t size) {
    static const unsigned char key[crypto_shorthash_KEYBYTES];
    uint64_t value;
    crypto_shorthash((unsigned char *)&value, data, size, key);
    return value;
}

#endif
