/* Ids and seeds. libsodium's source cannot fail, and needs no set-up for these calls. */
#include "base/random.h"

#include <sodium.h>

void random_id(char id[RANDOM_ID_SIZE]) {
    /* Crockford's alphabet, letters first: nothing in it is easily misread. */
    static const char alphabet[] = "abcdefghjkmnpqrstvwxyz0123456789";
    uint8_t bytes[RANDOM_ID_SIZE - 1];
    randombytes_buf(bytes, sizeof bytes);
    for (size_t i = 0; i < sizeof bytes; i++)
        id[i] = alphabet[bytes[i] % (i == 0 ? 16 : 32)];
    id[sizeof bytes] = '\0';
}

uint64_t random_seed(void) {
    uint64_t bits = 0;
    randombytes_buf(&bits, sizeof bits);
    return bits % RANDOM_SEED_LIMIT;
}
