#include "solve/sample/sampler.h"

#include <stdlib.h>

#include "base/cpu.h"
#include "base/pages.h"
#include "base/random.h"
#include "model/samples.h"

enum { BLOCKS_PER_STEP = 256, MAP_COST = 1000, PASS_COST = 25, ITERATION_EFFORT = 100000 };

/* ---- Memory --------------------------------------------------------------------------------- */

static const struct torus *largest(const struct sampler *sampler) {
    return &sampler->toruses[sampler->plan->sizes.count - 1];
}

static size_t plane_bytes(const struct sampler *sampler) {
    const struct torus *torus = largest(sampler);
    size_t planes =
        sampler->plan->model.percolation == PW_BOND ? 2 + (size_t)torus->class_count : 2;
    return (planes * plane_words(torus->blocks) + BLOCK_WORDS) * sizeof(uint64_t);
}

static size_t site_bytes(const struct sampler *sampler, size_t each) {
    return largest(sampler)->blocks * BLOCK_SITES * each;
}

struct sampler *pw_sampler_new(const pw_plan *plan, pw_cpu cpu) {
    struct sampler *sampler = calloc(1, sizeof *sampler);
    if (!sampler)
        return NULL;
    sampler->plan = plan;
    sampler->passes = &pw_planes_portable;
#ifdef __x86_64__
    if (pw_cpu_path(cpu) != PW_CPU_PORTABLE)
        sampler->passes = &pw_planes_avx2;
#endif
    for (int i = 0; i < plan->sizes.count; i++)
        pw_torus_init(&sampler->toruses[i], &plan->model, plan->sizes.sides[i]);
    sampler->network.dimension = plan->model.dimension;

    struct planes *planes = &sampler->planes;
    planes->percolation = plan->model.percolation;
    planes->p = pw_model_p(&plan->model);
    planes->links = pw_pages_new(site_bytes(sampler, sizeof *planes->links), PAGES_DENSE);
    sampler->labels = pw_pages_new(site_bytes(sampler, sizeof *sampler->labels), PAGES_DENSE);
    sampler->plane_store = pw_pages_new(plane_bytes(sampler), PAGES_DENSE);
    sampler->solver = pw_network_solver_new(cpu);
    if (!planes->links || !sampler->labels || !sampler->plane_store || !sampler->solver) {
        pw_sampler_free(sampler);
        return NULL;
    }
    planes->sites = sampler->plane_store + BLOCK_WORDS;
    planes->spare = planes->sites + plane_words(largest(sampler)->blocks);
    planes->drawn = planes->spare + plane_words(largest(sampler)->blocks);
    return sampler;
}

void pw_sampler_free(struct sampler *sampler) {
    if (!sampler)
        return;
    if (sampler->solver)
        pw_network_solver_free(sampler->solver);
    pw_network_free(&sampler->network);
    pw_clusters_free(&sampler->clusters);
    pw_removal_free(&sampler->removal);
    pw_backbone_free(&sampler->backbone);
    pw_pages_free(sampler->plane_store, plane_bytes(sampler));
    pw_pages_free(sampler->labels, site_bytes(sampler, sizeof *sampler->labels));
    pw_pages_free(sampler->planes.links, site_bytes(sampler, sizeof *sampler->planes.links));
    for (int i = 0; i < sampler->plan->sizes.count; i++)
        pw_torus_free(&sampler->toruses[i]);
    free(sampler);
}

size_t pw_sampler_bytes(const struct sampler *sampler) {
    size_t bytes = sizeof *sampler + plane_bytes(sampler) +
                   site_bytes(sampler, sizeof *sampler->labels + sizeof *sampler->planes.links);
    for (int i = 0; i < sampler->plan->sizes.count; i++)
        bytes += pw_torus_bytes(&sampler->toruses[i]);
    return bytes + pw_backbone_bytes(&sampler->backbone) + pw_removal_bytes(&sampler->removal) +
           pw_clusters_bytes(&sampler->clusters) + network_bytes(&sampler->network) +
           pw_network_solver_held(sampler->solver);
}

/* ---- Drawing -------------------------------------------------------------------------------- */

