#include "composite.h"

#include <math.h>
#include <stdlib.h>

#include "image/medium.h"

/* One period of the endless medium, with every axis present. */
struct period {
    int dimension;
    int shape[3];
    int size;
    double side[3];
    double *sigma;
};

struct composite composite_new(pw_boundary boundary, uint32_t pages, uint32_t rows,
                               uint32_t columns) {
    struct composite composite = {
        .layout = {.dimension = 1 + (rows > 0) + (columns > 0),
                   .shape = {pages, rows ? rows : 1, columns ? columns : 1},
                   .spacing = {1, 1, 1},
                   .boundary = boundary,
                   .phases = 2}};
    for (int phase = 0; phase < PW_MAX_PHASES; phase++)
        composite.layout.sigma[phase] = phase;
    assert_true(composite_voxels(&composite) <= COMPOSITE_MOST_VOXELS);
    return composite;
}

size_t composite_voxels(const struct composite *composite) {
    const uint32_t *shape = composite->layout.shape;
    return (size_t)shape[0] * shape[1] * shape[2];
}

uint8_t *composite_at(struct composite *composite, uint32_t page, uint32_t row, uint32_t column) {
    const uint32_t *shape = composite->layout.shape;
    return &composite->phases[(page * shape[1] + row) * shape[2] + column];
}

void composite_scatter(struct composite *composite, double chance_of_zero, struct random *random) {
    uint32_t others = (uint32_t)composite->layout.phases - 1;
    for (size_t i = 0; i < composite_voxels(composite); i++)
        composite->phases[i] = random_uniform(random) < chance_of_zero
                                   ? 0
                                   : (uint8_t)(1 + random_below(random, others));
}

pw_medium *composite_seal(const struct composite *composite) {
    pw_medium *medium = NULL;
    assert_int_equal(pw_medium_new(&composite->layout, &medium), PW_OK);
    assert_int_equal(pw_medium_fill(medium, 0, composite->phases, composite_voxels(composite)),
                     PW_OK);
    assert_int_equal(pw_medium_seal(medium, NULL, NULL), PW_OK);
    return medium;
}

pw_plan composite_plan(const pw_medium *medium, double walk_time, int laps, uint64_t walks) {
    pw_plan plan = harness_plan(pw_medium_facts(medium)->layout.dimension, 0, walk_time, walks);
    plan.model.medium = medium;
    plan.model.laps = laps;
    return plan;
}

static void *zeroed(int count, size_t size) {
    void *memory = calloc((size_t)count, size);
    if (!memory)
        abort();
    return memory;
}

static struct period unfold(const struct composite *composite) {
    const pw_medium_layout *layout = &composite->layout;
    struct period period = {.dimension = layout->dimension, .size = 1};
    double shortest = INFINITY;
    for (int a = 0; a < layout->dimension; a++)
        shortest = fmin(shortest, layout->spacing[a]);
    for (int a = 0; a < 3; a++) {
        bool doubled = layout->boundary == PW_MIRROR && a < layout->dimension;
        period.shape[a] = (int)layout->shape[a] * (doubled ? 2 : 1);
        period.side[a] = layout->spacing[a] / shortest;
        period.size *= period.shape[a];
    }
    period.sigma = zeroed(period.size, sizeof *period.sigma);
    for (int site = 0; site < period.size; site++) {
        int voxel = 0;
        int stride = period.size;
        for (int a = 0; a < 3; a++) {
            stride /= period.shape[a];
            int x = site / stride % period.shape[a];
            int length = (int)layout->shape[a];
            voxel = voxel * length + (x < length ? x : 2 * length - 1 - x);
        }
        period.sigma[site] = layout->sigma[composite->phases[voxel]];
    }
    return period;
}

static int neighbour(const struct period *period, int site, int axis, int step) {
    int stride = 1;
    for (int a = 2; a > axis; a--)
        stride *= period->shape[a];
    int length = period->shape[axis];
    int x = site / stride % length;
    return site + ((x + step + length) % length - x) * stride;
}

