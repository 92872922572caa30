/* The base: numbers, JSON, text, the log, the clock, ids and files. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/choice.h"
#include "base/clock.h"
#include "base/file.h"
#include "base/json.h"
#include "base/log.h"
#include "base/number.h"
#include "base/random.h"
#include "base/utf8.h"

static void numbers_are_written_shortest(void **state) {
    (void)state;
    /* As Python's repr has them, but for whole numbers. */
    static const struct {
        double value;
        const char *text;
    } cases[] = {
        {0.1, "0.1"},
        {1e5, "100000"},
        {-0.0, "0"},
        {1e-5, "1e-05"},
        {0.1 + 0.2, "0.30000000000000004"},
        {1.0 / 3, "0.3333333333333333"},
        {9007199254740991.0, "9007199254740991"},
        {1e22, "1e+22"},
        {5e-324, "5e-324"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_string_equal(number_format(cases[i].value).text, cases[i].text);
}

static void any_double_survives_json(void **state) {
    (void)state;
    uint64_t bits = 1;
    for (int i = 0; i < 20000; i++) {
        bits = bits * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
        double value;
        memcpy(&value, &bits, sizeof value);
        if (i % 2) /* of ordinary size too, where whole numbers begin */
            value = ldexp((double)(bits >> 11), (int)(bits >> 20 & 63) - 50);
        json_t *made = json_from_double(value);
        char *text = json_to_text(made);
        json_t *read = json_loads(text, JSON_DECODE_ANY, NULL);
        assert_true(isfinite(value) ? json_number_value(read) == value : json_is_null(read));
        json_decref(read);
        free(text);
        json_decref(made);
    }
}

static void only_plain_decimals_parse(void **state) {
    (void)state;
    double value = 0;
    assert_true(number_parse(" +1.5E3\r\n", &value) && value == 1500);
    static const char *const bad[] = {"", " ", "1,5", "1 000", "0x10", "nan", "inf", "1e999", "1e"};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        assert_false(number_parse(bad[i], &value));
}

static void json_is_laid_out_both_ways(void **state) {
    (void)state;
    static const char compact[] = "{\"b\":[0.1,2],\"a\":[{\"x\":null}],\"e\":{},\"f\":[]}";
    json_t *value = json_loads(compact, 0, NULL);
    struct buffer out = {0};
    assert_true(json_write(&out, value, JSON_LAYOUT_COMPACT));
    assert_string_equal(out.data, compact);
    buffer_free(&out);
    assert_true(json_write(&out, value, JSON_LAYOUT_PRETTY));
    assert_string_equal(out.data, "{\n  \"b\": [0.1, 2],\n  \"a\": [\n    {\n      \"x\": null\n"
                                  "    }\n  ],\n  \"e\": {},\n  \"f\": []\n}");
    assert_false(json_write(&out, NULL, JSON_LAYOUT_COMPACT));
    assert_null(buffer_take(&out));
    json_decref(value);
}

static void any_text_becomes_a_json_string(void **state) {
    (void)state;
    json_t *value = json_from_text("\"\\\n\x01\xc3\xa9\xff");
    char *text = json_to_text(value);
    assert_string_equal(text, "\"\\\"\\\\\\n\\u0001\xc3\xa9?\"");
    free(text);
    json_decref(value);
}

static void utf8_is_strict(void **state) {
    (void)state;
    for (uint32_t code = 1; code <= 0x10FFFF; code += 17) {
        char bytes[4];
        uint32_t back = 0;
        size_t length = utf8_write(code, bytes);
        bool surrogate = code >= 0xD800 && code < 0xE000;
        assert_int_equal(utf8_decode(bytes, length, &back), surrogate ? 0 : length);
        assert_true(surrogate || back == code);
        assert_int_equal(utf8_decode(bytes, length - 1, NULL), 0);
    }
    assert_false(utf8_valid("\xc0\xaf", 2));         /* overlong */
    assert_false(utf8_valid("\xf4\x90\x80\x80", 4)); /* past the last character */
}

static void a_problem_cut_short_is_still_utf8(void **state) {
    (void)state;
    struct buffer text = {0};
    for (int i = 0; i < 1000; i++)
        buffer_append_text(&text, "\xe2\x82\xac");
    struct problem problem;
    assert_false(problem_set(&problem, 422, text.data, "%s", text.data));
    assert_true(utf8_valid(problem.detail, strlen(problem.detail)));
    assert_true(utf8_valid(problem.field, strlen(problem.field)));
    buffer_free(&text);

    problem_from_errno(&problem, ENOSPC, "cannot write %s", "x");
    problem_set(&problem, problem.status, NULL, "job 1: %s", problem.detail);
    assert_int_equal(problem.status, 507);
    assert_string_equal(problem.detail, "job 1: cannot write x: No space left on device");
}

static void logged_text_stays_on_its_line(void **state) {
    (void)state;
    char out[80];
    log_escape(out, sizeof out, "a\nb\r\033[2J\\\xc3\xa9\xff\xe2\x80\xa8");
    assert_string_equal(out, "a\\nb\\u000d\\u001b[2J\\\\\xc3\xa9\\xff\\u2028");
    assert_int_equal(log_escape(out, 4, "ab\n"), 2); /* never half an escape */
}

static void times_are_rfc_3339(void **state) {
    (void)state;
    assert_string_equal(clock_format(INT64_C(1709210096007)).text, "2024-02-29T12:34:56.007Z");
}

static void ids_differ_and_start_with_a_letter(void **state) {
    (void)state;
    char last[RANDOM_ID_SIZE] = "";
    for (int i = 0; i < 200; i++) {
        char id[RANDOM_ID_SIZE];
        random_id(id);
        assert_int_equal(strlen(id), RANDOM_ID_SIZE - 1);
        assert_in_range(id[0], 'a', 'z');
        assert_string_not_equal(id, last);
        memcpy(last, id, sizeof id);
    }
}

static void slips_find_their_word(void **state) {
    (void)state;
    static const char *const words[] = {"sets", "seed", "walk_time", "r", NULL};
    assert_int_equal(choice_find(" Walk_Time ", words), 2);
    assert_int_equal(choice_find("walk", words), -1);
    assert_string_equal(choice_nearest("sede", words), "seed");
    assert_string_equal(choice_nearest("time", words), "walk_time");
    assert_null(choice_nearest("colour", words));
    assert_string_equal(choice_list(words, "'").text, "'sets', 'seed', 'walk_time' or 'r'");
}

static void files_are_replaced_whole(void **state) {
    (void)state;
    char folder[] = "/tmp/percwalk-test-XXXXXX";
    assert_non_null(mkdtemp(folder));
    assert_int_equal(chdir(folder), 0);
    struct problem problem;
    assert_true(file_make_folders("a/b", 0700, &problem));
    assert_true(file_write_atomic("a/b/f", "first", 5, 0600, &problem));
    assert_true(file_write_atomic("a/b/f", "2nd", 3, 0600, &problem));
    assert_false(file_write_atomic("a/b", "x", 1, 0600, &problem));
    assert_false(file_make_folders("a/b/f", 0700, &problem));

    struct buffer text = {0};
    assert_true(file_read("a/b/f", 3, &text, &problem));
    assert_string_equal(text.data, "2nd");
    assert_false(file_read("a/b/f", 2, &text, &problem));
    assert_int_equal(problem.status, 413);
    assert_false(file_read("a/none", 2, &text, &problem));
    assert_int_equal(problem.status, 404);
    buffer_free(&text);

    /* The folders could not go if a draft were left in them. */
    assert_int_equal(unlink("a/b/f") || rmdir("a/b") || rmdir("a") || chdir("/") || rmdir(folder),
                     0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_written_shortest),
        cmocka_unit_test(any_double_survives_json),
        cmocka_unit_test(only_plain_decimals_parse),
        cmocka_unit_test(json_is_laid_out_both_ways),
        cmocka_unit_test(any_text_becomes_a_json_string),
        cmocka_unit_test(utf8_is_strict),
        cmocka_unit_test(a_problem_cut_short_is_still_utf8),
        cmocka_unit_test(logged_text_stays_on_its_line),
        cmocka_unit_test(times_are_rfc_3339),
        cmocka_unit_test(ids_differ_and_start_with_a_letter),
        cmocka_unit_test(slips_find_their_word),
        cmocka_unit_test(files_are_replaced_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