void pw_sampler_choose(struct sampler *sampler, uint64_t unit, int size_index) {
    const pw_plan *plan = sampler->plan;
    struct block_random *random = &sampler->planes.random;
    sampler->planes.torus = sampler->torus = &sampler->toruses[size_index];
    for (uint32_t word = 0; word < BLOCK_WORDS; word++) {
        struct seeds seeds = pw_seeds_for(plan->seed, sampler->torus->side,
                                          (uint32_t)(unit % plan->sets), unit / plan->sets, word);
        random->a[word] = (uint64_t)seeds.moves.a << 32 | seeds.moves.b;
        random->b[word] = (uint64_t)seeds.moves.c << 32 | seeds.moves.counter;
        random->c[word] = (uint64_t)seeds.medium[0] << 32 | seeds.medium[1];
        random->counter[word] = seeds.start;
    }
}

/* Past this many, a pruning costs more than the search that it saves. The number shapes the order
 * of the sums, and so is part of the stream. */
static int prunings_for(const struct sampler *sampler) {
    if (!pw_model_is_reduced(&sampler->plan->model))
        return 0;
    return sampler->torus->side < 10 ? (int)sampler->torus->side : 10;
}

void pw_sampler_next(struct sampler *sampler) {
    sampler->stage = sampler->torus->mapped < sampler->torus->blocks ? SAMPLER_MAP : SAMPLER_DRAW;
    sampler->next_block = 0;
    sampler->prunings_left = prunings_for(sampler);
    sampler->solved = (struct solved_sample){0};
}

static pw_status map(struct sampler *sampler, uint64_t *effort) {
    struct torus *torus = sampler->torus;
    const size_t before = torus->mapped;
    if (!pw_torus_map(torus, BLOCKS_PER_STEP))
        return PW_NO_MEMORY;
    *effort += (torus->mapped - before) * MAP_COST;
    if (torus->mapped == torus->blocks)
        sampler->stage = SAMPLER_DRAW;
    return PW_OK;
}

/* Takes a pass some blocks further, and says whether it is through. */
static bool advance(struct sampler *sampler, plane_pass *pass, uint64_t *effort) {
    const size_t first = sampler->next_block, blocks = sampler->torus->blocks;
    const size_t end = blocks - first < BLOCKS_PER_STEP ? blocks : first + BLOCKS_PER_STEP;
    pass(&sampler->planes, first, end);
    *effort += (end - first) * PASS_COST;
    sampler->next_block = end < blocks ? end : 0;
    return end == blocks;
}

static enum sampler_stage prune_or_link(const struct sampler *sampler) {
    return sampler->prunings_left > 0 ? SAMPLER_PRUNE : SAMPLER_LINK;
}

static void finish_pruning(struct sampler *sampler) {
    uint64_t *kept = sampler->planes.spare;
    sampler->planes.spare = sampler->planes.sites;
    sampler->planes.sites = kept;
    sampler->prunings_left--;
    sampler->stage = prune_or_link(sampler);
}

/* ---- Solving -------------------------------------------------------------------------------- */

static pw_status start_solving(struct sampler *sampler) {
    if (pw_model_is_reduced(&sampler->plan->model)) {
        sampler->stage = SAMPLER_BACKBONE;
        pw_backbone_start(&sampler->backbone, &sampler->planes, sampler->labels, &sampler->network);
        return PW_OK;
    }
    sampler->stage = SAMPLER_LABEL;
    return pw_clusters_start(&sampler->clusters, &sampler->planes, sampler->labels);
}

/* The axes whose value is not 0 by connection alone. */
static unsigned open_axes(const struct sampler *sampler) {
    const pw_model *model = &sampler->plan->model;
    const unsigned all = (1U << model->dimension) - 1, wrapped = sampler->solved.wrapped;
    return model->r > 0 ? all : model->limit == PW_INSULATOR ? wrapped : all & ~wrapped;
}

/* Turns the energies into values. In a uniform medium, each bond that advances along an axis
 * dissipates 1: a site has two of those on the triangular lattice, and otherwise one. */
static void finish(struct sampler *sampler) {
    const pw_model *model = &sampler->plan->model;
    const double uniform = (model->lattice == PW_TRIANGULAR ? 2.0 : 1.0) * sampler->torus->sites;
    double *values = sampler->solved.values;
    for (int axis = 0; axis < model->dimension; axis++) {
        if (!(open_axes(sampler) >> axis & 1))
            values[axis] = 0;
        else
            values[axis] =
                model->limit == PW_INSULATOR ? values[axis] / uniform : uniform / values[axis];
    }
    sampler->stage = SAMPLER_DONE;
}

