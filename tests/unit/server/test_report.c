/* Reports, from made-up results: the job document, CSV, and the laws that studies fit. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "report/csv.h"
#include "report/rows.h"
#include "report/study.h"
#include "spec/study.h"

enum { MOST_POINTS = 8 };

static double number_at(const json_t *object, const char *key) {
    assert_true(json_is_number(json_object_get(object, key)));
    return json_number_value(json_object_get(object, key));
}

static const char *text_at(const json_t *object, const char *key) {
    assert_true(json_is_string(json_object_get(object, key)));
    return json_string_value(json_object_get(object, key));
}

/* Takes over `value`. */
static char *text_of(json_t *value) {
    char *text = json_to_text(value);
    json_decref(value);
    return text;
}

static void a_job_document_has_every_key(void **state) {
    (void)state;
    struct report_job job = {
        .id = "j",
        .state = "running",
        .spec = "{\"seed\":1,\"name\":\"a \\\"name\\\":\\\\\",\"priority\":0}",
        .progress = {.done = 5, .total = 10},
        .eta_seconds = NAN,
        .cpu_seconds = 0.12345,
        .engine_version = "1",
        .engine_stream = 2,
        .created_ms = 1000,
    };
    struct buffer out = {0};
    assert_true(report_job_write(&out, &job));
    assert_string_equal(
        out.data,
        "{\"id\":\"j\",\"state\":\"running\",\"name\":\"a \\\"name\\\":\\\\\",\"owner\":null,"
        "\"study\":null,\"spec\":{\"seed\":1,\"name\":\"a \\\"name\\\":\\\\\",\"priority\":0},"
        "\"medium_name\":null,"
        "\"progress\":{\"done\":5,\"total\":10,\"eta_seconds\":null,\"stage\":0,"
        "\"walk_time\":null,\"waiting_for\":null},\"result\":null,\"error\":null,"
        "\"engine\":{\"stream\":2,\"version\":\"1\"},\"cpu_seconds\":0.123,"
        "\"created_at\":\"1970-01-01T00:00:01.000Z\",\"started_at\":null,\"finished_at\":null}");
    buffer_free(&out);
}

static void series_csv_has_a_header_and_empty_nulls(void **state) {
    (void)state;
    static const char *const expected[] = {
        "seq,set,walks,n_pc,n_fc,mean_r2,mean_r2_error\n",
        "seq,set,walks,n_pc,n_fc,mean_r2,mean_r2_error\n1,1,2,3,4,0.1,\n"};
    const struct rows_table *table = rows_series_table(&(struct spec){0});
    pw_series_row row = {.seq = 1, .walks = 2, .n_pc = 3, .n_fc = 4, .mean_r2 = {0.1, NAN}};
    for (size_t count = 0; count < 2; count++) {
        json_t *rows = rows_of_series(table, &row, count);
        struct buffer out = {0};
        assert_true(rows_write_csv(&out, table, rows, NULL));
        assert_string_equal(out.data, expected[count]);
        buffer_free(&out);
        json_decref(rows);
    }
}

static void csv_text_is_never_a_formula(void **state) {
    (void)state;
    json_t *rows = json_pack("[{ss}{ss}{ss}{ss}{ss}{si}]", "a", "=1+1", "a", " @x", "a", "-2,\"b\"",
                             "a", "x\n=y", "a", "plain", "a", -2);
    struct buffer out = {0};
    assert_true(csv_write(&out, json_array_get(rows, 0), rows, NULL));
    assert_string_equal(out.data, "a\n'=1+1\n' @x\n\"'-2,\"\"b\"\"\"\n\"x\n=y\"\nplain\n-2\n");
    buffer_free(&out);
    json_decref(rows);
}

/* ---- Studies -------------------------------------------------------------------------------- */

struct made_up {
    struct report_study report;
    struct report_job jobs[MOST_POINTS];
};

/* A study whose jobs have all measured `law` exactly, with errors of 1%. */
static void make_up(struct made_up *made, const char *request, double (*law)(const pw_model *)) {
    struct study study;
    struct problem problem;
    assert_true(study_parse(request, strlen(request), 0, &study, &problem));
    for (size_t i = 0; i < study.count; i++) {
        double sigma = law(&study.specs[i].plan.model);
        pw_result result = {.time_count = 1, .conductivity = {sigma, sigma / 100}};
        made->jobs[i] = (struct report_job){
            .id = "j",
            .state = "succeeded",
            .spec = text_of(spec_to_json(&study.specs[i])),
            .result = text_of(report_result(&study.specs[i], NULL, &result)),
            .finished_ms = 1,
        };
    }
    made->report =
        (struct report_study){"s", NULL, json_to_text(study.echo), 1, made->jobs, study.count};
    study_free(&study);
}

static void forget(struct made_up *made) {
    for (size_t i = 0; i < made->report.count; i++) {
        free((char *)made->jobs[i].spec);
        free((char *)made->jobs[i].result);
    }
    free((char *)made->report.request);
}

#define BONDS "\"dimension\":2,\"percolation\":\"bond\",\"walk_time\":1,\"clusters\":1"
#define STUDY(spec, vary) "{\"spec\":{" BONDS spec "},\"vary\":{" vary "}}"

static json_t *document_of(const char *request, double (*law)(const pw_model *)) {
    struct made_up made;
    make_up(&made, request, law);
    json_t *document = report_study_json(&made.report);
    assert_non_null(document);
    forget(&made);
    return document;
}

