/* Which power law a study measures, from which of its points, and what to say beside the fit.
 * The engine does the fitting. */
#include "report/fit.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/json.h"
#include "engine/base/maths.h"
#include "report/column.h"
#include "spec/study.h"

/* y = amplitude * x^(sign * exponent), where x = side * (value - origin) and y = column / unit. */
struct law {
    const char *name; /* of the exponent */
    const char *column;
    const char *x, *y; /* as labels */
    double origin, side, unit, sign;
    double conjecture;
    const char *equation; /* of the conjecture, or NULL */
    double crossover;     /* the x below which another law takes over */
    bool is_bare;         /* it leaves out corrections to scaling that one job would fit */
};

struct sample {
    pw_point points[STUDY_MAX_JOBS];
    size_t count;
    size_t warned; /* points whose jobs have warnings */
};

/* ---- Choosing laws -------------------------------------------------------------------------- */

static struct law plain_law(const char *field, const char *column) {
    return (struct law){"exponent", column, field, column, .side = 1, .unit = 1, .sign = 1};
}

static struct law critical_law(const char *name, const char *x, double conjecture,
                               const char *equation) {
    struct law law = plain_law(x, "conductivity");
    law.name = name;
    law.conjecture = conjecture;
    law.equation = equation;
    return law;
}

/* Above the threshold sigma ~ (p - p_c)^t. Below it sigma / r is, by Eq. 10, the conductivity of
 * a conductor with superconducting inclusions, ~ (p_c - p)^-s. Both give way to r^u where they
 * meet it, at |p - p_c| = r^(1 / (t + s)). */
static int laws_of_p(const pw_model *model, struct law laws[2]) {
    pw_conjectures paper = pw_conjectures_for(model->dimension);
    laws[0] = critical_law("t", "p - p_c", paper.t, "29");
    laws[1] = critical_law("s", "p_c - p", paper.s, "27");
    laws[0].origin = laws[1].origin = pw_model_threshold(model);
    laws[0].crossover = laws[1].crossover = pow(model->r, 1 / (paper.t + paper.s));
    laws[1].y = "conductivity / r";
    laws[1].unit = model->r;
    laws[1].side = laws[1].sign = -1;
    return model->r > 0 ? 2 : 1;
}

/* Among superconductors the resistivity falls to 0 at the threshold, as (p_c - p)^s. */
static struct law superconductor_law(const pw_model *model) {
    struct law law = critical_law("s", "p_c - p", pw_conjectures_for(model->dimension).s, "27");
    law.column = law.y = "resistivity";
    law.origin = pw_model_threshold(model);
    law.side = -1;
    return law;
}

static int law_of_size(const pw_model *model, struct law *law) {
    *law = plain_law("size", model->limit == PW_SUPERCONDUCTOR ? "resistivity" : "conductivity");
    law->sign = -1;
    law->is_bare = true;
    return pw_model_regime(model) == PW_ANOMALOUS;
}

static int choose_laws(const pw_model *model, const char *field, struct law laws[2]) {
    bool is_r = strcmp(field, "r") == 0;
    double threshold = pw_model_threshold(model);
    bool is_p = strcmp(field, "p") == 0;
    if (strcmp(field, "size") == 0)
        return law_of_size(model, laws);
    if (is_p && model->limit == PW_INSULATOR)
        return laws_of_p(model, laws);
    if (is_p)
        laws[0] = superconductor_law(model);
    else if (is_r && isfinite(threshold) && (model->p == PW_CRITICAL || model->p == threshold))
        laws[0] = critical_law("u", "r", pw_conjectures_for(model->dimension).u, "15");
    else if (is_r)
        laws[0] = plain_law(field, "conductivity");
    else if (strcmp(field, "walk_time") == 0)
        laws[0] = plain_law(field, "mean_r2");
    else
        return 0;
    return 1;
}

static void take_sample(const struct law *law, const char *field, const json_t *table,
                        struct sample *sample) {
    sample->count = sample->warned = 0;
    for (size_t i = 0; i < json_array_size(table) && i < STUDY_MAX_JOBS; i++) {
        const json_t *row = json_array_get(table, i);
        double x = law->side * (column_get_estimate(row, field).value - law->origin);
        pw_estimate y = column_get_estimate(row, law->column);
        if (!(x > 0 && y.value > 0 && y.error > 0))
            continue;
        sample->points[sample->count++] = (pw_point){x, {y.value / law->unit, y.error / law->unit}};
        sample->warned += json_string_length(json_object_get(row, "warnings")) > 0;
    }
}

/* ---- Describing a fit ----------------------------------------------------------------------- */

/* Whether chance gives so large a chi-squared less than once in a hundred times. */
static bool fits_poorly(const pw_fit *fit) {
    return pw_chi2_deviation(fit->chi2, fit->degrees_of_freedom) > 2.326;
}

static bool reaches_crossover(const struct law *law, const struct sample *sample) {
    for (size_t i = 0; i < sample->count; i++) {
        if (sample->points[i].x < law->crossover)
            return true;
    }
    return false;
}

