/* What this process may really use of the machine: its affinity mask, the limits of its control
 * group (v1 or v2, as containers, systemd and Slurm set them) and its resource limits. */
#ifndef PERCWALK_POOL_MACHINE_H
#define PERCWALK_POOL_MACHINE_H

#include <stddef.h>
#include <stdint.h>

#define MACHINE_MAX_THREADS 1024

/* How many threads can run at once; at least 1. */
int machine_threads(void);

/* The bytes that workers and images may hold together by default. It leaves room for the rest of
 * the process, and for a table that is doubling. */
size_t machine_memory_budget(void);

/* Under a cap on address space, keeps the allocator from reserving 64 MiB for each thread. Call
 * it before threads are started. */
void machine_tune_allocator(void);

/* What tells a reboot, and a kill by the kernel for want of memory. Zero where it does not say. */
struct machine_history {
    char boot[40];
    uint64_t oom_kills; /* in all control groups, since a restart may make ours anew */
};

struct machine_history machine_history(void);

struct machine_limits {
    double cpus;   /* INFINITY for no limit */
    double memory; /* bytes; the same */
};

/* The tightest limits on the control groups listed in `membership` (as /proc/self/cgroup) and on
 * their ancestors, under the mount point `root` (as /sys/fs/cgroup). */
struct machine_limits machine_cgroup_limits(const char *membership, const char *root);

#endif
