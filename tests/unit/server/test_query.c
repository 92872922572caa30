/* Query parsing and routing: examples, and properties of seeded random targets. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/handlers.h"
#include "api/routes.h"
#include "base/utf8.h"

enum { ROUNDS = 5000, VALUE_SIZE = 64 };

static unsigned draw(unsigned short seed[3], unsigned bound) {
    return (unsigned)nrand48(seed) % bound;
}

/* Not empty, and rich in the characters that mean something in a query. */
static void draw_text(unsigned short seed[3], char text[VALUE_SIZE]) {
    static const char SPECIAL[] = "%&=+? #/";
    size_t length = 0;
    for (unsigned count = 1 + draw(seed, 12); count > 0; count--) {
        const uint32_t codes[] = {(uint32_t)SPECIAL[draw(seed, sizeof SPECIAL - 1)],
                                  1 + draw(seed, 0x7f), 0x80 + draw(seed, 0xd000),
                                  0x10000 + draw(seed, 0x100000)};
        length += utf8_write(codes[draw(seed, 4)], text + length);
    }
    text[length] = '\0';
}

/* Escapes what must be, and at random what need not be. */
static void append_escaped(unsigned short seed[3], struct buffer *target, const char *text) {
    for (; *text; text++) {
        if (*text == ' ' && draw(seed, 2))
            buffer_append_char(target, '+');
        else if (strchr("%&+ ", *text) || draw(seed, 2))
            buffer_printf(target, draw(seed, 2) ? "%%%02x" : "%%%02X", (unsigned char)*text);
        else
            buffer_append_char(target, *text);
    }
}

static void any_text_survives_any_escaping(void **state) {
    (void)state;
    unsigned short seed[3] = {1, 2, 3};
    for (int round = 0; round < ROUNDS; round++) {
        char values[QUERY_MAX_PARAMETERS][VALUE_SIZE];
        struct buffer target = {0};
        unsigned count = draw(seed, QUERY_MAX_PARAMETERS + 1);
        buffer_append_text(&target, "/path?");
        for (unsigned i = 0; i < count; i++) {
            draw_text(seed, values[i]);
            buffer_printf(&target, "%c=", (draw(seed, 2) ? 'a' : 'A') + i);
            append_escaped(seed, &target, values[i]);
            buffer_append_char(&target, '&');
        }

        struct query query;
        struct problem problem;
        assert_true(query_parse(&query, buffer_text(&target), &problem));
        assert_string_equal(query.path, "/path");
        assert_int_equal(query.count, count);
        for (unsigned i = 0; i < count; i++)
            assert_string_equal(query_text(&query, (char[]){(char)('a' + i), '\0'}), values[i]);
        buffer_free(&target);
    }
}

static void noise_gives_clean_text_or_a_clean_refusal(void **state) {
    (void)state;
    static const char ALPHABET[] = "%%&&==+?abC0038\xc3\xa9\xff";
    unsigned short seed[3] = {4, 5, 6};
    int parsed = 0;
    for (int round = 0; round < ROUNDS; round++) {
        char target[16] = "/?";
        for (unsigned i = 2, end = 2 + draw(seed, sizeof target - 2); i < end; i++)
            target[i] = ALPHABET[draw(seed, sizeof ALPHABET - 1)];

        struct query query;
        struct problem problem;
        if (!query_parse(&query, target, &problem)) {
            assert_int_equal(problem.status, 400);
            assert_true(utf8_valid(problem.detail, strlen(problem.detail)));
            continue;
        }
        parsed++;
        for (size_t i = 0; i < query.count; i++) {
            const char *value = query.parameters[i].value;
            assert_true(*value && utf8_valid(value, strlen(value)));
        }
    }
    assert_in_range(parsed, ROUNDS / 20, ROUNDS - ROUNDS / 20);
}

static void a_count_is_taken_in_any_form_if_in_range(void **state) {
    (void)state;
    unsigned short seed[3] = {7, 8, 9};
    for (int round = 0; round < ROUNDS; round++) {
        unsigned number = draw(seed, 300000);
        char target[96];
        snprintf(target, sizeof target, "/?a=%u&b=%u.0&c=%.6e&d=%u.5", number, number,
                 (double)number, number);
        struct query query;
        struct problem problem;
        assert_true(query_parse(&query, target, &problem));

        for (char name[] = "a"; name[0] <= 'd'; name[0]++) {
            bool valid = name[0] != 'd' && number >= 100000 && number <= 200000;
            uint64_t value = 7;
            assert_int_equal(query_count(&query, name, 100000, 200000, &value, &problem), valid);
            assert_int_equal(value, valid ? number : 7);
        }
    }
}

static void limits_on_length_and_number(void **state) {
    (void)state;
    char target[QUERY_MAX_TARGET + 2] = {0};
    struct query query;
    struct problem problem;
    memset(target, '/', QUERY_MAX_TARGET);
    assert_true(query_parse(&query, target, &problem));
    target[QUERY_MAX_TARGET] = '/';
    assert_false(query_parse(&query, target, &problem));
    assert_int_equal(problem.status, 414);

    assert_false(query_parse(
        &query, "/?a=1&b=1&c=1&d=1&e=1&f=1&g=1&h=1&i=1&j=1&k=1&l=1&m=1&n=1&o=1&p=1&q=1", &problem));
    assert_int_equal(problem.status, 400);
}

static void a_whole_url_is_a_target(void **state) {
    (void)state;
    struct query query;
    struct problem problem;
    assert_true(query_parse(&query, "http://localhost:8080/v1/jobs?limit=3", &problem));
    assert_string_equal(query.path, "/v1/jobs");
    assert_string_equal(query_text(&query, "limit"), "3");
}

static void routes_match_whole_segments(void **state) {
    (void)state;
    struct route_match match = routes_find("HEAD", "/v1/jobs/a-B_9/series/");
    assert_true(match.route->handle == api_rows_series);
    assert_string_equal(match.id, "a-B_9");

    static const char *const NOWHERE[] = {
        "",           "/v1/jobsx",          "/v1/jobs//series",
        "/v1/jobs/.", "/v1/jobs/a/seriesx", "/v1/jobs/a/series/b"};
    for (size_t i = 0; i < sizeof NOWHERE / sizeof *NOWHERE; i++)
        assert_string_equal(routes_find("GET", NOWHERE[i]).allowed, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_text_survives_any_escaping),
        cmocka_unit_test(noise_gives_clean_text_or_a_clean_refusal),
        cmocka_unit_test(a_count_is_taken_in_any_form_if_in_range),
        cmocka_unit_test(limits_on_length_and_number),
        cmocka_unit_test(a_whole_url_is_a_target),
        cmocka_unit_test(routes_match_whole_segments),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
