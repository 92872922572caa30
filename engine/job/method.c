#include "job/method.h"

#include "estimate/conductivity.h"
#include "estimate/result.h"
#include "estimate/sizes.h"
#include "solve/sample/kernel.h"
#include "walk/kernels.h"

static double relative_error_of_walks(const pw_plan *plan, const struct tally *tally) {
    struct evidence evidence;
    pw_evidence_init(&evidence, plan, tally);
    return pw_relative_error(&evidence);
}

const struct method *pw_method_of(const pw_plan *plan) {
    static const struct method METHODS[] = {
        [PW_WALK] = {pw_walk_kernel_new, relative_error_of_walks, pw_estimate_result, 1 << 20},
        [PW_SOLVE] = {pw_sample_kernel_new, pw_relative_error_of_sizes, pw_estimate_sizes, 1 << 11},
    };
    return &METHODS[plan->method];
}
