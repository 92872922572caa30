/* A program written for release 2's header, which calls every function that release 1 lacked. Never
 * change it to suit a later header. It prints lines of a name, a value and its error; an error of 0
 * marks a value that no random stream may move. */
#include <math.h>
#include <percwalk.h>
#include <stdio.h>
#include <stdlib.h>

#define REQUIRE(condition) require(condition, #condition)
#define SUCCEED(call) require((call) == PW_OK, #call)

enum { SIDE = 8, VOXELS = SIDE * SIDE };

static void require(bool holds, const char *text) {
    if (!holds) {
        fprintf(stderr, "failed: %s\n", text);
        exit(1);
    }
}

static void show(const char *name, double value, double error) {
    printf("%s %.17g %.17g\n", name, value, error);
}

/* A program may have stored the numbers of the enumerations, and relied on the limits. */
static void check_constants(void) {
    const double equal[][2] = {{PW_TOO_LARGE, 8},      {PW_FIELDS_LOST, 9}, {PW_SURPLUS, 10},
                               {PW_WALK, 0},           {PW_SOLVE, 1},       {PW_INSULATOR, 0},
                               {PW_SUPERCONDUCTOR, 1}, {PW_OUTSIDE, -2}};
    for (size_t i = 0; i < sizeof equal / sizeof *equal; i++)
        REQUIRE(equal[i][0] == equal[i][1]);
    const double at_least[][2] = {
        {PW_MAX_SIZES, 32}, {PW_MAX_SAMPLE_SITES, 1 << 30}, {1e-10, PW_MIN_IMAGE_ERROR}};
    for (size_t i = 0; i < sizeof at_least / sizeof *at_least; i++)
        REQUIRE(at_least[i][0] >= at_least[i][1]);
}

static const pw_result *run(const pw_plan *plan, const pw_worker_options *options) {
    static pw_result result;
    pw_job *job = NULL;
    pw_worker *worker = NULL;
    SUCCEED(pw_job_new(plan, &job));
    SUCCEED(pw_worker_new(plan, options, &worker));
    REQUIRE(pw_worker_idle(worker) && pw_job_share(job) == 0 && pw_job_outlook(job).left > 0);
    while (!pw_job_done(job)) {
        pw_chunk chunk;
        while (pw_worker_appetite(worker) > 0 && pw_job_next(job, 1000, &chunk))
            SUCCEED(pw_worker_feed(worker, chunk));
        SUCCEED(pw_worker_run(worker, 1000000));
        REQUIRE(pw_worker_memory(worker) <= options->memory_limit);
        for (pw_part *part; (part = pw_worker_take(worker));)
            SUCCEED(pw_job_accept(job, part));
    }
    REQUIRE(pw_job_share(job) == 1 && pw_job_latest_result(job, &result) && !result.provisional);
    pw_worker_free(worker);
    pw_job_free(job);
    return &result;
}

static void solve_lattices(void) {
    const pw_worker_options options = pw_worker_options_default();
    pw_plan plan = pw_plan_default();
    plan.method = PW_SOLVE;
    plan.model.dimension = 2;
    plan.model.percolation = PW_BOND;
    plan.clusters = 200;
    plan.seed = 1;
    REQUIRE(pw_plan_default_sizes(&plan).count >= 3);
    plan.sizes = (pw_sizes){3, {4, 8, 16}};
    REQUIRE(!pw_plan_solves_image(&plan));
    REQUIRE(pw_plan_unit_seconds(&plan, 0) > 0 && pw_plan_worker_memory(&plan, 0) > 0);
    show("samples", (double)pw_plan_samples(&plan, 0), 0);

    const pw_cost_options untimed = pw_cost_options_default();
    pw_cost cost;
    SUCCEED(pw_plan_cost(&plan, &untimed, &cost));
    REQUIRE(cost.least <= cost.seconds && cost.seconds <= cost.most && cost.memory > 0);
    REQUIRE(cost.doubt == PW_DOUBT_SPEED);

    const pw_result *result = run(&plan, &options);
    REQUIRE(result->has_scaling && result->size_count == 3 && result->sizes[2].size == 16);
    show("t_over_nu", result->scaling.t_over_nu.value, result->scaling.t_over_nu.error);
    show("wrapping", result->sizes[0].wrapping_fraction.value,
         result->sizes[0].wrapping_fraction.error);

    plan.model.limit = PW_SUPERCONDUCTOR;
    result = run(&plan, &options);
    show("resistivity", result->sizes[2].resistivity.value, result->sizes[2].resistivity.error);
}

static bool count_voxels(void *context, const pw_field_piece *piece) {
    size_t *count = context;
    REQUIRE(piece->axis == 0 && piece->first == *count && piece->potential && piece->flux);
    *count += piece->count;
    return true;
}

/* Layers of 1 and 3 in series along axis 0, beside a column that is outside the sample. */
static void solve_an_image(void) {
    const pw_medium_layout layout = {.dimension = 2,
                                     .shape = {SIDE, SIDE},
                                     .spacing = {1, 1},
                                     .phases = 3,
                                     .sigma = {1, 1, PW_OUTSIDE}};
    const pw_medium_use use = {.method = PW_SOLVE, .axes = 1, .sigma = {[1] = {3, 5}}};
    REQUIRE(pw_medium_memory_for(&layout, &use) > 0 && pw_image_solve_memory(VOXELS, VOXELS) > 0);
    REQUIRE(pw_image_solve_weight(&layout, &use, 1e-4) > 0);
    uint8_t phases[VOXELS];
    for (int i = 0; i < VOXELS; i++)
        phases[i] = (uint8_t)(i % SIDE == 0 ? 2 : i / SIDE % 2);
    pw_medium *medium = NULL;
    SUCCEED(pw_medium_new_for(&layout, &use, &medium));
    SUCCEED(pw_medium_fill(medium, 0, phases, VOXELS));
    SUCCEED(pw_medium_seal(medium, NULL, NULL));
    show("inside", pw_medium_outline(medium).inside_fraction, 0);

    pw_plan plan = pw_plan_default();
    plan.method = PW_SOLVE;
    plan.model.medium = medium;
    plan.target_error = 1e-6;
    size_t voxels = 0;
    pw_worker_options options = pw_worker_options_default();
    options.fields = (pw_field_sink){count_voxels, &voxels};
    const pw_result *result = run(&plan, &options);
    REQUIRE(voxels == VOXELS && result->axes[0].measured && !result->axes[1].measured);
    REQUIRE(fabs(result->axes[0].conductivity.value - 1.5) < 2e-6);
    show("connected", result->axes[0].connected_fraction, 0);
    pw_medium_free(medium);
}

int main(void) {
    check_constants();
    solve_lattices();
    solve_an_image();
    return 0;
}
