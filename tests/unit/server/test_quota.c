/* Learning a site's limits from its refusals, against a model of a site. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "slurm/quota.h"

struct site {
    size_t array_limit, queue_limit;
    size_t queued;
    int refusals;
    double now;
};

/* Once a second, asks for all that the quota allows until some of it is taken. */
static void press(struct site *site, struct quota *quota, int seconds) {
    for (int second = 0; second < seconds; second++) {
        quota_relax(quota, ++site->now);
        while (site->queued < quota->tasks) {
            size_t count = quota->tasks - site->queued;
            count = count < quota->array ? count : quota->array;
            if (count > site->array_limit) {
                quota_refuse_array(quota, count);
            } else if (site->queued + count > site->queue_limit) {
                quota_refuse_tasks(quota, site->queued, count, site->now);
            } else {
                site->queued += count;
                break;
            }
            site->refusals++;
        }
    }
}

static void an_array_limit_costs_one_refusal(void **state) {
    (void)state;
    struct site site = {.array_limit = 51, .queue_limit = SIZE_MAX};
    struct quota quota = quota_start(100);
    press(&site, &quota, 100);
    assert_int_equal(site.queued, 100);
    assert_int_equal(site.refusals, 1);
}

static void a_quota_is_filled_soon_and_then_seldom_tried(void **state) {
    (void)state;
    for (size_t limit = 0; limit < 500; limit += 7) {
        struct site site = {.array_limit = 51, .queue_limit = limit};
        struct quota quota = quota_start(500);
        press(&site, &quota, 60);
        assert_int_equal(site.queued, limit);
        site.refusals = 0;
        press(&site, &quota, 3000);
        assert_in_range(site.refusals, 90, 105);
    }
}

static void ended_tasks_are_replaced_at_once_and_a_raised_quota_is_found(void **state) {
    (void)state;
    struct site site = {.array_limit = 1000, .queue_limit = 20};
    struct quota quota = quota_start(500);
    press(&site, &quota, 100);
    site.queued -= 5;
    press(&site, &quota, 1);
    assert_true(site.queued >= 18);
    site.queue_limit = SIZE_MAX;
    press(&site, &quota, 45);
    assert_int_equal(site.queued, 500);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_array_limit_costs_one_refusal),
        cmocka_unit_test(a_quota_is_filled_soon_and_then_seldom_tried),
        cmocka_unit_test(ended_tasks_are_replaced_at_once_and_a_raised_quota_is_found),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
