#include "estimate/warnings.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

#include "model/model.h"

void pw_warn(pw_result *result, const char *code, const char *format, ...) {
    if (result->warning_count == PW_MAX_WARNINGS)
        return;
    pw_warning *warning = &result->warnings[result->warning_count++];
    warning->code = code;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(warning->message, sizeof warning->message, format, arguments);
    va_end(arguments);
}

static void check_threshold(const pw_model *model, pw_result *result) {
    if (!pw_model_has_clusters(model) || pw_model_regime(model) == PW_ANOMALOUS ||
        model->dimension == 1)
        return;
    double threshold = pw_model_threshold(model);
    if (fabs(pw_model_p(model) - threshold) < 1e-3)
        pw_warn(result, "near_threshold",
                "p is close to the threshold, %.9g, but not on it, so there are no exponents. For "
                "those, give p as \"critical\".",
                threshold);
    else if (pw_model_regime(model) == PW_TRAPPED && model->limit == PW_INSULATOR)
        pw_warn(result, "below_threshold",
                "p is below the threshold, %.9g, so with r = 0 every cluster is finite: the "
                "endless medium has no conductivity and no exponents. For exponents give p as "
                "\"critical\"; for a conductivity raise p or r.",
                threshold);
}

static void check_target(const struct circumstances *circumstances, double relative_error,
                         pw_result *result) {
    const pw_plan *plan = circumstances->plan;
    if (plan->target_error == 0 || !circumstances->finished || relative_error <= plan->target_error)
        return;
    if (plan->clusters > 0 && relative_error < 1)
        pw_warn(
            result, "target_not_reached",
            "The job used all its clusters with the relative error at %.2g, above target_error. "
            "Extend it with more clusters.",
            relative_error);
    else
        pw_warn(result, "target_not_reached",
                "The job stopped short of target_error with an estimate that cannot be told from "
                "zero. Give %s, or far more clusters.",
                plan->method == PW_WALK ? "a longer walk_time" : "a smaller size");
}

static void check_streams(const struct circumstances *circumstances, pw_result *result) {
    if (circumstances->mixed_streams)
        pw_warn(
            result, "stream_changed",
            "This job was begun by a release with other random streams. Its estimates are sound, "
            "but running its spec again may not give the same digits.");
}

void pw_add_common_warnings(const struct circumstances *circumstances, double relative_error,
                            pw_result *result) {
    check_threshold(&circumstances->plan->model, result);
    check_target(circumstances, relative_error, result);
    check_streams(circumstances, result);
}
