/* The time left of a model job, whose long units end in waves. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "cost/pace.h"

enum { UNITS = 1600, LANES = 16, THREADS = 2, TYPICAL_SECONDS = 10 };

/* The worst ratio of the time left to the true one, from second `first` to second `last`. */
static double worst_ratio(double slowness, int first, int last) {
    const double wave = LANES * TYPICAL_SECONDS * slowness / THREADS, end = wave * UNITS / LANES;
    struct pace pace = {0};
    double worst = 1;
    for (int second = 0; second <= last; second++) {
        const double done = LANES * floor(second / wave);
        const pw_outlook outlook = {.units = (uint64_t)done,
                                    .done = done * TYPICAL_SECONDS,
                                    .in_hand = LANES * TYPICAL_SECONDS,
                                    .left = (UNITS - done) * TYPICAL_SECONDS};
        const struct pace_mark mark = {100 + second, THREADS * second, outlook};
        const double ratio = pace_time_left(&pace, mark) / (end - second);
        assert_true(isnan(ratio) == (second == 0));
        if (second >= first)
            worst = fmax(worst, fmax(ratio, 1 / ratio));
    }
    return worst;
}

static void a_typical_cpu_has_its_time_left_from_the_first_second(void **state) {
    (void)state;
    assert_true(worst_ratio(1, 1, 2000) < 1.12);
}

static void any_other_has_it_once_a_wave_has_ended(void **state) {
    (void)state;
    assert_true(worst_ratio(4, 320, 20000) < 1.12);
    assert_true(worst_ratio(0.25, 20, 1500) < 1.12);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_typical_cpu_has_its_time_left_from_the_first_second),
        cmocka_unit_test(any_other_has_it_once_a_wave_has_ended),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