static void assert_fit(const json_t *fit, const char *law, double exponent, double amplitude,
                       const char *warning) {
    assert_string_equal(text_at(fit, "law"), law);
    assert_true(fabs(number_at(fit, "exponent") - exponent) < 1e-9);
    assert_true(fabs(number_at(fit, "amplitude") - amplitude) < 1e-9);
    const json_t *first = json_array_get(json_object_get(fit, "warnings"), 0);
    assert_string_equal(first ? text_at(first, "code") : "", warning);
}

static double power_of_r(const pw_model *model) {
    return 1.5 * pow(model->r, 0.4);
}

static double both_sides(const pw_model *model) {
    return model->p > 0.5 ? 2 * pow(model->p - 0.5, 1.3) : 3 * model->r * pow(0.5 - model->p, -1.2);
}

static double curved(const pw_model *model) {
    return 0.1 + model->r;
}

static void a_study_of_r_gives_u_only_at_the_threshold(void **state) {
    (void)state;
    json_t *document = document_of(STUDY("", "\"r\":[0,0.1,0.01,0.001]"), power_of_r);
    const json_t *fit = json_object_get(document, "fit");
    assert_fit(fit, "conductivity = amplitude * r^u", 0.4, 1.5, "");
    assert_int_equal(number_at(fit, "degrees_of_freedom"), 1); /* r = 0 is left out */
    assert_true(number_at(json_object_get(fit, "conjecture"), "value") == 0.5);
    json_decref(document);

    document = document_of(STUDY(",\"p\":0.7", "\"r\":[0.1,0.01]"), power_of_r);
    fit = json_object_get(document, "fit");
    assert_fit(fit, "conductivity = amplitude * r^exponent", 0.4, 1.5, "");
    assert_true(json_is_null(json_object_get(fit, "conjecture")));
    json_decref(document);
}

static void a_study_of_p_gives_t_above_and_s_below(void **state) {
    (void)state;
    json_t *document =
        document_of(STUDY(",\"r\":1e-4", "\"p\":[0.3,0.4,0.499,\"critical\",0.6,0.7]"), both_sides);
    const json_t *fits = json_object_get(document, "fits");
    assert_int_equal(json_array_size(fits), 2);
    assert_fit(json_array_get(fits, 0), "conductivity = amplitude * (p - p_c)^t", 1.3, 2, "");
    assert_fit(json_array_get(fits, 1), "conductivity / r = amplitude * (p_c - p)^-s", 1.2, 3,
               "crossover");
    json_decref(document);
}

static void a_fit_is_flagged_or_absent_where_no_law_holds(void **state) {
    (void)state;
    json_t *document = document_of(STUDY("", "\"r\":[1,0.1,0.01]"), curved);
    const json_t *warnings = json_object_get(json_object_get(document, "fit"), "warnings");
    assert_string_equal(text_at(json_array_get(warnings, 0), "code"), "poor_fit");
    json_decref(document);

    document = document_of(STUDY("", "\"sets\":[1,2,3]"), curved);
    assert_true(json_is_null(json_object_get(document, "fit")));
    json_decref(document);
}

static void a_study_takes_its_state_from_its_jobs(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"queued", "queued", "queued"},         {"succeeded", "queued", "running"},
        {"failed", "running", "running"},       {"succeeded", "paused", "paused"},
        {"cancelled", "failed", "failed"},      {"succeeded", "cancelled", "cancelled"},
        {"succeeded", "succeeded", "succeeded"}};
    struct made_up made;
    make_up(&made, STUDY("", "\"r\":[0.1,0.01]"), power_of_r);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        made.jobs[0].state = cases[i][0];
        made.jobs[1].state = cases[i][1];
        json_t *summary = report_study_summary(&made.report);
        assert_string_equal(text_at(summary, "state"), cases[i][2]);
        assert_int_equal(json_is_string(json_object_get(summary, "finished_at")), i >= 4);
        json_decref(summary);
    }
    forget(&made);
}

static long allocations_until_failure;

static void *failing_malloc(size_t size) {
    return --allocations_until_failure == 0 ? NULL : malloc(size);
}

static void a_failed_allocation_never_gives_a_partial_document(void **state) {
    (void)state;
    struct made_up made;
    make_up(&made, STUDY("", "\"r\":[0.1,0.01]"), power_of_r);
    json_t *whole = report_study_json(&made.report);
    json_use_allocator(failing_malloc);
    long failing = 0;
    do {
        allocations_until_failure = ++failing;
        json_t *document = report_study_json(&made.report);
        assert_true(!document || json_equal(document, whole));
        json_decref(document);
    } while (allocations_until_failure <= 0);
    json_use_allocator(malloc);
    assert_true(failing > 100);
    json_decref(whole);
    forget(&made);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_job_document_has_every_key),
        cmocka_unit_test(series_csv_has_a_header_and_empty_nulls),
        cmocka_unit_test(csv_text_is_never_a_formula),
        cmocka_unit_test(a_study_of_r_gives_u_only_at_the_threshold),
        cmocka_unit_test(a_study_of_p_gives_t_above_and_s_below),
        cmocka_unit_test(a_fit_is_flagged_or_absent_where_no_law_holds),
        cmocka_unit_test(a_study_takes_its_state_from_its_jobs),
        cmocka_unit_test(a_failed_allocation_never_gives_a_partial_document),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
