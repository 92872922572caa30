/* Between evaluations on the network's own edges, the energy and the residual are carried along by
 * recurrence, on the rounded conductances of the finest level. They are evaluated afresh before
 * that rounding could matter, and the energy once more at the end. Each lane is evaluated and
 * stopped by its own figures alone.
 */
#include "solve/multigrid/network_solver.h"

#include <math.h>
#include <stdlib.h>

#include "base/cpu.h"
#include "solve/multigrid/coarsen.h"
#include "solve/multigrid/cycle.h"
#include "solve/multigrid/descent.h"
#include "solve/multigrid/network/system.h"

/* Shares of the energy at an evaluation: how far the recurrence may stray, how far it can follow
 * the energy down, and how much the rounded conductances may leave above the least. */
#define DRIFT 3e-7
#define FOLLOWED 1e-5
#define LEFT_BY_ROUNDING 1e-13

#define VANISHING 1e-22 /* of the uniform field's energy */

enum {
    MOST_ITERATIONS = 500,
    LINKS_PER_EDGE = 6, /* on all coarse levels together, at most */
    LEVEL_BYTES = 2048  /* that a level takes, however small */
};

struct lane {
    bool wanted, active;
    double uniform, evaluated, energy; /* at the start, at the last evaluation, and now */
    double last_step;                  /* its pAp */
    struct descent descent;
};

struct network_solver {
    const struct network_kernel *kernel;
    unsigned waiting; /* axes that have had no lane yet */
    double tolerance;
    bool done;
    int iterations;
    struct lane lanes[MOST_LANES];
    struct network_energies energies;
    struct storage storage;
    struct network_system system;
    struct agenda agenda;
};

static step_function fill_lanes, iterate;

static void add_tile_pass(struct network_solver *solver, step_function *run) {
    const struct level *level = solver->system.graph.hierarchy.levels;
    tiles_add_pass(&level->tiles, &solver->agenda, run, &solver->system,
                   3 * (uint64_t)level->count);
}

static void add_evaluation(struct network_solver *solver, step_function *then) {
    for (int number = 0; number < MOST_LANES; number++)
        solver->system.energy[number] = 0;
    network_add_pass(&solver->system.graph, solver->kernel->evaluate, &solver->system, 3);
    agenda_add(&solver->agenda, then, solver);
}

/* A lucky step can make convergence look faster than it is, so the last falls count too. */
static double likely_error(const struct lane *lane) {
    const double *falls = lane->descent.falls;
    return fmax(4 * pw_descent_remainder(&lane->descent), 2 * falls[0] + falls[1] / 200);
}

static void take_results(void *context, uint32_t item) {
    (void)item;
    struct network_solver *solver = context;
    struct network_energies *energies = &solver->energies;
    for (int number = 0; number < MOST_LANES; number++) {
        const struct lane *lane = &solver->lanes[number];
        int axis = solver->system.axes[number];
        if (!lane->wanted || lane->energy == 0)
            continue;
        double energy = solver->system.energy[number];
        double unexplained = energy - lane->energy - DRIFT * lane->evaluated;
        energies->energy[axis] = energy;
        /* A mode too faint to show in the falls may be left, so claim no more than was asked. */
        energies->error[axis] =
            fmax(likely_error(lane), solver->tolerance * energy) + fmax(unexplained, 0);
        energies->stalled |= lane->active || unexplained > solver->tolerance * energy;
    }
    if (solver->iterations > energies->iterations)
        energies->iterations = solver->iterations;
    fill_lanes(solver, 0);
}

static void take_evaluation(void *context, uint32_t item) {
    struct network_solver *solver = context;
    for (int number = 0; number < MOST_LANES; number++) {
        struct lane *lane = &solver->lanes[number];
        if (solver->system.renewed[number] == 0)
            continue;
        solver->system.renewed[number] = 0;
        lane->energy = lane->evaluated = solver->system.energy[number];
        if (!solver->system.moved)
            lane->uniform = lane->energy;
        if (lane->energy <= VANISHING * lane->uniform) {
            lane->energy = 0;
            lane->active = false;
        }
    }
    iterate(solver, item);
}

static void add_renewal(struct network_solver *solver) {
    add_tile_pass(solver, solver->kernel->clear);
    add_evaluation(solver, take_evaluation);
}

static void judge(void *context, uint32_t item) {
    struct network_solver *solver = context;
    double least_share = fmax(FOLLOWED, LEFT_BY_ROUNDING / solver->tolerance);
    bool renews = false;
    solver->system.moved = true;
    for (int number = 0; number < MOST_LANES; number++) {
        struct lane *lane = &solver->lanes[number];
        solver->system.offset[number] = 0;
        if (!lane->active)
            continue;
        if (lane->energy < least_share * lane->evaluated) {
            /* At a high contrast, rounding can add a constant so large that it costs digits. */
            solver->system.offset[number] = ((double *)solver->system.potential)[number];
            solver->system.renewed[number] = 1;
            renews = true;
        } else {
            lane->active = likely_error(lane) > solver->tolerance * lane->energy;
        }
    }
    if (renews)
        add_renewal(solver);
    else
        iterate(solver, item);
}

