/* Prints the bits of some results, for comparing builds. It needs only the engine and libc. */
#include <stdio.h>
#include <stdlib.h>

#include "../unit/engine/samples.h"
#include "../unit/engine/solved.h"

static void check(pw_status status) {
    if (status != PW_OK) {
        fprintf(stderr, "%s\n", pw_status_message(status));
        exit(1);
    }
}

static void print_result(const pw_plan *plan) {
    pw_job *job = NULL;
    pw_worker *worker = NULL;
    check(pw_job_new(plan, &job));
    check(pw_worker_new(plan, NULL, &worker));
    while (!pw_job_done(job)) {
        pw_chunk chunk;
        while (pw_worker_appetite(worker) > 0 && pw_job_next(job, 100, &chunk))
            check(pw_worker_feed(worker, chunk));
        check(pw_worker_run(worker, 1000000));
        for (pw_part *part; (part = pw_worker_take(worker));)
            check(pw_job_accept(job, part));
    }
    static pw_result result;
    check(pw_job_result(job, &result) ? PW_OK : PW_INVALID);
    const pw_time_row *row = &result.times[result.time_count > 0 ? result.time_count - 1 : 0];
    const pw_estimate shown[] = {row->mean_t,
                                 row->mean_r,
                                 row->mean_r2,
                                 row->mean_moves,
                                 row->mean_sites,
                                 row->local_d_w,
                                 result.conductivity,
                                 result.paper.d_w,
                                 result.sizes[1].nonzero_mean,
                                 {result.scaling.d_w.value, result.scaling.d_w.systematic}};
    printf("%a", row->walk_time);
    /* NaN's sign differs between CPUs, and means nothing. */
    for (size_t i = 0; i < sizeof shown / sizeof *shown; i++)
        if (shown[i].error >= 0)
            printf(" %a %a", shown[i].value, shown[i].error);
    putchar('\n');
    pw_worker_free(worker);
    pw_job_free(job);
}

static void print_image_result(double second_sigma) {
    enum { SIDE = 8, VOXELS = SIDE * SIDE * SIDE };
    pw_medium_layout layout = {.dimension = 3,
                               .shape = {SIDE, SIDE, SIDE},
                               .spacing = {1, 1, 1},
                               .phases = 2,
                               .sigma = {1, second_sigma}};
    uint8_t phases[VOXELS];
    for (unsigned i = 0; i < VOXELS; i++)
        phases[i] = i * i % 11 < 2;
    pw_medium *medium = NULL;
    check(pw_medium_new(&layout, &medium));
    check(pw_medium_fill(medium, 0, phases, VOXELS));
    check(pw_medium_seal(medium, NULL, NULL));
    pw_plan plan = pw_plan_default();
    plan.model.medium = medium;
    plan.model.dimension = 3;
    plan.target_error = 0.1;
    print_result(&plan);
    pw_medium_free(medium);
}

int main(void) {
    for (size_t i = 0; i < sizeof SAMPLE_PLANS / sizeof *SAMPLE_PLANS; i++)
        print_result(&SAMPLE_PLANS[i]);
    for (size_t i = 0; i < sizeof SOLVED_PLANS / sizeof *SOLVED_PLANS; i++)
        print_result(&SOLVED_PLANS[i]);
    print_image_result(0);
    print_image_result(0.2);
    return 0;
}
