/* What is read from a request's headers: Accept, If-None-Match, Host and Origin. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "access/origin.h"
#include "http/negotiate.h"

static bool wants_csv(const char *accept) {
    return negotiate_prefers(accept, "text/csv", "application/json");
}

static void csv_is_given_only_if_preferred(void **state) {
    (void)state;
    assert_true(wants_csv("text/csv"));
    assert_true(wants_csv("TEXT/CSV; charset=utf-8"));
    assert_true(wants_csv("*/*, text/csv"));
    assert_true(wants_csv("text/*"));
    assert_true(wants_csv("text/csv, application/json"));
    assert_true(wants_csv("application/json;q=0.5, text/csv; q=0.6"));

    assert_false(wants_csv(NULL));
    assert_false(wants_csv("*/*"));
    assert_false(wants_csv("text/html,application/xhtml+xml,*/*;q=0.8"));
    assert_false(wants_csv("application/json, text/csv"));
    assert_false(wants_csv("text/csv;q=0"));
    assert_false(wants_csv("text/csv;q=0.1, */*"));
    assert_false(wants_csv("text/csvx"));
}

static void tags_match_weakly_and_whole(void **state) {
    (void)state;
    assert_true(negotiate_has_etag("\"ab\"", "\"ab\""));
    assert_true(negotiate_has_etag("\"x\" , W/\"ab\"", "\"ab\""));
    assert_true(negotiate_has_etag("*", "\"ab\""));
    assert_false(negotiate_has_etag(NULL, "\"ab\""));
    assert_false(negotiate_has_etag("\"abc\", \"a\", W/", "\"ab\""));
}

static void only_names_that_cannot_be_rebound_are_trusted(void **state) {
    (void)state;
    static const char *const TRUSTED[] = {"localhost", "LOCALHOST:80", "127.0.0.1:8080",
                                          "[::1]",     "[::1]:8080",   "b.example:1"};
    static const char *const REFUSED[] = {
        "",     ":80",    "localhost.example", "127.0.0.1.example", "localhost:80@c.example",
        "[::1", "[::1]x", "[c.example]",       "xb.example",        "intranet"};
    for (size_t i = 0; i < sizeof TRUSTED / sizeof *TRUSTED; i++)
        assert_true(origin_host_trusted(TRUSTED[i], "a.example, b.example", false));
    for (size_t i = 0; i < sizeof REFUSED / sizeof *REFUSED; i++)
        assert_false(origin_host_trusted(REFUSED[i], "a.example, b.example", false));
    assert_true(origin_host_trusted("intranet:8080", NULL, true));
}

static void origins_match_in_scheme_host_and_port(void **state) {
    (void)state;
    const char *list = "https://a.example/, http://b.example:3000";
    assert_true(origin_listed(list, "https://a.example"));
    assert_true(origin_listed(list, "http://b.example:3000"));
    assert_true(origin_listed("*", "null"));
    assert_false(origin_listed(list, "http://a.example"));
    assert_false(origin_listed(list, "http://b.example"));
    assert_false(origin_listed(list, "https://a.example.c.example"));
    assert_false(origin_listed(NULL, "https://a.example"));

    assert_true(origin_is_own("http://localhost:8080", "localhost:8080"));
    assert_false(origin_is_own("http://localhost:8081", "localhost:8080"));
    assert_false(origin_is_own("http://localhost:8080", NULL));

    struct problem problem;
    assert_true(origin_check_list(list, &problem));
    assert_false(origin_check_list("https://a.example/page", &problem));
    assert_false(origin_check_list("https://*.example", &problem));
    assert_false(origin_check_list("https://", &problem));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(csv_is_given_only_if_preferred),
        cmocka_unit_test(tags_match_weakly_and_whole),
        cmocka_unit_test(only_names_that_cannot_be_rebound_are_trusted),
        cmocka_unit_test(origins_match_in_scheme_host_and_port),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
