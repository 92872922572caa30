/* A program written for release 1's header, which calls every function in it. Never change it to
 * suit a later header. It prints lines of a name, a value and its error; an error of 0 marks a
 * value that no random stream may move. */
#include <math.h>
#include <percwalk.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REQUIRE(condition) require(condition, #condition)
#define SUCCEED(call) require((call) == PW_OK, #call)

static void require(bool holds, const char *text) {
    if (!holds) {
        fprintf(stderr, "failed: %s\n", text);
        exit(1);
    }
}

static void show(const char *name, pw_estimate estimate) {
    printf("%s %.17g %.17g\n", name, estimate.value, estimate.error);
}

static void show_exact(const char *name, double value) {
    show(name, (pw_estimate){value, 0});
}

/* A program may have stored the numbers of the enumerations, and relied on the limits. */
static void check_constants(void) {
    const int in_order[] = {PW_OK,           PW_INVALID, PW_NO_MEMORY, PW_MEMORY_LIMIT,
                            PW_NO_SURVIVORS, PW_DAMAGED, PW_FOREIGN,   PW_STOPPED};
    for (int i = 0; i < 8; i++)
        REQUIRE(in_order[i] == i && *pw_status_message((pw_status)i));
    const int others[] = {PW_MIRROR,       PW_PERIODIC,   PW_SITE,        PW_BOND,    PW_HYPERCUBIC,
                          PW_TRIANGULAR,   PW_SIERPINSKI, PW_PERCOLATING, PW_ALL,     PW_UNIFORM,
                          PW_EQUILIBRIUM,  PW_DIFFUSIVE,  PW_ANOMALOUS,   PW_TRAPPED, PW_CPU_BEST,
                          PW_CPU_PORTABLE, PW_CPU_AVX2,   PW_CPU_AVX512};
    const int numbers[] = {0, 1, 0, 1, 0, 1, 2, 0, 1, 0, 1, 0, 1, 2, 0, 1, 2, 3};
    REQUIRE(!memcmp(others, numbers, sizeof numbers));
    const double at_least[][2] = {
        {PW_MAX_DIMENSION, 6},    {PW_MAX_LEVEL, 20},      {PW_MAX_SETS, 100},
        {PW_MAX_PHASES, 256},     {PW_MAX_LAPS, 64},       {PW_MAX_TIMES, 37},
        {PW_MAX_WARNINGS, 8},     {PW_MAX_CLUSTERS, 1e12}, {PW_MAX_WALK_TIME, 1e12},
        {PW_MAX_VOXELS, 4e9},     {PW_MAX_SIDE, 1 << 30},  {PW_MAX_ASPECT, 1000},
        {0.01, PW_MIN_WALK_TIME}, {1e-12, PW_MIN_R}};
    for (size_t i = 0; i < sizeof at_least / sizeof *at_least; i++)
        REQUIRE(at_least[i][0] >= at_least[i][1]);
    REQUIRE(*pw_version() && pw_stream() >= 1);
    REQUIRE(pw_cpu_supported(PW_CPU_PORTABLE) && !strcmp(pw_cpu_name(PW_CPU_AVX2), "avx2"));
}

/* The loop at the top of the header. Frees the job. */
static const pw_result *finish(const pw_plan *plan, pw_job *job) {
    static pw_result result;
    pw_walker *walker = NULL;
    SUCCEED(pw_walker_new(plan, NULL, &walker));
    while (!pw_job_done(job)) {
        pw_chunk chunk;
        while (pw_walker_appetite(walker) > 0 && pw_job_next(job, 1000, &chunk))
            SUCCEED(pw_walker_feed(walker, chunk));
        SUCCEED(pw_walker_run(walker, 1000000));
        for (pw_part *part; (part = pw_walker_take(walker));)
            SUCCEED(pw_job_accept(job, part));
    }
    REQUIRE(pw_job_result(job, &result));
    for (int i = 0; i < result.warning_count; i++)
        REQUIRE(*result.warnings[i].code && *result.warnings[i].message);
    pw_walker_free(walker);
    pw_job_free(job);
    return &result;
}

