/* Telling clients apart, and which of them gives way. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <arpa/inet.h>
#include <cmocka.h>

#include "http/share.h"

static struct client identify(const char *peer, const char *forwarded, const char *authorization) {
    struct sockaddr_in v4 = {.sin_family = AF_INET};
    struct sockaddr_in6 v6 = {.sin6_family = AF_INET6};
    if (inet_pton(AF_INET, peer, &v4.sin_addr) == 1)
        return share_identify((struct sockaddr *)&v4, forwarded, authorization);
    assert_int_equal(inet_pton(AF_INET6, peer, &v6.sin6_addr), 1);
    return share_identify((struct sockaddr *)&v6, forwarded, authorization);
}

static bool same_address(const char *peer, const char *forwarded, const char *other) {
    return identify(peer, forwarded, NULL).address == identify(other, NULL, NULL).address;
}

static void an_address_is_one_host_or_one_ipv6_network(void **state) {
    (void)state;
    assert_false(same_address("192.0.2.1", NULL, "192.0.2.2"));
    assert_true(same_address("::ffff:192.0.2.1", NULL, "192.0.2.1"));
    assert_true(same_address("2001:db8::1", NULL, "2001:db8::2"));
    assert_false(same_address("2001:db8::1", NULL, "2001:db8:0:1::1"));
}

static void only_a_proxy_on_loopback_is_believed(void **state) {
    (void)state;
    assert_true(same_address("127.0.0.1", "192.0.2.9, 192.0.2.1", "192.0.2.1"));
    assert_true(same_address("::1", "2001:db8::1", "2001:db8::1"));
    assert_true(same_address("127.0.0.1", "192.0.2.9, unknown", "127.0.0.1"));
    assert_true(same_address("192.0.2.1", "192.0.2.9", "192.0.2.1"));
}

static void a_token_is_one_client_however_it_is_spelt(void **state) {
    (void)state;
    uint64_t token = identify("::1", NULL, "Bearer abc").token;
    assert_true(token == identify("::1", NULL, "bearer   abc \t").token);
    assert_false(token == identify("::1", NULL, "Bearer abd").token);
}

/* Clients are pairs of an address and a token. Returns the place of the one chosen, or -1. */
static int chosen(const char *holders, const char *newcomer) {
    struct share share = {0};
    for (const char *at = holders; *at; at += at[2] ? 3 : 2)
        share_add(&share, (struct client){(uint64_t)at[0], (uint64_t)at[1]}, (void *)at);
    const char *held =
        share_choose(&share, (struct client){(uint64_t)newcomer[0], (uint64_t)newcomer[1]});
    share_free(&share);
    return held ? (int)(held - holders) / 3 : -1;
}

static void the_largest_holder_gives_way(void **state) {
    (void)state;
    assert_int_equal(chosen("b1 a1 a1 a1", "c1"), 1);
    assert_int_equal(chosen("b1 a1 a1 a1", "b1"), 1);
    assert_int_equal(chosen("b1 a1 a1 a1", "a1"), -1);
    assert_int_equal(chosen("b1 a1 a1", "b1"), -1);
    assert_int_equal(chosen("", "a1"), -1);
}

static void tokens_count_only_within_an_address(void **state) {
    (void)state;
    assert_int_equal(chosen("a1 a2 a2", "a3"), 1);
    assert_int_equal(chosen("a1 a2 a2", "b2"), 1);
    assert_int_equal(chosen("b1 b1 a1 a2 a3", "a4"), -1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_address_is_one_host_or_one_ipv6_network),
        cmocka_unit_test(only_a_proxy_on_loopback_is_believed),
        cmocka_unit_test(a_token_is_one_client_however_it_is_spelt),
        cmocka_unit_test(the_largest_holder_gives_way),
        cmocka_unit_test(tokens_count_only_within_an_address),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