static json_t *warnings(const struct law *law, const struct sample *sample, const pw_fit *fit) {
    const struct {
        bool applies;
        const char *code, *message;
    } checks[] = {
        {fits_poorly(fit), "poor_fit",
         "chi2 is too large for one power law, so the exponent's error bar is too small. Keep to "
         "a narrower range, nearer the critical point."},
        {reaches_crossover(law, sample), "crossover",
         "Some points are so near the threshold that r, not p, sets their conductivity. Lower r, "
         "or leave those points out."},
        {law->is_bare, "no_corrections",
         "A bare power law misses the exponent by more than its error bar. Give one job all the "
         "sizes, and quote its exponents.scaling."},
        {sample->warned > 0, "point_warnings",
         "Some of the points' jobs have warnings, and may be biased. See the table."},
    };
    json_t *array = json_array();
    bool complete = true;
    for (size_t i = 0; complete && i < sizeof checks / sizeof *checks; i++)
        complete =
            !checks[i].applies || column_push_warning(array, checks[i].code, checks[i].message);
    return json_built(array, complete);
}

static json_t *points(const struct sample *sample) {
    json_t *array = json_array();
    bool complete = true;
    for (size_t i = 0; complete && i < sample->count; i++) {
        json_t *point = json_object();
        complete = json_push(array, point) &&
                   json_put(point, "x", json_from_double(sample->points[i].x)) &&
                   column_put_estimate(point, "y", sample->points[i].y);
    }
    return json_built(array, complete);
}

static json_t *conjecture(const struct law *law) {
    if (!law->equation || !isfinite(law->conjecture))
        return json_null();
    json_t *object = json_object();
    return json_built(
        object, json_put(object, "value", json_from_double(law->conjecture)) &&
                    json_put(object, "source",
                             json_sprintf("conjectured in the paper, Eq. %s", law->equation)));
}

static json_t *formula(const struct law *law) {
    bool bracket = strchr(law->x, ' ') != NULL;
    return json_sprintf("%s = amplitude * %s%s%s^%s%s", law->y, bracket ? "(" : "", law->x,
                        bracket ? ")" : "", law->sign < 0 ? "-" : "", law->name);
}

static json_t *describe(const struct law *law, const struct sample *sample, const pw_fit *fit) {
    pw_estimate exponent = {law->sign * fit->exponent.value, fit->exponent.error};
    json_t *object = json_object();
    bool complete =
        json_put(object, "name", json_string(law->name)) && json_put(object, "law", formula(law)) &&
        json_put(object, "x", json_string(law->x)) && json_put(object, "y", json_string(law->y)) &&
        column_put_estimate(object, "exponent", exponent) &&
        column_put_estimate(object, "amplitude", fit->amplitude) &&
        json_put(object, "slope", json_from_double(fit->exponent.value)) &&
        json_put(object, "chi2", json_from_double(fit->chi2)) &&
        json_put(object, "degrees_of_freedom", json_integer(fit->degrees_of_freedom)) &&
        json_put(object, "points", points(sample)) &&
        json_put(object, "conjecture", conjecture(law)) &&
        json_put(object, "warnings", warnings(law, sample, fit));
    return json_built(object, complete);
}

/* ---- All that a study shows ----------------------------------------------------------------- */

static json_t *all_fits(const struct spec *spec, const char *field, const json_t *table) {
    struct law laws[2];
    /* An image has no critical point, and its axes differ. */
    int count = spec->is_image ? 0 : choose_laws(&spec->plan.model, field, laws);
    json_t *array = json_array();
    bool complete = true;
    for (int i = 0; complete && i < count; i++) {
        struct sample sample;
        pw_fit fit;
        take_sample(&laws[i], field, table, &sample);
        if (pw_fit_power_law(sample.points, sample.count, &fit))
            complete = json_push(array, describe(&laws[i], &sample, &fit));
    }
    return json_built(array, complete);
}

static json_t *conjectures(const struct spec *spec, const char *field) {
    const pw_model *model = &spec->plan.model;
    if (spec->is_image || model->lattice == PW_SIERPINSKI || strcmp(field, "dimension") == 0)
        return json_null();
    pw_conjectures paper = pw_conjectures_for(model->dimension);
    json_t *object = json_object();
    bool complete = json_put(object, "u", json_from_double(paper.u)) &&
                    json_put(object, "t", json_from_double(paper.t)) &&
                    json_put(object, "s", json_from_double(paper.s)) &&
                    json_put(object, "t_over_s", json_from_double(paper.t_over_s)) &&
                    json_put(object, "note",
                             json_string("The paper's conjectures, not measurements: u is Eq. 15, "
                                         "t Eq. 29, s Eq. 27 and t/s Eq. 28."));
    return json_built(object, complete);
}

bool fit_put(json_t *document, const struct spec *spec, const char *field, const json_t *table) {
    json_t *fits = all_fits(spec, field, table);
    json_t *first = json_array_size(fits) > 0 ? json_array_get(fits, 0) : json_null();
    bool complete = json_put(document, "fit", json_incref(first)) &&
                    json_put(document, "fits", json_incref(fits)) &&
                    json_put(document, "conjectures", conjectures(spec, field));
    json_decref(fits);
    return complete;
}
