/* Seals a made-up cube and walks on it by every CPU path: memory, sealing time and moves a second.
 *
 * The cube is random blocks of GRAIN^3 voxels. A share POROSITY of them conducts, spread evenly
 * over CONDUCTORS different sigmas. A grain of 1 is noise, the hardest case for sealing.
 */
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>

#include "percwalk.h"
#include "tally/codec.h"

enum { WALKS = 1024, WALK_TIME = 10000 };

struct cube {
    uint32_t side, grain;
    double porosity;
    int conductors;
};

static double cpu_seconds(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

static void check(pw_status status) {
    if (status != PW_OK) {
        fprintf(stderr, "bench_image: %s\n", pw_status_message(status));
        exit(1);
    }
}

static uint8_t phase_of(const struct cube *cube, uint64_t row_hash, uint32_t column) {
    uint64_t hash = pw_digest(row_hash, column / cube->grain);
    if ((double)(hash >> 32) * 0x1p-32 >= cube->porosity)
        return 0;
    return (uint8_t)(1 + (uint32_t)hash % (uint32_t)cube->conductors);
}

static void fill(pw_medium *medium, const struct cube *cube) {
    uint8_t *phases = malloc(cube->side);
    check(phases ? PW_OK : PW_NO_MEMORY);
    for (uint64_t row = 0; row < (uint64_t)cube->side * cube->side; row++) {
        uint64_t hash = pw_digest(1, row / cube->side / cube->grain);
        hash = pw_digest(hash, row % cube->side / cube->grain);
        for (uint32_t column = 0; column < cube->side; column++)
            phases[column] = phase_of(cube, hash, column);
        check(pw_medium_fill(medium, row * cube->side, phases, cube->side));
    }
    free(phases);
}

static double moves_per_second(const pw_medium *medium, pw_cpu cpu) {
    pw_plan plan = pw_plan_default();
    plan.model.medium = medium;
    plan.model.dimension = 3;
    plan.walk_time = WALK_TIME;
    plan.clusters = WALKS;
    pw_worker_options options = pw_worker_options_default();
    options.cpu = cpu;
    pw_job *job;
    pw_worker *walker;
    check(pw_job_new(&plan, &job));
    check(pw_worker_new(&plan, &options, &walker));

    double start = cpu_seconds();
    for (pw_chunk chunk; pw_job_next(job, WALKS, &chunk);)
        check(pw_worker_feed(walker, chunk));
    while (!pw_worker_idle(walker))
        check(pw_worker_run(walker, 1000000));
    double seconds = cpu_seconds() - start;

    for (pw_part *part; (part = pw_worker_take(walker));)
        check(pw_job_accept(job, part));
    pw_result result;
    check(pw_job_result(job, &result) ? PW_OK : PW_INVALID);
    pw_worker_free(walker);
    pw_job_free(job);
    return result.times[result.time_count - 1].mean_moves.value * WALKS / seconds;
}

int main(int argc, char **argv) {
    struct cube cube = {0};
    if (argc == 6)
        cube = (struct cube){(uint32_t)strtod(argv[1], NULL), (uint32_t)strtod(argv[2], NULL),
                             strtod(argv[3], NULL), (int)strtod(argv[4], NULL)};
    if (cube.side == 0 || cube.grain == 0 || cube.conductors < 1 || cube.conductors > 255) {
        fputs("usage: bench_image SIDE GRAIN POROSITY CONDUCTORS mirror|periodic\n", stderr);
        return 2;
    }
    pw_medium_layout layout = {.dimension = 3,
                               .shape = {cube.side, cube.side, cube.side},
                               .spacing = {1, 1, 1},
                               .boundary = argv[5][0] == 'p' ? PW_PERIODIC : PW_MIRROR,
                               .phases = cube.conductors + 1};
    for (int phase = 0; phase < layout.phases; phase++)
        layout.sigma[phase] = phase;

    pw_medium *medium;
    check(pw_medium_new(&layout, &medium));
    fill(medium, &cube);
    double start = cpu_seconds();
    check(pw_medium_seal(medium, NULL, NULL));
    printf("{\"seal_seconds\": %.3g, \"moves_per_second\": {", cpu_seconds() - start);
    for (pw_cpu cpu = PW_CPU_PORTABLE; cpu <= PW_CPU_AVX512 && pw_cpu_supported(cpu); cpu++)
        printf("%s\"%s\": %.4g", cpu == PW_CPU_PORTABLE ? "" : ", ", pw_cpu_name(cpu),
               moves_per_second(medium, cpu));

    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf("}, \"peak_bytes\": %ld, \"promised_bytes\": %zu, \"held_bytes\": %zu}\n",
           usage.ru_maxrss * 1024, pw_medium_memory(&layout), pw_medium_held(medium));
    pw_medium_free(medium);
    return 0;
}
