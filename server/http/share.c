/* Who a client is, and who gives way to it; see share.h. */
#include "http/share.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/words.h"
#include "http/digest.h"

/* ---- Clients -------------------------------------------------------------------------------- */

static struct in6_addr mapped(struct in_addr v4) {
    struct in6_addr address = {.s6_addr = {[10] = 0xff, [11] = 0xff}};
    memcpy(address.s6_addr + 12, &v4, sizeof v4);
    return address;
}

static bool is_loopback(const struct in6_addr *address) {
    return IN6_IS_ADDR_LOOPBACK(address) ||
           (IN6_IS_ADDR_V4MAPPED(address) && address->s6_addr[12] == IN_LOOPBACKNET);
}

/* Leaves `address` alone unless the list ends in one. */
static void read_last_address(const char *list, struct in6_addr *address) {
    char text[INET6_ADDRSTRLEN] = "";
    for (struct word word; words_next(&list, &word);)
        snprintf(text, sizeof text, "%.*s", (int)word.length, word.text);
    struct in_addr v4;
    struct in6_addr v6;
    if (inet_pton(AF_INET, text, &v4) == 1)
        *address = mapped(v4);
    else if (inet_pton(AF_INET6, text, &v6) == 1)
        *address = v6;
}

/* Of what follows the scheme, so that another spelling of the header is not another client. */
static uint64_t digest_token(const char *authorization) {
    if (!authorization)
        return 0;
    const char *token = authorization + strcspn(authorization, " ");
    token += strspn(token, " ");
    return digest_of(token, strcspn(token, " \t"));
}

struct client share_identify(const struct sockaddr *peer, const char *forwarded_for,
                             const char *authorization) {
    const void *any = peer;
    struct in6_addr address = peer->sa_family == AF_INET6
                                  ? ((const struct sockaddr_in6 *)any)->sin6_addr
                                  : mapped(((const struct sockaddr_in *)any)->sin_addr);
    if (is_loopback(&address))
        read_last_address(forwarded_for, &address);
    return (struct client){digest_of(&address, IN6_IS_ADDR_V4MAPPED(&address) ? 16 : 8),
                           digest_token(authorization)};
}

/* ---- Holders -------------------------------------------------------------------------------- */

struct holder {
    struct client client;
    size_t order;
    void *held;
};

void share_add(struct share *share, struct client client, void *held) {
    struct holder holder = {client, share->count++, held};
    buffer_append(&share->holders, &holder, sizeof holder);
}

static int compare_holders(const void *left, const void *right) {
    const struct holder *a = left, *b = right;
    if (a->client.address != b->client.address)
        return a->client.address < b->client.address ? -1 : 1;
    if (a->client.token != b->client.token)
        return a->client.token < b->client.token ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

/* Neighbours among the sorted holders. */
struct group {
    const struct holder *first;
    size_t count;
};

struct groups {
    struct group largest, own;
};

static uint64_t address_of(struct client client) {
    return client.address;
}

static uint64_t token_of(struct client client) {
    return client.token;
}

static struct groups split(struct group all, uint64_t (*key)(struct client), struct client own) {
    struct groups groups = {0};
    for (size_t start = 0, end = 0; start < all.count; start = end) {
        uint64_t value = key(all.first[start].client);
        while (end < all.count && key(all.first[end].client) == value)
            end++;
        struct group group = {all.first + start, end - start};
        if (group.count > groups.largest.count)
            groups.largest = group;
        if (value == key(own))
            groups.own = group;
    }
    return groups;
}

/* A lead of one would only change hands. */
static bool is_uneven(struct groups groups) {
    return groups.largest.count > groups.own.count + 1;
}

void *share_choose(struct share *share, struct client newcomer) {
    if (share->holders.failed || share->count == 0)
        return NULL;
    struct holder *holders = (void *)share->holders.data;
    qsort(holders, share->count, sizeof *holders, compare_holders);
    struct groups addresses = split((struct group){holders, share->count}, address_of, newcomer);
    struct groups tokens =
        split(is_uneven(addresses) ? addresses.largest : addresses.own, token_of, newcomer);
    const struct holder *chosen = tokens.largest.first;
    return chosen && (is_uneven(addresses) || is_uneven(tokens)) ? chosen->held : NULL;
}

void share_free(struct share *share) {
    buffer_free(&share->holders);
}
