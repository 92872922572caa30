/* The steps that a solve has yet to take, for any number of threads that come and go.
 *
 * A step is a number of items that may run side by side, and it starts when the step before it has
 * ended. A step of one item may add steps, which then come next, in the order added. So recursive
 * algorithms can be set aside between any two items, and no thread owns any state. A lone thread
 * takes a step's items in order. Several each start on their own stripe of them, so that from step
 * to step a thread finds the same data in its cache.
 */
#ifndef ENGINE_AGENDA_H
#define ENGINE_AGENDA_H

#include <stdatomic.h>

#include "percwalk.h"

typedef void step_function(void *context, uint32_t item);

struct step {
    step_function *run;
    void *context;
    uint32_t first, count; /* the items, or if there is an order, their places in it */
    const uint32_t *order;
    uint64_t cost; /* of one, in nanoseconds, roughly */
};

enum { AGENDA_CAPACITY = 1024, AGENDA_STRIPES = 64, AGENDA_APART = 128 };

/* The items of a stripe that nobody has taken: their end, above their first. */
struct stripe {
    _Atomic uint64_t left;
    char apart[AGENDA_APART - sizeof(uint64_t)]; /* from the next, in the cache */
};

/* Starts zeroed. */
struct agenda {
    struct stripe stripes[AGENDA_STRIPES];
    _Atomic uint64_t owned; /* a bit for each stripe whose thread is at work */
    _Atomic uint32_t stripe_count;
    atomic_bool busy;
    _Atomic int status;
    char apart[AGENDA_APART]; /* keeps what waiting threads poll from what follows */

    _Atomic uint32_t unfinished; /* of the open step's items */
    struct step open;
    size_t depth;
    struct step steps[AGENDA_CAPACITY]; /* the next is last */
};

enum agenda_state {
    AGENDA_MORE,
    AGENDA_TAKEN, /* other threads hold every item that can run now */
    AGENDA_ENDED  /* no steps are left, or one has failed */
};

/* Gives an agenda a first step. No thread may be running one of its items. */
void pw_agenda_start(struct agenda *agenda, step_function *run, void *context);

/* Runs items until they have cost `effort`, and at least one if it can. */
enum agenda_state pw_agenda_work(struct agenda *agenda, uint64_t effort);

/* Adds a step, given the cost of all its items. */
static inline void agenda_add_step(struct agenda *agenda, struct step step) {
    if (step.count > 1)
        step.cost /= step.count;
    if (step.count > 0)
        agenda->steps[agenda->depth++] = step;
}

/* Adds a step of items from 0, which cost `cost` in all. */
static inline void agenda_add_items(struct agenda *agenda, step_function *run, void *context,
                                    uint32_t count, uint64_t cost) {
    agenda_add_step(agenda, (struct step){run, context, 0, count, NULL, cost});
}

/* Adds a short step of one item. */
static inline void agenda_add(struct agenda *agenda, step_function *run, void *context) {
    agenda_add_items(agenda, run, context, 1, 0);
}

/* Ends the agenda after the present step. */
static inline void agenda_fail(struct agenda *agenda, pw_status status) {
    atomic_store(&agenda->status, (int)status);
}

/* False once it has ended, and no thread will touch its steps again. */
static inline bool agenda_is_busy(const struct agenda *agenda) {
    return atomic_load_explicit(&agenda->busy, memory_order_acquire);
}

static inline pw_status agenda_status(const struct agenda *agenda) {
    return (pw_status)atomic_load_explicit(&agenda->status, memory_order_relaxed);
}

#endif
