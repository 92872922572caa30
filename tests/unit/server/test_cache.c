/* The cache of replies: it never gives the wrong one, and stays within its budget. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "api/cache.h"

static void keep(struct cache *cache, uint64_t target, uint64_t etag, int size) {
    struct cached_reply reply = {.target = target, .etag = etag};
    assert_true(buffer_printf(&reply.body, "%*s", size, ""));
    cache_keep(cache, &reply);
    buffer_free(&reply.body);
}

static void a_reply_needs_both_its_target_and_its_tag(void **state) {
    (void)state;
    struct cache cache = {0};
    assert_null(cache_find(&cache, 0, 0));
    keep(&cache, 5, 1, 10);
    keep(&cache, 5, 2, 20);
    assert_null(cache_find(&cache, 5, 1));
    assert_null(cache_find(&cache, 5 + CACHE_SLOTS, 2));
    assert_int_equal(cache_find(&cache, 5, 2)->body.size, 20);
    cache_clear(&cache);
    assert_int_equal(cache.bytes, 0);
}

static void memory_is_bounded(void **state) {
    (void)state;
    struct cache cache = {0};
    for (uint64_t target = 0; target < CACHE_SLOTS; target++) {
        keep(&cache, target, 1, 300000);
        assert_non_null(cache_find(&cache, target, 1));
        assert_in_range(cache.bytes, 300000, CACHE_MAX_BYTES);
    }
    keep(&cache, 0, 2, CACHE_MAX_BYTES / 4);
    assert_null(cache_find(&cache, 0, 2));
    cache_clear(&cache);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_reply_needs_both_its_target_and_its_tag),
        cmocka_unit_test(memory_is_bounded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
