/* The types of field that hold plain values: numbers, sizes, choices and the name. */
#include <stdio.h>
#include <string.h>

#include "base/choice.h"
#include "base/json.h"
#include "base/number.h"
#include "base/utf8.h"
#include "spec/field.h"
#include "spec/form.h"

bool field_refuse(const struct field *field, const char *expected, const json_t *value,
                  struct problem *problem) {
    double number = 0;
    bool advise = field->advice && form_number(value, &number) && number > field->most;
    return problem_set(problem, 422, field->name, "%s must be %s, not %s%s%s", field->name,
                       expected, form_quote(value).text, advise ? "; " : "",
                       advise ? field->advice : "");
}

_Static_assert(sizeof(pw_lattice) == sizeof(int), "enums are read and written as ints");

/* ---- Numbers -------------------------------------------------------------------------------- */

static bool read_number(const struct field *field, const json_t *value, bool whole, double *number,
                        struct problem *problem) {
    if (field->word && json_is_string(value) &&
        choice_match(json_string_value(value), field->word)) {
        *number = field->word_value;
        return true;
    }
    if (form_number(value, number) && *number >= field->least && *number <= field->most &&
        (!whole || number_is_whole(*number)))
        return true;

    char word[32] = "";
    if (field->word)
        (void)snprintf(word, sizeof word, "\"%s\" or ", field->word);
    char expected[160];
    (void)snprintf(expected, sizeof expected, "%sa %snumber from %s to %s", word,
                   whole ? "whole " : "", number_format(field->least).text,
                   number_format(field->most).text);
    return field_refuse(field, expected, value, problem);
}

/* A slot that was never set holds 0, which is then out of range. */
static json_t *write_number(const struct field *field, double number) {
    if (field->word && number == field->word_value)
        return json_string(field->word);
    return number < field->least ? json_null() : json_from_double(number);
}

static bool read_int(const struct field *field, const json_t *value, void *slot,
                     struct problem *problem) {
    double number = 0;
    if (!read_number(field, value, true, &number, problem))
        return false;
    *(int *)slot = (int)number;
    return true;
}

static json_t *write_int(const struct field *field, const void *slot) {
    return write_number(field, *(const int *)slot);
}

static bool read_int64(const struct field *field, const json_t *value, void *slot,
                       struct problem *problem) {
    double number = 0;
    if (!read_number(field, value, true, &number, problem))
        return false;
    *(int64_t *)slot = (int64_t)number;
    return true;
}

static json_t *write_int64(const struct field *field, const void *slot) {
    return write_number(field, (double)*(const int64_t *)slot);
}

static bool read_double(const struct field *field, const json_t *value, void *slot,
                        struct problem *problem) {
    return read_number(field, value, false, slot, problem);
}

static json_t *write_double(const struct field *field, const void *slot) {
    return write_number(field, *(const double *)slot);
}

const struct field_type field_int = {read_int, write_int};
const struct field_type field_int64 = {read_int64, write_int64};
const struct field_type field_double = {read_double, write_double};

/* ---- Sizes ---------------------------------------------------------------------------------- */

/* Keeps them ascending, and each once. */
static void add_side(pw_sizes *sizes, uint32_t side) {
    int at = 0;
    while (at < sizes->count && sizes->sides[at] < side)
        at++;
    if (at < sizes->count && sizes->sides[at] == side)
        return;
    memmove(&sizes->sides[at + 1], &sizes->sides[at], (size_t)(sizes->count++ - at) * sizeof side);
    sizes->sides[at] = side;
}

static bool read_sizes(const struct field *field, const json_t *value, void *slot,
                       struct problem *problem) {
    size_t count = form_count(value);
    if (count == 0 || count > PW_MAX_SIZES)
        return problem_set(problem, 422, field->name, "%s must list 1 to %d sides, not %zu",
                           field->name, PW_MAX_SIZES, count);
    for (size_t i = 0; i < count; i++) {
        double side = 0;
        if (!read_number(field, form_item(value, i), true, &side, problem))
            return false;
        add_side(slot, (uint32_t)side);
    }
    return true;
}

static json_t *write_sizes(const struct field *field, const void *slot) {
    (void)field;
    const pw_sizes *sizes = slot;
    if (sizes->count == 1)
        return json_integer(sizes->sides[0]);
    json_t *sides = json_array();
    bool complete = true;
    for (int i = 0; complete && i < sizes->count; i++)
        complete = json_push(sides, json_integer(sizes->sides[i]));
    return json_built(sides, complete);
}

const struct field_type field_sizes = {read_sizes, write_sizes};

/* ---- Choices -------------------------------------------------------------------------------- */

static bool read_enum(const struct field *field, const json_t *value, void *slot,
                      struct problem *problem) {
    int index = json_is_string(value) ? choice_find(json_string_value(value), field->words) : -1;
    if (index < 0)
        return field_refuse(field, choice_list(field->words, "\"").text, value, problem);
    memcpy(slot, &index, sizeof index);
    return true;
}

static json_t *write_enum(const struct field *field, const void *slot) {
    int index = 0;
    memcpy(&index, slot, sizeof index);
    return json_string(field->words[index]);
}

const struct field_type field_enum = {read_enum, write_enum};

/* MATLAB and R may send 1 and 0. */
static bool read_bool(const struct field *field, const json_t *value, void *slot,
                      struct problem *problem) {
    static const char *const words[] = {"false", "true", NULL};
    double number = json_is_string(value) ? choice_find(json_string_value(value), words) : -1;
    if (json_is_boolean(value))
        number = json_is_true(value);
    else if (number < 0)
        form_number(value, &number);
    *(bool *)slot = number == 1;
    return number == 0 || number == 1 || field_refuse(field, "true or false", value, problem);
}

static json_t *write_bool(const struct field *field, const void *slot) {
    (void)field;
    return json_boolean(*(const bool *)slot);
}

const struct field_type field_bool = {read_bool, write_bool};

/* ---- The name ------------------------------------------------------------------------------- */

static bool read_name(const struct field *field, const json_t *value, void *slot,
                      struct problem *problem) {
    if (!json_is_string(value))
        return field_refuse(field, "text in quotes", value, problem);
    const char *name = json_string_value(value);
    size_t length = utf8_length(name);
    if (length > SPEC_MAX_NAME)
        return problem_set(problem, 422, field->name, "%s may have %d characters, not %zu",
                           field->name, SPEC_MAX_NAME, length);
    (void)snprintf(slot, SPEC_NAME_SIZE, "%s", name);
    return true;
}

static json_t *write_name(const struct field *field, const void *slot) {
    (void)field;
    const char *name = slot;
    return json_from_text(*name ? name : NULL);
}

const struct field_type field_name = {read_name, write_name};