static const pw_result *run(const pw_plan *plan) {
    pw_job *job = NULL;
    SUCCEED(pw_job_new(plan, &job));
    return finish(plan, job);
}

static pw_part *walk(const pw_plan *plan, pw_chunk chunk) {
    pw_walker_options options = pw_walker_options_default();
    options.cpu = PW_CPU_PORTABLE;
    options.memory_limit = (size_t)1 << 30;
    pw_walker *walker = NULL;
    SUCCEED(pw_walker_new(plan, &options, &walker));
    SUCCEED(pw_walker_feed(walker, chunk));
    while (!pw_walker_idle(walker))
        SUCCEED(pw_walker_run(walker, 1000000));
    REQUIRE(pw_walker_memory(walker) <= options.memory_limit);
    pw_part *part = pw_walker_take(walker);
    pw_walker_free(walker);
    return part;
}

/* Does the first 200 units by hand, through the bytes of a part and then of the job. */
static pw_job *begin_by_hand(const pw_plan *plan) {
    pw_job *job = NULL;
    pw_chunk chunk;
    SUCCEED(pw_job_new(plan, &job));
    REQUIRE(pw_job_available(job) >= 200 && pw_plan_chunk_end(plan, 0, 0) >= 200);
    REQUIRE(pw_job_next(job, 10, &chunk) && chunk.stage == 0 && chunk.first == 0);
    SUCCEED(pw_job_return(job, chunk));

    pw_part *part = walk(plan, (pw_chunk){0, chunk.walk_time, 0, 50});
    pw_part *next = walk(plan, (pw_chunk){0, chunk.walk_time, 50, 150});
    SUCCEED(pw_part_join(part, next));
    REQUIRE(pw_part_chunk(part).count == 200);
    pw_bytes bytes;
    SUCCEED(pw_part_save(part, &bytes));
    pw_part_free(part);
    pw_part_free(next);
    REQUIRE(pw_part_load(plan, bytes.data, bytes.size - 1, &part) == PW_DAMAGED);
    SUCCEED(pw_part_load(plan, bytes.data, bytes.size, &part));
    free(bytes.data);
    SUCCEED(pw_job_accept(job, part));

    pw_series_row row;
    REQUIRE(pw_job_take_rows(job, &row, 1) == 1 && row.seq == 1 && row.set == 0);
    SUCCEED(pw_job_close_series(job));
    while (pw_job_take_rows(job, &row, 1))
        REQUIRE(row.walks == row.n_pc && row.n_fc < 1000);
    show("series.mean_r2", row.mean_r2);

    SUCCEED(pw_job_save(job, &bytes));
    pw_job_free(job);
    SUCCEED(pw_job_load(plan, bytes.data, bytes.size, &job));
    free(bytes.data);
    pw_progress progress = pw_job_progress(job);
    REQUIRE(progress.stage == 0 && progress.walk_time == plan->walk_time);
    REQUIRE(progress.done == 200 && progress.total == plan->clusters * plan->sets);
    return job;
}

