/* Whoever finishes a step's last item has the agenda to itself, until it offers another step. */
#include "solve/multigrid/agenda.h"

enum {
    ITEM_COST = 20, /* nanoseconds, on top of the item's own */
    POLL_COST = 20,
    /* Most waits are for the end of one item, far less time than a sleep would take. */
    LONGEST_WAIT = 500000
};

static void relax(void) {
#ifdef __x86_64__
    __builtin_ia32_pause();
#endif
}

static void offer(struct agenda *agenda, struct step step) {
    agenda->open = step;
    atomic_store_explicit(&agenda->unfinished, step.count, memory_order_relaxed);
    atomic_store_explicit(&agenda->offer, (uint64_t)step.count << 32, memory_order_release);
}

void pw_agenda_start(struct agenda *agenda, step_function *run, void *context) {
    agenda->depth = 0;
    atomic_store_explicit(&agenda->status, PW_OK, memory_order_relaxed);
    atomic_store_explicit(&agenda->busy, true, memory_order_relaxed);
    offer(agenda, (struct step){.run = run, .context = context, .count = 1});
}

static bool claim(struct agenda *agenda, uint32_t *item) {
    uint64_t seen = atomic_load_explicit(&agenda->offer, memory_order_relaxed);
    while ((uint32_t)seen < seen >> 32)
        if (atomic_compare_exchange_weak(&agenda->offer, &seen, seen + 1)) {
            *item = (uint32_t)seen;
            return true;
        }
    return false;
}

static void run_alone(struct agenda *agenda, struct step step) {
    size_t low = agenda->depth;
    step.run(step.context, step.first);
    for (size_t high = agenda->depth; low + 1 < high; low++, high--) {
        struct step added = agenda->steps[low];
        agenda->steps[low] = agenda->steps[high - 1];
        agenda->steps[high - 1] = added;
    }
}

/* Steps of one item are not offered while effort remains, so their data stay in one cache. */
static uint64_t advance(struct agenda *agenda, uint64_t spent, uint64_t effort) {
    while (agenda->depth > 0 && agenda_status(agenda) == PW_OK) {
        struct step step = agenda->steps[--agenda->depth];
        if (step.count > 1 || spent >= effort) {
            offer(agenda, step);
            return spent;
        }
        run_alone(agenda, step);
        spent += step.cost + ITEM_COST;
    }
    atomic_store_explicit(&agenda->busy, false, memory_order_release);
    return spent;
}

enum agenda_state pw_agenda_work(struct agenda *agenda, uint64_t effort) {
    uint64_t spent = 0, waited = 0;
    do {
        uint32_t item;
        if (!claim(agenda, &item)) {
            if (!agenda_is_busy(agenda))
                return AGENDA_ENDED;
            waited += POLL_COST;
            spent += POLL_COST;
            if (waited >= LONGEST_WAIT || waited >= effort)
                return AGENDA_TAKEN;
            relax();
            continue;
        }
        struct step step = agenda->open;
        if (step.count == 1)
            run_alone(agenda, step);
        else
            step.run(step.context, step.first + item);
        waited = 0;
        spent += step.cost + ITEM_COST;
        if (atomic_fetch_sub(&agenda->unfinished, 1) == 1)
            spent = advance(agenda, spent, effort);
    } while (spent < effort);
    return agenda_is_busy(agenda) ? AGENDA_MORE : AGENDA_ENDED;
}
