/* Numbers, paragraphs and tables for a terminal. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

#include "report/layout.h"

static void estimates_end_at_the_second_digit_of_their_error(void **state) {
    (void)state;
    static const struct {
        pw_fitted number;
        const char *text;
    } cases[] = {
        {{1.30724, 0.03885, 0.0283}, "1.307 +/- 0.039 +/- 0.028 (fit)"},
        {{0.5, 0.00996, NAN}, "0.500 +/- 0.010"},
        {{1752.4, 166, NAN}, "1750 +/- 170"},
        {{123456, 2345, NAN}, "1.235e5 +/- 0.023e5"},
        {{-2.5e-12, 1.2e-14, NAN}, "-2.500e-12 +/- 0.012e-12"},
        {{0.001, 0.25, NAN}, "0.00 +/- 0.25"},
        {{2.0 / 3, 1e-12, NAN}, "0.6666667 +/- 1.0e-12"},
        {{0, 0, NAN}, "0"},
        {{0.25, NAN, NAN}, "0.25"},
        {{NAN, 1, 1}, ""},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_string_equal(layout_fitted(cases[i].number).text, cases[i].text);
}

static void a_paragraph_breaks_at_spaces_or_else_within_a_word(void **state) {
    (void)state;
    struct buffer text = {0}, out = {0}, expected = {0};
    buffer_append_text(&text, "one two abcdefghijklm\n");
    layout_paragraph(&out, "x", 70, &text);
    buffer_printf(&expected, "%-70sone two\n%70sabcdefghij\n%70sklm\\n\n", "x", "", "");
    assert_string_equal(out.data, expected.data);
    buffer_free(&expected);
    buffer_free(&out);
}

static void a_table_drops_empty_columns_and_cuts_its_elastic_one(void **state) {
    (void)state;
    struct table table = table_start("name, unused, n");
    table_add(&table, "%0100d", 0);
    table_add_value(&table, NULL);
    table_add(&table, "12");
    struct buffer out = {0}, expected = {0};
    table_write(&out, &table);
    buffer_printf(&expected, "%-78sn\n%073d...  12\n", "name", 0);
    assert_string_equal(out.data, expected.data);
    buffer_free(&expected);
    buffer_free(&out);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(estimates_end_at_the_second_digit_of_their_error),
        cmocka_unit_test(a_paragraph_breaks_at_spaces_or_else_within_a_word),
        cmocka_unit_test(a_table_drops_empty_columns_and_cuts_its_elastic_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
