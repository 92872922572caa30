/* The kernel for every lattice with r > 0: all that happens between the rounds of lanes.h.
 * Each mixture_PATH.c compiles it for one CPU path.
 */
#ifndef ENGINE_MIXTURE_KERNEL_H
#define ENGINE_MIXTURE_KERNEL_H

#include <stdlib.h>

#include "mixture/lanes.h"
#include "model/model.h"

enum { EVENT_EFFORT = 50 }; /* nanoseconds, roughly */

static uint32_t own_surroundings(const struct mixture *mixture, struct key key) {
    return lattice_is_sigma1(&mixture->lattice, key) ? 0 : mixture->rates.on_sigma2;
}

static void resume_lane(struct mixture *mixture, int lane, struct key key) {
    struct lanes *lanes = &mixture->lanes;
    struct walk *walk = mixture->walks[lane];
    fixed left = mixture->deadlines[walk->outcome.sampled].ticks - walk->clock;
    walk->budget = left < MOST_TICKS ? (uint32_t)left : MOST_TICKS;
    lanes->budget[lane] = walk->budget;
    lanes->a[lane] = key.a;
    lanes->b[lane] = key.b;
    lanes->own[lane] = own_surroundings(mixture, key);
    for (int word = 0; word < COUNTER_WORDS; word++)
        lanes->counters[word][lane] = 0;
}

/* Adds what the lane has counted to its walk. Counter 0 is the moves, and the axes follow. */
static void catch_up(struct mixture *mixture, int lane) {
    const struct lanes *lanes = &mixture->lanes;
    struct walk *walk = mixture->walks[lane];
    walk->clock += walk->budget - lanes->budget[lane];
    for (int counter = 0; counter <= mixture->lattice.dimension; counter++) {
        uint32_t word = lanes->counters[counter / 2][lane];
        /* A negative low half has borrowed from the high one. */
        int16_t value = (int16_t)(counter % 2 ? (word + 0x8000) >> COUNTER_BITS : word);
        *(counter ? &walk->x[counter - 1] : &walk->moves) += value;
    }
}

static struct key take_leftover_move(struct mixture *mixture, int lane, struct key key) {
    const struct lattice *lattice = &mixture->lattice;
    struct walk *walk = mixture->walks[lane];
    uint32_t sigma2 = 0;
    for (int k = 0; k < lattice->directions; k++)
        sigma2 |= (uint32_t)!lattice_is_sigma1(lattice, lattice_probe(lattice, key, k)) << k;
    uint32_t surroundings = own_surroundings(mixture, key) + (uint32_t)__builtin_popcount(sigma2);

    struct random random = lane_random(&mixture->lanes.random, lane);
    int direction =
        pw_rates_leftover(&mixture->rates, lattice->directions, surroundings, sigma2, &random);
    lane_set_random(&mixture->lanes.random, lane, random);
    walk->clock += mixture->rates.exact_ticks[surroundings];
    walk->moves++;
    lattice_move(lattice, walk->x, direction);
    return lattice_step(lattice, key, direction);
}

static void sample_rows(const struct mixture *mixture, struct walk *walk) {
    struct outcome *outcome = &walk->outcome;
    while (outcome->sampled < mixture->task->row_count &&
           walk->clock >= mixture->deadlines[outcome->sampled].ticks) {
        const struct deadline *deadline = &mixture->deadlines[outcome->sampled];
        struct sample *sample = &outcome->samples[outcome->sampled++];
        pw_lattice_measure(&mixture->lattice, walk->x, sample);
        double excess = (double)(walk->clock - deadline->ticks) + deadline->beyond;
        sample->value[Q_EXCESS] = excess / mixture->rates.ticks_per_time;
        sample->value[Q_MOVES] = (double)walk->moves;
        sample->value[Q_SITES] = 0;
        outcome->percolating++;
    }
}

/* Empties a lane. The last busy lane moves into it, so that the busy ones stay together. */
static void vacate(struct mixture *mixture, int lane) {
    struct lanes *lanes = &mixture->lanes;
    struct walk *walk = mixture->walks[lane];
    int last = --mixture->busy;
    mixture->walks[lane] = mixture->walks[last];
    mixture->walks[last] = walk;
    lane_set_random(&lanes->random, lane, lane_random(&lanes->random, last));
    lanes->a[lane] = lanes->a[last];
    lanes->b[lane] = lanes->b[last];
    lanes->own[lane] = lanes->own[last];
    for (int word = 0; word < COUNTER_WORDS; word++)
        lanes->counters[word][lane] = lanes->counters[word][last];
    lanes->budget[lane] = lanes->budget[last];
    lanes->budget[last] = 0;
}

static pw_status attend(struct mixture *mixture, int lane) {
    struct walk *walk = mixture->walks[lane];
    struct key key = {mixture->lanes.a[lane], mixture->lanes.b[lane]};
    catch_up(mixture, lane);
    if ((int32_t)mixture->lanes.budget[lane] > 0)
        key = take_leftover_move(mixture, lane, key);
    sample_rows(mixture, walk);
    if (walk->outcome.sampled < mixture->task->row_count) {
        resume_lane(mixture, lane, key);
        return PW_OK;
    }
    vacate(mixture, lane);
    return pw_queue_report(mixture->task->queue, walk->attempt, &walk->outcome);
}