static void choose_steps(void *context, uint32_t item) {
    (void)item;
    struct network_solver *solver = context;
    struct products products = pw_cycle_products(solver->system.graph.hierarchy.levels);
    for (int number = 0; number < MOST_LANES; number++) {
        struct lane *lane = &solver->lanes[number];
        struct descent_step step = {0};
        if (lane->active) {
            step = pw_descent_step(products.zAz[number], products.zAp[number], lane->last_step,
                                   products.zr[number], products.pr[number]);
            /* A direction that only repeats the last step gets another try, without it. */
            if (step.fall > 0 || lane->last_step == 0)
                pw_descent_record(&lane->descent, step.fall);
            lane->last_step = step.fall;
            lane->energy -= step.fall;
        }
        solver->system.of_new[number] = step.of_new;
        solver->system.of_last[number] = step.of_last;
    }
    add_tile_pass(solver, solver->kernel->move);
    agenda_add(&solver->agenda, judge, solver);
}

static void iterate(void *context, uint32_t item) {
    (void)item;
    struct network_solver *solver = context;
    struct level *level = solver->system.graph.hierarchy.levels;
    bool active = false;
    for (int number = 0; number < MOST_LANES; number++)
        active |= solver->lanes[number].active;
    if (!active || solver->iterations == MOST_ITERATIONS) {
        add_evaluation(solver, take_results);
        return;
    }
    solver->iterations++;
    pw_cycle_add(level);
    level_add_pass(level, solver->kernel->smoother->multiply, 1);
    add_tile_pass(solver, solver->kernel->overlap);
    agenda_add(&solver->agenda, choose_steps, solver);
}

static void fill_lanes(void *context, uint32_t item) {
    (void)item;
    struct network_solver *solver = context;
    solver->done = solver->waiting == 0;
    if (solver->done)
        return;
    for (int number = 0; number < MOST_LANES; number++) {
        bool wanted = solver->waiting != 0;
        solver->lanes[number] = (struct lane){.wanted = wanted, .active = wanted};
        solver->system.axes[number] = wanted ? __builtin_ctz(solver->waiting) : 0;
        solver->system.renewed[number] = wanted;
        solver->waiting &= solver->waiting - 1;
    }
    solver->system.moved = false;
    solver->iterations = 0;
    add_renewal(solver);
}

static void prepare(void *context, uint32_t item) {
    (void)item;
    struct network_solver *solver = context;
    struct network_system *system = &solver->system;
    struct hierarchy *hierarchy = &system->graph.hierarchy;
    size_t nodes = hierarchy->levels->count, size = MOST_LANES * sizeof(double);
    system->potential = pw_storage_take(&solver->storage, nodes, size);
    system->step_product = pw_storage_take(&solver->storage, nodes, size);
    if (!pw_coarsen_take_vectors(hierarchy))
        return;
    pw_cycle_plan(hierarchy, 0);
    pw_coarsen_add_diagonals(hierarchy);
    agenda_add(&solver->agenda, fill_lanes, solver);
}

static void begin(void *context, uint32_t item) {
    (void)item;
    struct network_solver *solver = context;
    const struct network *network = solver->system.graph.network;
    pw_status status = pw_storage_reuse(
        &solver->storage, pw_network_solver_memory(network->node_count, network->edge_count));
    if (status != PW_OK) {
        agenda_fail(&solver->agenda, status);
        return;
    }
    agenda_add(&solver->agenda, pw_network_graph_build, &solver->system.graph);
    agenda_add(&solver->agenda, prepare, solver);
}

struct network_solver *pw_network_solver_new(pw_cpu cpu) {
    struct network_solver *solver = calloc(1, sizeof *solver);
    if (!solver)
        return NULL;
    solver->kernel = &pw_network_kernel_portable;
#ifdef __x86_64__
    if (pw_cpu_path(cpu) != PW_CPU_PORTABLE)
        solver->kernel = &pw_network_kernel_avx2;
#else
    (void)cpu;
#endif
    struct hierarchy *hierarchy = &solver->system.graph.hierarchy;
    hierarchy->agenda = &solver->agenda;
    hierarchy->storage = &solver->storage;
    hierarchy->smoother = solver->kernel->smoother;
    return solver;
}

void pw_network_solver_free(struct network_solver *solver) {
    if (solver)
        pw_storage_free(&solver->storage);
    free(solver);
}

void pw_network_solver_start(struct network_solver *solver, const struct network *network,
                             unsigned axes, double tolerance) {
    struct hierarchy *hierarchy = &solver->system.graph.hierarchy;
    hierarchy->depth = 0;
    hierarchy->spare_links = LINKS_PER_EDGE * (uint64_t)network->edge_count;
    solver->system.graph.network = network;
    solver->waiting = axes & ((1U << network->dimension) - 1);
    solver->tolerance = tolerance;
    solver->done = false;
    solver->energies = (struct network_energies){0};
    pw_agenda_start(&solver->agenda, solver->waiting ? begin : fill_lanes, solver);
}

pw_status pw_network_solver_run(struct network_solver *solver, uint64_t effort) {
    pw_agenda_work(&solver->agenda, effort);
    return agenda_status(&solver->agenda);
}

bool pw_network_solver_done(const struct network_solver *solver) {
    return solver->done;
}

const struct network_energies *pw_network_solver_energies(const struct network_solver *solver) {
    return &solver->energies;
}

size_t pw_network_solver_held(const struct network_solver *solver) {
    return sizeof *solver + solver->storage.held;
}

/* Every node with a link merges with another, so the coarse levels have fewer than the finest. */
size_t pw_network_solver_memory(uint64_t nodes, uint64_t edges) {
    const struct smoother *smoother = pw_network_kernel_portable.smoother;
    size_t node = 2 * pw_coarsen_node_memory(smoother, false) + 2 * MOST_LANES * sizeof(double) + 1;
    return sizeof(struct network_solver) + MOST_LEVELS * LEVEL_BYTES + nodes * node +
           edges * (2 + LINKS_PER_EDGE) * sizeof(struct link);
}
