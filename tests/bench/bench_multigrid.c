/* Solves an image of raw phase bytes along every axis, and prints what that took as JSON.
 * Phase i has the i-th SIGMA.
 */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "solve/multigrid/image_solver.h"

enum { MOST_THREADS = 256, EFFORT = 2000000, FIRST_SIGMA = 9 };

struct thread {
    pthread_t id;
    int number;
    struct image_solver *solver;
    double longest_call;
};

static double seconds_on(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void check(pw_status status) {
    if (status != PW_OK) {
        fprintf(stderr, "bench_multigrid: %s\n", pw_status_message(status));
        exit(1);
    }
}

/* Some schedulers leave two busy threads on one core for seconds. */
static void keep_to_own_core(int number) {
    cpu_set_t allowed, own;
    if (sched_getaffinity(0, sizeof allowed, &allowed) != 0)
        return;
    CPU_ZERO(&own);
    for (size_t core = 0; core < CPU_SETSIZE; core++)
        if (CPU_ISSET(core, &allowed) && number-- == 0)
            CPU_SET(core, &own);
    if (CPU_COUNT(&own) > 0)
        sched_setaffinity(0, sizeof own, &own);
}

static void *work(void *context) {
    struct thread *thread = context;
    keep_to_own_core(thread->number);
    for (enum image_state state = IMAGE_WORKING; state != IMAGE_DONE && state != IMAGE_FAILED;) {
        double start = seconds_on(CLOCK_THREAD_CPUTIME_ID);
        state = pw_image_solver_work(thread->solver, EFFORT);
        double seconds = seconds_on(CLOCK_THREAD_CPUTIME_ID) - start;
        thread->longest_call = seconds > thread->longest_call ? seconds : thread->longest_call;
        if (state == IMAGE_SURPLUS)
            sched_yield();
    }
    return NULL;
}

/* Returns the longest that a call took. */
static double solve(struct image_solver *solver, int thread_count) {
    struct thread threads[MOST_THREADS] = {0};
    double longest = 0;
    for (int index = 0; index < thread_count; index++) {
        threads[index].solver = solver;
        threads[index].number = thread_count > 1 ? index : -1;
        if (pthread_create(&threads[index].id, NULL, work, &threads[index]) != 0)
            check(PW_NO_MEMORY);
    }
    for (int index = 0; index < thread_count; index++) {
        pthread_join(threads[index].id, NULL);
        longest = threads[index].longest_call > longest ? threads[index].longest_call : longest;
    }
    check(pw_image_solver_progress(solver).status);
    return longest;
}

static uint8_t *read_phases(const char *path, const uint32_t shape[3]) {
    size_t voxels = (size_t)shape[0] * shape[1] * shape[2];
    uint8_t *phases = malloc(voxels + 1);
    FILE *file = fopen(path, "rb");
    if (!phases || !file || fread(phases, 1, voxels + 1, file) != voxels) {
        fprintf(stderr, "bench_multigrid: cannot read %zu voxels from %s\n", voxels, path);
        exit(1);
    }
    fclose(file);
    return phases;
}

static void print_axes(const struct image_solver *solver) {
    for (int axis = 0; axis < 3; axis++) {
        struct image_axis result;
        check(pw_image_solver_axis(solver, axis, &result) ? PW_OK : PW_INVALID);
        printf("%s{\"conductivity\": %.9g, \"error\": %.3g, \"iterations\": %d, \"stalled\": %s}",
               axis ? ", " : "", result.column[axis].value, result.column[axis].error,
               result.iterations, result.stalled ? "true" : "false");
    }
}

int main(int argc, char **argv) {
    int threads = argc > FIRST_SIGMA ? (int)strtod(argv[6], NULL) : 0;
    if (threads < 1 || threads > MOST_THREADS || argc > FIRST_SIGMA + PW_MAX_PHASES) {
        fputs("usage: bench_multigrid FILE PAGES ROWS COLUMNS mirror|periodic THREADS CPU TARGET "
              "SIGMA...\n",
              stderr);
        return 2;
    }
    struct image_problem problem = {.dimension = 3,
                                    .spacing = {1, 1, 1},
                                    .boundary = argv[5][0] == 'p' ? PW_PERIODIC : PW_MIRROR,
                                    .phase_count = argc - FIRST_SIGMA};
    for (int axis = 0; axis < 3; axis++) {
        problem.shape[axis] = (uint32_t)strtod(argv[2 + axis], NULL);
        for (int phase = 0; phase < problem.phase_count; phase++)
            problem.sigma[phase][axis] = strtod(argv[FIRST_SIGMA + phase], NULL);
    }
    uint8_t *phases = read_phases(argv[1], problem.shape);
    problem.phases = phases;
    struct image_options options = {.axes = 7, .target_error = strtod(argv[8], NULL)};
    for (options.cpu = PW_CPU_AVX512; options.cpu != PW_CPU_BEST; options.cpu--)
        if (!strcmp(argv[7], pw_cpu_name(options.cpu)))
            break;

    double wall = seconds_on(CLOCK_MONOTONIC), cpu = seconds_on(CLOCK_PROCESS_CPUTIME_ID);
    struct image_solver *solver;
    check(pw_image_solver_new(&problem, &options, &solver));
    double longest_call = solve(solver, threads);
    printf("{\"seconds\": %.4g, \"cpu_seconds\": %.4g, \"longest_call\": %.3g, \"axes\": [",
           seconds_on(CLOCK_MONOTONIC) - wall, seconds_on(CLOCK_PROCESS_CPUTIME_ID) - cpu,
           longest_call);
    print_axes(solver);
    printf("], \"held_bytes\": %zu, \"promised_bytes\": %zu}\n",
           pw_image_solver_progress(solver).memory, pw_image_solver_memory(&problem, &options));
    pw_image_solver_free(solver);
    free(phases);
    return 0;
}
