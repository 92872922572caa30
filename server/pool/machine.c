/* Reads the machine's limits; see machine.h. libuv's own answers miss a container's CPU quota and
 * all of cgroup v2. These calls block on small files and are safe on any thread. */
#include "pool/machine.h"

#include <limits.h>
#include <malloc.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>
#include <uv.h>

#define BUDGET_SHARE 0.5
#define LEAST_BUDGET (16.0 * 1024 * 1024)

/* Number `index` on a file's first line. "max", -1, and a file that is not there mean no limit. */
static double read_limit(const char *folder, const char *name, int index) {
    char path[PATH_MAX + 32];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (!file)
        return INFINITY;
    char line[256] = "";
    char *next = fgets(line, sizeof line, file);
    fclose(file);

    double value = 0;
    for (int i = 0; next && i <= index; i++)
        value = strtod(next, &next);
    return value > 0 ? value : INFINITY;
}

static void tighten_cpus(struct machine_limits *limits, double quota, double period) {
    if (isfinite(quota) && isfinite(period))
        limits->cpus = fmin(limits->cpus, quota / period);
}

/* A group has the files of one version only, so both sets of names can be tried. */
static void tighten(struct machine_limits *limits, const char *group) {
    tighten_cpus(limits, read_limit(group, "cpu.max", 0), read_limit(group, "cpu.max", 1));
    tighten_cpus(limits, read_limit(group, "cpu.cfs_quota_us", 0),
                 read_limit(group, "cpu.cfs_period_us", 0));
    static const char *const names[] = {"memory.max", "memory.high", "memory.limit_in_bytes"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        limits->memory = fmin(limits->memory, read_limit(group, names[i], 0));
}

/* Going up to the mount point also finds a container's own group, which is mounted there while
 * the path is still the host's. */
static void tighten_upwards(struct machine_limits *limits, const char *root,
                            const char *controllers, const char *path) {
    char group[PATH_MAX];
    if (snprintf(group, sizeof group, "%s/%s%s", root, controllers, path) >= (int)sizeof group)
        return;
    const char *top = group + strlen(root) + 1 + strlen(controllers);
    for (;;) {
        tighten(limits, group);
        char *slash = strrchr(group, '/');
        if (!slash || slash < top)
            return;
        *slash = '\0';
    }
}

struct machine_limits machine_cgroup_limits(const char *membership, const char *root) {
    struct machine_limits limits = {INFINITY, INFINITY};
    FILE *file = fopen(membership, "re");
    if (!file)
        return limits;
    char line[PATH_MAX];
    while (fgets(line, sizeof line, file)) { /* "number:controllers:path"; v2 names none */
        line[strcspn(line, "\n")] = '\0';
        char *controllers = strchr(line, ':');
        char *path = controllers ? strchr(controllers + 1, ':') : NULL;
        if (!path)
            continue;
        *path++ = '\0';
        if (!*++controllers || strstr(controllers, "cpu") || strstr(controllers, "memory"))
            tighten_upwards(&limits, root, controllers, path);
    }
    fclose(file);
    return limits;
}

static struct machine_limits own_cgroup_limits(void) {
    return machine_cgroup_limits("/proc/self/cgroup", "/sys/fs/cgroup");
}

int machine_threads(void) {
    double cpus = fmin(uv_available_parallelism(), ceil(own_cgroup_limits().cpus));
    return (int)fmax(1, fmin(cpus, MACHINE_MAX_THREADS));
}

/* What is left under a resource limit, given which number of /proc/self/statm counts against it. */
static double left_under(int resource, int statm_index) {
    struct rlimit limit;
    if (getrlimit((unsigned)resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    double pages = read_limit("/proc/self", "statm", statm_index);
    return (double)limit.rlim_cur - (isfinite(pages) ? pages * (double)sysconf(_SC_PAGESIZE) : 0);
}

static double address_space_left(void) {
    return fmin(left_under(RLIMIT_AS, 0), left_under(RLIMIT_DATA, 5));
}

size_t machine_memory_budget(void) {
    double memory = fmin((double)uv_get_total_memory(), own_cgroup_limits().memory);
    return (size_t)fmax(LEAST_BUDGET, BUDGET_SHARE * fmin(memory, address_space_left()));
}

/* The rest of the first line that begins with `key`, or "". */
static void read_value(const char *path, const char *key, char *value, size_t capacity) {
    FILE *file = fopen(path, "re");
    if (!file)
        return;
    for (char line[256]; !value[0] && fgets(line, sizeof line, file);)
        if (strncmp(line, key, strlen(key)) == 0)
            snprintf(value, capacity, "%.*s", (int)capacity - 1, line + strlen(key));
    fclose(file);
}

struct machine_history machine_history(void) {
    struct machine_history history = {0};
    char kills[32] = "";
    read_value("/proc/sys/kernel/random/boot_id", "", history.boot, sizeof history.boot);
    read_value("/proc/vmstat", "oom_kill ", kills, sizeof kills);
    history.oom_kills = strtoull(kills, NULL, 10);
    return history;
}

void machine_tune_allocator(void) {
#ifdef M_ARENA_MAX
    if (isfinite(address_space_left()))
        mallopt(M_ARENA_MAX, 1);
#endif
}
