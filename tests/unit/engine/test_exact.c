/* The kernels against exact answers: uniform media, and every possible walk of a very short time.
 */
#include <math.h>

#include "harness.h"
#include "plain.h"

enum { REACH = 8, SIDE = 2 * REACH + 1, UNDEFINED = 0, SIGMA2, SIGMA1 };

/* Sums over all media and paths, each weighted by its probability. */
struct enumeration {
    pw_plan plan;
    int kind[SIDE * SIDE * SIDE], visits[SIDE * SIDE * SIDE];
    double percolating, time, r2, moves, sites;
};

struct path {
    int site, moves, visited, unvisited;
    double time, chance;
};

static const int STRIDES[] = {1, -1, SIDE, -SIDE, SIDE *SIDE, -SIDE *SIDE};
static const int MIDDLE = SIDE * SIDE * SIDE / 2;

static void arrive(struct enumeration *all, struct path path);

static void add_path(struct enumeration *all, struct path path) {
    all->percolating += path.chance;
    all->time += path.chance * path.time;
    all->moves += path.chance * path.moves;
    all->sites += path.chance * path.visited;
    for (int axis = 0, rest = path.site; axis < 3; axis++, rest /= SIDE)
        all->r2 += path.chance * pow(rest % SIDE - REACH, 2);
}

/* Sec. V, to the letter. */
static void move_on(struct enumeration *all, struct path path) {
    const double sigma[] = {[SIGMA2] = all->plan.model.r, [SIGMA1] = 1};
    double weights[6] = {0}, sum = 0;
    for (int k = 0; k < 2 * all->plan.model.dimension; k++) {
        double to = sigma[all->kind[path.site + STRIDES[k]]];
        weights[k] = to / (sigma[all->kind[path.site]] + to);
        sum += weights[k];
    }
    for (int k = 0; k < 6; k++)
        if (weights[k] > 0)
            arrive(all, (struct path){path.site + STRIDES[k], path.moves + 1, path.visited,
                                      path.unvisited, path.time + 0.5 / sum,
                                      path.chance * weights[k] / sum});
}

static void define_neighbours(struct enumeration *all, struct path path, unsigned k) {
    const pw_model *model = &all->plan.model;
    while (k < 6 &&
           ((int)k >= 2 * model->dimension || all->kind[path.site + STRIDES[k]] != UNDEFINED))
        k++;
    if (k >= 6) {
        if (path.unvisited > 0)
            (path.time > all->plan.walk_time - 1e-9 ? add_path : move_on)(all, path);
        return;
    }
    for (int kind = SIGMA2; kind <= SIGMA1; kind++) {
        struct path next = path;
        next.chance *= kind == SIGMA1 ? model->p : 1 - model->p;
        next.unvisited += kind == SIGMA1 || model->r > 0;
        all->kind[path.site + STRIDES[k]] = kind;
        define_neighbours(all, next, k + 1);
    }
    all->kind[path.site + STRIDES[k]] = UNDEFINED;
}

static void arrive(struct enumeration *all, struct path path) {
    bool first = all->visits[path.site]++ == 0;
    path.visited += first;
    path.unvisited -= first;
    define_neighbours(all, path, 0);
    all->visits[path.site]--;
}

static pw_time_row enumerate(const pw_plan *plan) {
    static struct enumeration all;
    all = (struct enumeration){.plan = *plan};
    double sigma1 = plan->model.r > 0 ? plan->model.p : 1;
    for (int kind = sigma1 < 1 ? SIGMA2 : SIGMA1; kind <= SIGMA1; kind++) {
        all.kind[MIDDLE] = kind;
        arrive(&all, (struct path){.site = MIDDLE,
                                   .unvisited = 1,
                                   .chance = kind == SIGMA1 ? sigma1 : 1 - sigma1});
    }
    return (pw_time_row){.mean_t = {all.time / all.percolating, 0},
                         .mean_r2 = {all.r2 / all.percolating, 0},
                         .mean_moves = {all.moves / all.percolating, 0},
                         .mean_sites = {all.sites / all.percolating, 0},
                         .percolating_fraction = {plan->model.p * all.percolating, 0}};
}

static pw_plan short_plan(int dimension, double p, double r, double walk_time) {
    pw_plan plan = harness_plan(dimension, r, walk_time, 200000);
    plan.model.p = p;
    return plan;
}