static void measure_exponents(void) {
    pw_plan plan = pw_plan_default();
    pw_objection objection;
    REQUIRE(!pw_plan_check(&plan, &objection) && *objection.field && *objection.message);
    plan.model.dimension = 2;
    plan.walk_time = 1000;
    plan.clusters = 500;
    plan.sets = 2;
    plan.seed = 1;
    REQUIRE(plan.model.p == PW_CRITICAL && pw_model_regime(&plan.model) == PW_ANOMALOUS);
    show_exact("threshold", pw_model_threshold(&plan.model));

    const pw_result *result = finish(&plan, begin_by_hand(&plan));
    const pw_time_row *row = &result->times[result->time_count - 1];
    REQUIRE(result->has_exponents && row->walk_time == 1000 && isnan(row->conductivity.value));
    REQUIRE(row->walks == 1000 && row->n_pc == 1000 && row->n_fc + row->n_inactive > 0);
    show("mean_t", row->mean_t);
    show("mean_r", row->mean_r);
    show("mean_r2", row->mean_r2);
    show("mean_moves", row->mean_moves);
    show("mean_sites", row->mean_sites);
    show("percolating_fraction", row->percolating_fraction);
    show("diffusivity", row->diffusivity);
    show("local_d_w", row->local_d_w);
    show("paper.d_w", result->paper.d_w);
    show("paper.t_over_nu", result->paper.t_over_nu);
    show("paper.t", result->paper.t);
    show("slope.d_s", result->slope.d_s);
    show("slope.visited_dimension", result->slope.visited_dimension);
    show("slope.beta_over_nu", result->slope.beta_over_nu);
    show("drift.beta_over_nu_r2", result->drift.beta_over_nu_r2);

    pw_trace trace;
    SUCCEED(pw_trace_walk(&plan, 3, 5, 1000000000, &trace));
    REQUIRE(trace.count == 5 && !trace.complete && trace.time >= trace.visits[4].time);
    REQUIRE(abs(trace.visits[1].x[0]) + abs(trace.visits[1].x[1]) == 1);
    free(trace.visits);
}

static void measure_mixture(void) {
    pw_plan plan = {{2, PW_BOND, PW_HYPERCUBIC, 0, 0.5, 0.25, PW_PERCOLATING, PW_UNIFORM, NULL, 1},
                    PW_AUTO,
                    0.01,
                    0,
                    0.05,
                    1,
                    2};
    show_exact("bias_limit", pw_plan_bias_limit(&plan));
    show("conductivity", run(&plan)->conductivity);
}

static void measure_image(void) {
    pw_medium_layout layout = {2, {4, 4}, {1, 2}, PW_PERIODIC, 2, {1, 0.25}};
    const uint8_t phases[16] = {1, 1, 0, 0, 0, 1, 1, 0, 0, 0, 1};
    pw_medium *medium = NULL;
    SUCCEED(pw_medium_new(&layout, &medium));
    SUCCEED(pw_medium_fill(medium, 0, phases, sizeof phases));
    SUCCEED(pw_medium_seal(medium, NULL, NULL));
    REQUIRE(pw_medium_held(medium) <= pw_medium_memory(&layout));
    show_exact("fraction", pw_medium_fraction(medium, 1));

    pw_plan plan = pw_plan_default();
    plan.model.medium = medium;
    plan.model.dimension = 2;
    plan.model.laps = 2;
    plan.walk_time = 100;
    plan.clusters = 1000;
    const pw_result *result = run(&plan);
    REQUIRE(result->axis_count == 2 && result->axes[1].percolates);
    show("axis.conductivity", result->axes[0].conductivity);
    show("axis.tortuosity", result->axes[1].tortuosity);
    show("axis.formation_factor", result->axes[1].formation_factor);
    show("axis_conductivity", result->times[result->time_count - 1].axis_conductivity[1]);
    show("off_diagonal", result->off_diagonal[0]);
    pw_medium_free(medium);
}

static void fit_power_law(void) {
    const pw_point points[] = {{1, {2, 0.1}}, {4, {4.1, 0.1}}, {16, {8, 0.2}}};
    pw_fit fit;
    REQUIRE(pw_fit_power_law(points, 3, &fit) && fit.degrees_of_freedom == 1);
    show("fit.exponent", fit.exponent);
    show("fit.amplitude", fit.amplitude);
    show_exact("fit.chi2", fit.chi2);
    pw_conjectures conjectures = pw_conjectures_for(3);
    show_exact("conjectures.u", conjectures.u);
    show_exact("conjectures.t", conjectures.t);
    show_exact("conjectures.s", conjectures.s);
    show_exact("conjectures.t_over_s", conjectures.t_over_s);
}

int main(void) {
    check_constants();
    measure_exponents();
    measure_mixture();
    measure_image();
    fit_power_law();
    return 0;
}
