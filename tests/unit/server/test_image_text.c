/* What users type about images: keys of phases, shapes, types and file names. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "formats/shape.h"
#include "formats/slices.h"
#include "media/setup.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

static void assert_says(const struct problem *problem, const char *field, const char *words) {
    assert_int_equal(problem->status, 422);
    assert_string_equal(problem->field, field);
    if (!strstr(problem->detail, words))
        fail_msg("\"%s\" lacks \"%s\"", problem->detail, words);
}

static void keys_are_read_cleaned_and_sorted(void **state) {
    (void)state;
    static const char *const typed[] = {"170.0", " 0 - 89 ", "-5--1", "90–99", "0255-255"};
    static const char *const clean[] = {"-5--1", "0-89", "90-99", "170", "255"};
    struct image_setup setup = {0};
    struct problem problem;
    for (size_t i = 0; i < COUNT(typed); i++)
        assert_true(setup_add_key(&setup, typed[i], (double)i, &problem));
    for (size_t i = 0; i < COUNT(clean); i++)
        assert_string_equal(setup_key_format(&setup.keys[i]).text, clean[i]);
    assert_true(setup.keys[0].sigma == 2);

    static const int found[][2] = {{-6, -1}, {-5, 0},   {-1, 0},  {0, 1},   {89, 1},
                                   {90, 2},  {100, -1}, {255, 4}, {256, -1}};
    for (size_t i = 0; i < COUNT(found); i++)
        assert_int_equal(setup_find_key(&setup, &(struct image_notes){0}, found[i][0]),
                         found[i][1]);
}

static void bad_keys_are_refused_by_name(void **state) {
    (void)state;
    static const struct {
        const char *key;
        double sigma;
        const char *words;
    } cases[] = {
        {"", 1, "voxel value"},       {"pore", 1, "\"pore\""},
        {"#f00", 1, "\"#f00\""},      {"1-", 1, "\"1-\""},
        {"1-2-3", 1, "\"1-2-3\""},    {"99999999999999999999", 1, "voxel value"},
        {"9-3", 1, "backwards"},      {"20", 1, "\"10-20\" in phases overlap"},
        {"0-10", 1, "overlap"},       {"0-99", 1, "overlap"},
        {"1", -1, "0 or more"},       {"1", NAN, "0 or more"},
        {"1", INFINITY, "0 or more"},
    };
    struct image_setup setup = {0};
    struct problem problem;
    assert_true(setup_add_key(&setup, "10-20", 1, &problem));
    for (size_t i = 0; i < COUNT(cases); i++) {
        assert_false(setup_add_key(&setup, cases[i].key, cases[i].sigma, &problem));
        assert_says(&problem, "phases", cases[i].words);
        assert_int_equal(setup.key_count, 1);
    }
    for (int i = 1; i < SETUP_MAX_KEYS; i++) {
        char key[16];
        snprintf(key, sizeof key, "%d", -i);
        assert_true(setup_add_key(&setup, key, 1, &problem));
    }
    assert_false(setup_add_key(&setup, "0", 1, &problem));
    assert_says(&problem, "phases", "at most 256");
}

static void a_setup_must_suit_its_image(void **state) {
    (void)state;
    struct summary_value values[12];
    for (size_t i = 0; i < COUNT(values); i++)
        values[i] = (struct summary_value){(double)i * 10, 1};
    struct image_summary summary = {
        .shape = {2, {3, 4}}, .value_count = COUNT(values), .values = values};
    struct image_setup setup = {0};
    struct problem problem;

    assert_true(setup_add_key(&setup, "10", 0, &problem));
    assert_false(setup_check(&setup, &summary, &problem));
    assert_says(&problem, "phases", "values 0, 20, 30, 40, 50, 60, 70, 80 and 3 more up to 110,");
    assert_true(setup_add_key(&setup, "20-200", 0, &problem));
    assert_false(setup_check(&setup, &summary, &problem));
    assert_says(&problem, "phases", "value 0,");

    assert_true(setup_add_key(&setup, "0", 0, &problem));
    assert_true(setup_add_key(&setup, "255", 3, &problem));
    assert_false(setup_check(&setup, &summary, &problem));
    assert_says(&problem, "phases", "nothing conducts");
    setup.keys[0].sigma = 2e-12;
    assert_false(setup_check(&setup, &summary, &problem));
    assert_says(&problem, "phases", "more than a factor");
    setup.keys[0].sigma = 3e-12;
    assert_true(setup_check(&setup, &summary, &problem));

    setup.spacing_count = 3;
    assert_false(setup_check(&setup, &summary, &problem));
    assert_says(&problem, "spacing", "2 for its shape of 3 x 4");
    setup.spacing_count = 2;
    setup.spacing[0] = 1e-9;
    setup.spacing[1] = 2e-6;
    assert_false(setup_check(&setup, &summary, &problem));
    assert_says(&problem, "spacing", "within a factor of 1000");
    setup.spacing[1] = 1e-6;
    assert_true(setup_check(&setup, &summary, &problem));
}

static void shapes_are_read_up_to_the_limits(void **state) {
    (void)state;
    static const char *const good[][2] = {{"7", "7"},
                                          {"[2, 3]", "2 x 3"},
                                          {"2X3 4", "2 x 3 x 4"},
                                          {"2048x1024x1024", "2048 x 1024 x 1024"}};
    static const struct {
        const char *text;
        int status;
    } bad[] = {{"", 422},
               {"2,,3", 422},
               {"2.5", 422},
               {"2,0", 422},
               {"1000001", 413},
               {"2049,1024,1024", 413},
               {"99999999999999999999999,2", 413}};
    struct image_shape shape;
    struct problem problem;
    for (size_t i = 0; i < COUNT(good); i++) {
        assert_true(shape_parse(good[i][0], &shape, &problem));
        assert_string_equal(shape_format(&shape).text, good[i][1]);
    }
    for (size_t i = 0; i < COUNT(bad); i++) {
        assert_false(shape_parse(bad[i].text, &shape, &problem));
        assert_int_equal(problem.status, bad[i].status);
        assert_string_equal(problem.field, "shape");
    }
}

static void types_have_names_and_codes(void **state) {
    (void)state;
    static const struct {
        const char *text, *name;
        bool big_endian;
    } good[] = {{"|b1", "bool", false},     {"UINT16", "uint16", false}, {">u2", "uint16", true},
                {"int32be", "int32", true}, {"int32le", "int32", false}, {"f8", "float64", false}};
    static const char *const bad[] = {"", "<", "u", "u3", "u16", "f1", "uint", "uint8x", "<c8"};
    struct sample_type type;
    for (size_t i = 0; i < COUNT(good); i++) {
        assert_true(sample_type_parse(good[i].text, &type));
        assert_string_equal(sample_type_name(type).text, good[i].name);
        assert_int_equal(type.big_endian, good[i].big_endian);
    }
    for (size_t i = 0; i < COUNT(bad); i++)
        assert_false(sample_type_parse(bad[i], &type));
}

static void names_sort_in_natural_order(void **state) {
    (void)state;
    static const char *const sorted[] = {"0.png",
                                         "s.png",
                                         "s01.png",
                                         "s1.png",
                                         "s1_2.png",
                                         "s1_10.png",
                                         "S2.png",
                                         "s09.png",
                                         "s010.png",
                                         "s100.png",
                                         "s99999999999999999999998.png",
                                         "s99999999999999999999999.png",
                                         "t1.png"};
    for (size_t i = 0; i < COUNT(sorted); i++) {
        for (size_t j = 0; j < COUNT(sorted); j++) {
            int order = slices_compare_names(sorted[i], sorted[j]);
            assert_int_equal((order > 0) - (order < 0), (i > j) - (i < j));
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keys_are_read_cleaned_and_sorted),
        cmocka_unit_test(bad_keys_are_refused_by_name),
        cmocka_unit_test(a_setup_must_suit_its_image),
        cmocka_unit_test(shapes_are_read_up_to_the_limits),
        cmocka_unit_test(types_have_names_and_codes),
        cmocka_unit_test(names_sort_in_natural_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