static void add_energies(struct sampler *sampler, const double *energies) {
    for (int axis = 0; axis < sampler->network.dimension; axis++)
        sampler->solved.values[axis] += energies[axis];
}

/* Of an iterative solve's energy. Small samples are solved by the billion, and the last digits
 * cost them little. A large one would take 10^11 samples to show its error. */
static double tolerance_for(const struct torus *torus) {
    return torus->sites <= 4096 ? 1e-10 : 1e-6;
}

static void start_iterating(struct sampler *sampler) {
    sampler->stage = SAMPLER_ITERATE;
    if (sampler->network.edge_count == 0)
        finish(sampler);
    else
        pw_network_solver_start(sampler->solver, &sampler->network, open_axes(sampler),
                                tolerance_for(sampler->torus));
}

/* Goes on to `next`, unless connection alone has settled every axis. */
static bool note_wrapping(struct sampler *sampler, unsigned wrapped, enum sampler_stage next) {
    sampler->solved.wrapped = wrapped;
    sampler->stage = open_axes(sampler) != 0 ? next : SAMPLER_DONE;
    return sampler->stage == next;
}

static pw_status iterate(struct sampler *sampler, uint64_t *effort) {
    pw_status status = pw_network_solver_run(sampler->solver, ITERATION_EFFORT);
    if (status != PW_OK || !pw_network_solver_done(sampler->solver)) {
        *effort += ITERATION_EFFORT;
        return status;
    }
    const struct network_energies *found = pw_network_solver_energies(sampler->solver);
    const uint64_t guess = 100 * (uint64_t)sampler->network.edge_count;
    *effort += guess < ITERATION_EFFORT ? guess : ITERATION_EFFORT;
    sampler->solved.stalled = found->stalled;
    add_energies(sampler, found->energy);
    finish(sampler);
    return PW_OK;
}

static pw_status step(struct sampler *sampler, uint64_t *effort) {
    const struct plane_passes *passes = sampler->passes;
    pw_status status = PW_OK;
    switch (sampler->stage) {
    case SAMPLER_DONE:
        break;
    case SAMPLER_MAP:
        return map(sampler, effort);
    case SAMPLER_DRAW:
        if (advance(sampler, passes->draw, effort))
            sampler->stage =
                sampler->planes.percolation == PW_BOND ? SAMPLER_REVERSE : prune_or_link(sampler);
        break;
    case SAMPLER_REVERSE:
        if (advance(sampler, passes->reverse, effort))
            sampler->stage = prune_or_link(sampler);
        break;
    case SAMPLER_PRUNE:
        if (advance(sampler, passes->prune, effort))
            finish_pruning(sampler);
        break;
    case SAMPLER_LINK:
        return advance(sampler, passes->link, effort) ? start_solving(sampler) : PW_OK;
    case SAMPLER_BACKBONE:
        status = pw_backbone_step(&sampler->backbone, effort);
        if (status == PW_OK && pw_backbone_done(&sampler->backbone) &&
            note_wrapping(sampler, sampler->backbone.wrapped, SAMPLER_REMOVE))
            status = pw_removal_start(&sampler->removal, &sampler->network);
        break;
    case SAMPLER_REMOVE:
        status = pw_removal_step(&sampler->removal, effort);
        if (status == PW_OK && sampler->removal.done) {
            add_energies(sampler, sampler->removal.energy);
            start_iterating(sampler);
        }
        break;
    case SAMPLER_LABEL:
        if (pw_clusters_label(&sampler->clusters, effort))
            note_wrapping(sampler, sampler->clusters.wrapped, SAMPLER_JOIN);
        break;
    case SAMPLER_JOIN:
        status =
            pw_clusters_join(&sampler->clusters, &sampler->plan->model, &sampler->network, effort);
        if (status == PW_OK && clusters_are_joined(&sampler->clusters))
            start_iterating(sampler);
        break;
    case SAMPLER_ITERATE:
        return iterate(sampler, effort);
    }
    return status;
}

pw_status pw_sampler_run(struct sampler *sampler, uint64_t *effort, uint64_t most) {
    pw_status status;
    do
        status = step(sampler, effort);
    while (status == PW_OK && sampler->stage != SAMPLER_DONE && *effort < most);
    return status;
}