static void short_walks_match_their_enumeration(void **state) {
    (void)state;
    const pw_plan plans[] = {short_plan(1, 0.7, 0, 3), short_plan(2, 0.592746, 0, 1),
                             short_plan(3, 0.311607, 0, 0.3), short_plan(1, 0.4, 0.01, 1.5),
                             short_plan(2, 0.592746, 0.3, 0.3)};
    for (const pw_plan *plan = plans; plan < plans + COUNT_OF(plans); plan++) {
        pw_time_row exact = enumerate(plan);
        pw_result result = harness_run(plan);
        const pw_time_row *found = &result.times[result.time_count - 1];
        harness_assert_agree("mean_t", found->mean_t, exact.mean_t);
        harness_assert_agree("mean_r2", found->mean_r2, exact.mean_r2);
        harness_assert_agree("mean_moves", found->mean_moves, exact.mean_moves);
        if (plan->model.r > 0)
            continue;
        harness_assert_agree("mean_sites", found->mean_sites, exact.mean_sites);
        harness_assert_agree("p'", found->percolating_fraction, exact.percolating_fraction);
    }
}

static void a_biased_direction_misses_the_enumeration(void **state) {
    (void)state;
    pw_plan plan = short_plan(2, 0.592746, 0, 1);
    pw_estimate exact = enumerate(&plan).mean_moves;
    assert_true(harness_distance(plain_run(&plan, 1).row.mean_moves, exact) <= 4);
    assert_true(harness_distance(plain_run(&plan, 1.2).row.mean_moves, exact) > 4);
}

/* Every move takes the same time, so a walk ends on T exactly, and <R^2> = 2dt. */
static void assert_uniform(const pw_plan *plan, double moves_per_time) {
    pw_result result = harness_run(plan);
    const pw_time_row *row = &result.times[result.time_count - 1];
    assert_true(row->mean_t.value == plan->walk_time);
    assert_true(row->mean_moves.value == moves_per_time * plan->walk_time);
    assert_int_equal(row->n_fc, 0);
    harness_assert_agree("mean_r2", row->mean_r2, (pw_estimate){row->mean_moves.value, 0});
}

static void uniform_media_diffuse_freely(void **state) {
    (void)state;
    const double media[][2] = {{1, 0}, {1, 0.01}, {0.3, 1}}; /* p and r */
    for (size_t i = 0; i < COUNT_OF(media); i++) {
        pw_plan plan = harness_plan(1, media[i][1], 10, 2000);
        plan.model.p = media[i][0];
        for (plan.model.dimension = 1; plan.model.dimension <= 6; plan.model.dimension++) {
            plan.model.percolation = PW_SITE;
            assert_uniform(&plan, 2 * plan.model.dimension);
            plan.model.percolation = PW_BOND;
            assert_uniform(&plan, 2 * plan.model.dimension);
        }
        plan.model.dimension = 2;
        plan.model.lattice = PW_TRIANGULAR;
        assert_uniform(&plan, 4);
    }
}

/* These walks leave their windows several times, and in 2D use up a lane's stock of time. */
static void long_walks_keep_their_place(void **state) {
    (void)state;
    kernel_factory *const factories[] = {pw_trap_portable, pw_mixture_portable};
    for (size_t i = 0; i < COUNT_OF(factories); i++) {
        for (int dimension = 2; dimension <= 3; dimension++) {
            pw_plan plan = harness_plan(dimension, 1e-4, dimension == 2 ? 4e4 : 1e3, 200);
            plan.model.p = 1;
            pw_result result = harness_run_on(factories[i], &plan);
            const pw_time_row *row = &result.times[result.time_count - 1];
            assert_true(row->mean_moves.value == 2 * dimension * plan.walk_time);
            harness_assert_agree("mean_r2", row->mean_r2, (pw_estimate){row->mean_moves.value, 0});
        }
    }
}

/* Each move here is too long for a lane's clock, and is made by the exact rule alone. */
static void the_slowest_medium_keeps_its_time(void **state) {
    (void)state;
    pw_plan plan = harness_plan(2, 0x1p-30, 10 * 0x1p30, 2000);
    plan.model.p = 0;
    plan.model.percolation = PW_BOND;
    pw_result result = harness_run(&plan);
    const pw_time_row *row = &result.times[result.time_count - 1];
    harness_assert_agree("mean_t", row->mean_t, (pw_estimate){plan.walk_time, 0});
    harness_assert_agree("mean_r2", row->mean_r2, (pw_estimate){40, 0});
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(short_walks_match_their_enumeration),
        cmocka_unit_test(a_biased_direction_misses_the_enumeration),
        cmocka_unit_test(uniform_media_diffuse_freely),
        cmocka_unit_test(long_walks_keep_their_place),
        cmocka_unit_test(the_slowest_medium_keeps_its_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
