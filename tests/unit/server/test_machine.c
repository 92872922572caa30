/* A container's limits, read from made-up control groups of both versions. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/file.h"
#include "pool/machine.h"
#include "scratch.h"

static void put(const char *root, const char *name, const char *text) {
    struct problem problem;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", root, name);
    char *slash = strrchr(path, '/');
    *slash = '\0';
    assert_true(file_make_folders(path, 0700, &problem));
    *slash = '/';
    assert_true(file_write_atomic(path, text, strlen(text), 0600, &problem));
}

static struct machine_limits limits_of(const char *root, const char *membership) {
    char path[PATH_MAX];
    put(root, "membership", membership);
    snprintf(path, sizeof path, "%s/membership", root);
    return machine_cgroup_limits(path, root);
}

static void version_2_takes_the_tightest_ancestor(void **state) {
    put(*state, "lab/cpu.max", "150000 100000\n");
    put(*state, "lab/memory.max", "8589934592\n");
    put(*state, "lab/job/cpu.max", "max 100000\n");
    put(*state, "lab/job/memory.max", "max\n");
    put(*state, "lab/job/memory.high", "1073741824\n");
    put(*state, "other/cpu.max", "10000 100000\n");
    struct machine_limits limits = limits_of(*state, "0::/lab/job\n");
    assert_true(limits.cpus == 1.5);
    assert_true(limits.memory == 1073741824);
}

/* As in Docker: the container's own group is at the mount point, and the path is the host's. */
static void version_1_in_a_container(void **state) {
    put(*state, "cpu,cpuacct/cpu.cfs_quota_us", "300000\n");
    put(*state, "cpu,cpuacct/cpu.cfs_period_us", "100000\n");
    put(*state, "memory/memory.limit_in_bytes", "536870912\n");
    struct machine_limits limits =
        limits_of(*state, "5:pids:/docker/1\n4:memory:/docker/1\n1:cpu,cpuacct:/docker/1\n0::/\n");
    assert_true(limits.cpus == 3);
    assert_true(limits.memory == 536870912);
}

static void no_limit_and_nonsense_mean_none(void **state) {
    put(*state, "cpu/cpu.cfs_quota_us", "-1\n");
    put(*state, "cpu/cpu.cfs_period_us", "100000\n");
    put(*state, "memory.max", "");
    struct machine_limits limits = limits_of(*state, "1:cpu:/\n0::/\nnonsense\n:\n");
    assert_true(isinf(limits.cpus) && isinf(limits.memory));
    assert_true(isinf(machine_cgroup_limits("/no/such/file", *state).cpus));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(version_2_takes_the_tightest_ancestor, scratch_make,
                                        scratch_remove),
        cmocka_unit_test_setup_teardown(version_1_in_a_container, scratch_make, scratch_remove),
        cmocka_unit_test_setup_teardown(no_limit_and_nonsense_mean_none, scratch_make,
                                        scratch_remove),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