/* A random key is a uniform start. Walkers on nodes are uniform in equilibrium too; on sites their
 * density is then proportional to sigma. */
static struct key start_key(const struct mixture *mixture, const struct seeds *seeds) {
    const pw_model *model = &mixture->task->plan->model;
    struct key key = {seeds->medium[0], seeds->medium[1]};
    if (model->start == PW_UNIFORM || model->percolation == PW_BOND)
        return key;
    double p = pw_model_p(model);
    bool sigma1 = random_fraction(seeds->start) < p / (p + (1 - p) * model->r);
    return pw_lattice_key_given(&mixture->lattice, key, sigma1);
}

static void fill_lanes(struct mixture *mixture) {
    struct seeds seeds;
    while (mixture->busy < WIDTH &&
           pw_queue_next(mixture->task->queue, &mixture->walks[mixture->busy]->attempt, &seeds)) {
        int lane = mixture->busy++;
        struct walk *walk = mixture->walks[lane];
        walk->clock = walk->moves = 0;
        memset(walk->x, 0, sizeof walk->x);
        walk->outcome.inactive = false;
        walk->outcome.percolating = walk->outcome.sampled = 0;
        lane_set_random(&mixture->lanes.random, lane, seeds.moves);
        resume_lane(mixture, lane, start_key(mixture, &seeds));
    }
}

ALWAYS_INLINE uint64_t walk_busy_lanes(struct mixture *mixture, const int directions) {
    return mixture->busy > LANES ? walk_round(mixture, VECTORS, directions)
                                 : walk_round(mixture, 1, directions);
}

/* Returns a bit for each lane that has halted. The loop is compiled once for each lattice. */
static uint64_t take_round(struct mixture *mixture) {
    uint64_t busy = (UINT64_C(1) << mixture->busy) - 1;
    switch (mixture->lattice.directions) {
    case 2:
        return busy & ~walk_busy_lanes(mixture, 2);
    case 4:
        return busy & ~walk_busy_lanes(mixture, 4);
    case 6:
        return busy & ~walk_busy_lanes(mixture, 6);
    case 8:
        return busy & ~walk_busy_lanes(mixture, 8);
    case 10:
        return busy & ~walk_busy_lanes(mixture, 10);
    default:
        return busy & ~walk_busy_lanes(mixture, 12);
    }
}

static pw_status mixture_run(struct kernel *kernel, uint64_t effort) {
    struct mixture *mixture = (struct mixture *)kernel;
    const struct queue *queue = mixture->task->queue;
    const uint64_t unfinished = queue->unfinished;
    pw_status status = PW_OK;
    uint64_t spent = 0;
    do {
        fill_lanes(mixture);
        uint64_t halted = take_round(mixture);
        spent += (uint64_t)mixture->lattice.directions * STEPS * VECTORS * 5;
        /* From the top down, because vacating a lane moves a higher one. */
        for (int lane; halted && status == PW_OK; halted ^= UINT64_C(1) << lane) {
            lane = 63 - __builtin_clzll(halted);
            status = attend(mixture, lane);
            spent += EVENT_EFFORT;
        }
        kernel->free_lanes = WIDTH - mixture->busy;
    } while (status == PW_OK && spent < effort &&
             !kernel_is_starved(queue, unfinished, kernel->free_lanes));
    return status;
}

static void list_choices(struct choices *choices, const struct lattice *lattice) {
    for (int direction = 0; direction < lattice->directions; direction++) {
        int choice = lattice->directions - direction;
        choices->a[choice] = lattice->step[direction].a;
        choices->b[choice] = lattice->step[direction].b;
        for (int counter = 0; counter <= lattice->dimension; counter++) {
            int added = counter ? lattice->delta[direction][counter - 1] : 1;
            choices->counters[counter / 2][choice] += (uint32_t)added
                                                      << (counter % 2 * COUNTER_BITS);
        }
    }
}

static void mixture_destroy(struct kernel *kernel) {
    free(kernel);
}

static struct kernel *mixture_new(const struct task *task) {
    struct mixture *mixture = aligned_alloc(_Alignof(struct mixture), sizeof *mixture);
    if (!mixture)
        return NULL;
    memset(mixture, 0, offsetof(struct mixture, storage));
    mixture->kernel = (struct kernel){mixture_run, mixture_destroy, WIDTH, sizeof *mixture};
    mixture->task = task;
    pw_lattice_init(&mixture->lattice, &task->plan->model);
    pw_rates_init(&mixture->rates, &mixture->lattice, &task->plan->model, SHARE_BITS);
    list_choices(&mixture->choices, &mixture->lattice);
    for (int row = 0; row < task->row_count; row++)
        mixture->deadlines[row] = pw_deadline(task->times[row], mixture->rates.ticks_per_time);
    for (int lane = 0; lane < WIDTH; lane++)
        mixture->walks[lane] = &mixture->storage[lane];
    return &mixture->kernel;
}

#endif