/* Of the bond from a site to its neighbour: the harmonic mean, over the bond's length squared. */
static double conductance(const struct period *period, int site, int axis, int step) {
    double a = period->sigma[site];
    double b = period->sigma[neighbour(period, site, axis, step)];
    return a > 0 && b > 0 ? 2 * a * b / (a + b) / (period->side[axis] * period->side[axis]) : 0;
}

struct found {
    bool seen;
    int x[3]; /* where in the endless medium the search first came upon the site */
};

/* Lists a component by breadth-first search. Returns its size, and marks the axes along which two
 * routes to one site end in different periods. */
static int explore(const struct period *period, int seed, struct found *found, int *list,
                   bool winds[3]) {
    int count = 0;
    found[seed].seen = true;
    list[count++] = seed;
    for (int i = 0; i < count; i++) {
        for (int direction = 0; direction < 2 * period->dimension; direction++) {
            int axis = direction / 2;
            int step = direction % 2 ? 1 : -1;
            int next = neighbour(period, list[i], axis, step);
            if (period->sigma[next] == 0)
                continue;
            struct found there = found[list[i]];
            there.x[axis] += step;
            if (!found[next].seen) {
                found[next] = there;
                list[count++] = next;
            }
            for (int a = 0; a < 3; a++)
                winds[a] |= found[next].x[a] != there.x[a];
        }
    }
    return count;
}

struct composite_truth composite_search(const struct composite *composite) {
    struct period period = unfold(composite);
    struct found *found = zeroed(period.size, sizeof *found);
    int *list = zeroed(period.size, sizeof *list);
    struct composite_truth truth = {0};
    double flow = 0;
    for (int seed = 0; seed < period.size; seed++) {
        if (found[seed].seen || period.sigma[seed] == 0)
            continue;
        bool winds[3] = {false};
        int count = explore(&period, seed, found, list, winds);
        for (int a = 0; a < 3; a++) {
            truth.percolates[a] |= winds[a];
            truth.connected_fraction[a] += winds[a] ? (double)count / period.size : 0;
        }
        for (int i = 0; i < count && (winds[0] || winds[1] || winds[2]); i++) {
            truth.open_sigma += period.sigma[list[i]] / period.size;
            for (int a = 0; a < period.dimension; a++)
                flow += 2 * conductance(&period, list[i], a, 1) / period.size;
        }
    }
    truth.move_rate = flow > 0 ? flow / truth.open_sigma : 0;
    free(list);
    free(found);
    free(period.sigma);
    return truth;
}

/* One sweep of over-relaxation on the potential's periodic part. Returns the largest change. */
static double relax(const struct period *period, int field, double *potential) {
    double largest = 0;
    for (int site = 0; site < period->size; site++) {
        double total = 0;
        double pull = 0;
        for (int direction = 0; direction < 2 * period->dimension; direction++) {
            int axis = direction / 2;
            int step = direction % 2 ? 1 : -1;
            double g = conductance(period, site, axis, step);
            double applied = axis == field ? step * period->side[axis] : 0;
            total += g;
            pull += g * (potential[neighbour(period, site, axis, step)] + applied);
        }
        double change = total > 0 ? pull / total - potential[site] : 0;
        potential[site] += 1.7 * change;
        largest = fmax(largest, fabs(change));
    }
    return largest;
}

double composite_conductivity(const struct composite *composite, int field, int current) {
    struct period period = unfold(composite);
    double *potential = zeroed(period.size, sizeof *potential);
    for (int sweeps = 0; relax(&period, field, potential) > 1e-8; sweeps++)
        assert_true(sweeps < 100000);

    double mean = 0;
    for (int site = 0; site < period.size; site++) {
        double drop = potential[neighbour(&period, site, current, 1)] - potential[site] +
                      (current == field ? period.side[field] : 0);
        mean += conductance(&period, site, current, 1) * drop * period.side[current] / period.size;
    }
    free(potential);
    free(period.sigma);
    return mean;
}
