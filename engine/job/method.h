/* All that a job and its workers need to know of a method. */
#ifndef ENGINE_METHOD_H
#define ENGINE_METHOD_H

#include "estimate/warnings.h"
#include "work/kernel.h"

struct method {
    /* The kernel for a task on a supported path, or NULL if memory runs out. */
    struct kernel *(*new_kernel)(const struct task *task, pw_cpu cpu);

    /* What target_error is held against. Infinite while nothing positive is known. */
    double (*relative_error)(const pw_plan *plan, const struct tally *tally);

    /* Sets every byte of `result`, so that equal results compare equal with memcmp. */
    void (*estimate)(const struct tally *tally, const struct circumstances *circumstances,
                     pw_result *result);

    /* An estimate that this many units cannot tell from zero is given up. */
    uint64_t hopeless_after;
};

const struct method *pw_method_of(const pw_plan *plan);

#endif
