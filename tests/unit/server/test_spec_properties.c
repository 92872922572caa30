/* Seeded property tests of reading requests: random specs, in random forms, randomly damaged. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <ctype.h>

#include "../../fuzz/spec_promises.h"

enum { ROUNDS = 3000 };

struct sample_field {
    const char *name;
    const char *values[4]; /* as JSON */
    int percent;           /* how often it is given */
};

/* Each value is in range, though not each combination makes sense. */
static const struct sample_field lattice_fields[] = {
    {"dimension", {"1", "2", "2", "6"}, 100},
    {"walk_time", {"\"auto\"", "0.01", "1000", "1000000000000"}, 100},
    {"clusters", {"1", "100", "100000", "1000000000000"}, 90},
    {"seed", {"0", "1", "123456789", "9007199254740991"}, 100},
    {"r", {"0", "0.1", "0.00001", "1"}, 70},
    {"p", {"\"critical\"", "0.3", "0.592746", "1"}, 50},
    {"percolation", {"\"site\"", "\"bond\"", "\"bond\"", "\"bond\""}, 60},
    {"lattice", {"\"hypercubic\"", "\"hypercubic\"", "\"triangular\"", "\"sierpinski\""}, 20},
    {"ensemble", {"\"all\"", "\"all\"", "\"percolating\"", "\"percolating\""}, 30},
    {"target_error", {"0.1", "0.01", "0.003", "0.000001"}, 30},
    {"bias_limit", {"0.1", "0.01", "0.003", "0.000001"}, 10},
    {"sets", {"1", "2", "8", "100"}, 30},
    {"priority", {"0", "-1", "7", "1000000"}, 30},
    {0},
};

static uint64_t state_of_dice;

static size_t roll(size_t sides) {
    state_of_dice = state_of_dice * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (size_t)(state_of_dice >> 33) % sides;
}

static void write_in_any_case(struct buffer *out, const char *text) {
    for (; *text; text++)
        buffer_append_char(out, (char)(roll(3) ? *text : toupper((unsigned char)*text)));
}

static void write_in_any_form(struct buffer *out, const char *value) {
    bool boxed = roll(3) == 0;
    const char *quote = roll(3) ? "" : "\"";
    buffer_append_text(out, boxed ? "[ " : "");
    if (value[0] == '"')
        write_in_any_case(out, value);
    else if (roll(2))
        buffer_printf(out, "%s%.17E%s", quote, strtod(value, NULL), quote);
    else
        buffer_printf(out, "%s%s%s%s", quote, value, strchr(value, '.') ? "0" : ".0", quote);
    buffer_append_text(out, boxed ? " ]" : "");
}

/* One spec, written cleanly and as users might. */
static void draw_spec(struct buffer *clean, struct buffer *messy) {
    buffer_append_text(clean, "{\"name\":\"x\"");
    buffer_append_text(messy, "\r\n{ \"NAME\" : [\"x\"]");
    for (const struct sample_field *field = lattice_fields; field->name; field++) {
        const char *value = (int)roll(100) < field->percent ? field->values[roll(4)] : NULL;
        if (!value && roll(2))
            continue;
        buffer_append_text(messy, ",\r\n\t\"");
        write_in_any_case(messy, field->name);
        buffer_append_text(messy, value ? "\": " : "\": null");
        if (value) {
            buffer_printf(clean, ",\"%s\":%s", field->name, value);
            write_in_any_form(messy, value);
        }
    }
    buffer_append_text(clean, "}");
    buffer_append_text(messy, "}\r\n");
}

/* Re-encodes ASCII text as UTF-8 or either UTF-16, with or without a mark. */
static void encode_anyhow(struct buffer *text) {
    static const char *const marks[] = {"\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF"};
    size_t encoding = roll(3);
    struct buffer out = {0};
    buffer_append_text(&out, roll(2) ? marks[encoding] : "");
    for (size_t i = 0; i < text->size; i++) {
        buffer_append(&out, "", encoding == 2);
        buffer_append_char(&out, text->data[i]);
        buffer_append(&out, "", encoding == 1);
    }
    buffer_free(text);
    *text = out;
}

static void the_form_of_a_spec_does_not_matter(void **state) {
    (void)state;
    state_of_dice = 1;
    int accepted = 0;
    for (int round = 0; round < ROUNDS; round++) {
        struct buffer clean = {0}, messy = {0};
        draw_spec(&clean, &messy);
        encode_anyhow(&messy);
        struct spec expected, actual;
        struct problem wanted = {0}, got = {0};
        bool parsed = spec_parse(clean.data, clean.size, 0, &expected, &wanted);
        spec_parse(messy.data, messy.size, 0, &actual, &got);
        assert_string_equal(got.detail, wanted.detail);
        assert_true(!parsed || (same_echo(&expected, &actual) && spec_repeats(&actual, 0)));
        accepted += parsed;
        buffer_free(&messy);
        buffer_free(&clean);
    }
    assert_in_range(accepted, ROUNDS / 2, ROUNDS - 1);
}

static void draw_study(struct buffer *out) {
    struct buffer clean = {0}, messy = {0};
    draw_spec(&clean, &messy);
    const struct sample_field *field =
        &lattice_fields[roll(sizeof lattice_fields / sizeof *lattice_fields - 1)];
    buffer_printf(out, "{\"spec\":%s,\"vary\":{\"%s\":[", messy.data, field->name);
    for (size_t left = roll(4) + 1; left > 0; left--) {
        write_in_any_form(out, field->values[roll(4)]);
        buffer_append_text(out, left > 1 ? "," : "]}}");
    }
    buffer_free(&messy);
    buffer_free(&clean);
}

static void the_echo_of_a_study_repeats_it(void **state) {
    (void)state;
    state_of_dice = 2;
    int accepted = 0;
    for (int round = 0; round < ROUNDS; round++) {
        struct buffer text = {0};
        draw_study(&text);
        enum verdict verdict = judge_study(text.data, text.size, 0);
        if (verdict == VERDICT_BROKEN)
            fail_msg("%s", text.data);
        accepted += verdict == VERDICT_ACCEPTED;
        buffer_free(&text);
    }
    assert_in_range(accepted, ROUNDS / 3, ROUNDS - 1);
}

static void damaged_text_is_refused_clearly_or_repeats(void **state) {
    (void)state;
    state_of_dice = 3;
    for (int round = 0; round < ROUNDS; round++) {
        struct buffer text = {0}, unused = {0};
        if (roll(2))
            draw_study(&text);
        else
            draw_spec(&unused, &text);
        encode_anyhow(&text);
        for (size_t left = roll(3); left > 0; left--)
            text.data[roll(text.size)] = (char)roll(256);
        size_t size = roll(4) ? text.size : roll(text.size);
        assert_int_not_equal(judge_spec(text.data, size, 0), VERDICT_BROKEN);
        assert_int_not_equal(judge_study(text.data, size, 0), VERDICT_BROKEN);
        buffer_free(&unused);
        buffer_free(&text);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_form_of_a_spec_does_not_matter),
        cmocka_unit_test(the_echo_of_a_study_repeats_it),
        cmocka_unit_test(damaged_text_is_refused_clearly_or_repeats),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
