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

/* No stripe is empty, so the step cannot end before the last is written. */
static void offer(struct agenda *agenda, struct step step) {
    uint64_t owned = atomic_load_explicit(&agenda->owned, memory_order_relaxed);
    uint32_t stripes = 64 - (uint32_t)__builtin_clzll(owned | 1);
    stripes = stripes < step.count ? stripes : step.count;
    agenda->open = step;
    atomic_store_explicit(&agenda->unfinished, step.count, memory_order_relaxed);
    atomic_store_explicit(&agenda->stripe_count, stripes, memory_order_relaxed);
    for (uint64_t stripe = 0; stripe < stripes; stripe++) {
        uint64_t first = stripe * step.count / stripes, end = (stripe + 1) * step.count / stripes;
        atomic_store_explicit(&agenda->stripes[stripe].left, end << 32 | first,
                              memory_order_release);
    }
}

void pw_agenda_start(struct agenda *agenda, step_function *run, void *context) {
    agenda->depth = 0;
    atomic_store_explicit(&agenda->status, PW_OK, memory_order_relaxed);
    atomic_store_explicit(&agenda->busy, true, memory_order_relaxed);
    offer(agenda, (struct step){.run = run, .context = context, .count = 1});
}

static bool claim_from(struct stripe *stripe, bool own, uint32_t *place) {
    uint64_t seen = atomic_load_explicit(&stripe->left, memory_order_relaxed);
    while ((uint32_t)seen < seen >> 32) {
        uint64_t rest = own ? seen + 1 : seen - (UINT64_C(1) << 32);
        *place = (uint32_t)(own ? seen : rest >> 32);
        if (atomic_compare_exchange_weak(&stripe->left, &seen, rest))
            return true;
    }
    return false;
}

/* From the front of the thread's own stripe, or else from the back of another. */
static bool claim(struct agenda *agenda, uint32_t own, uint32_t *place) {
    uint32_t count = atomic_load_explicit(&agenda->stripe_count, memory_order_relaxed);
    for (uint32_t turn = 0; turn < count; turn++) {
        uint32_t stripe = (own + turn) % count;
        if (claim_from(&agenda->stripes[stripe], stripe == own, place))
            return true;
    }
    return false;
}

static void run_item(const struct step *step, uint32_t place) {
    place += step->first;
    step->run(step->context, step->order ? step->order[place] : place);
}

static void run_alone(struct agenda *agenda, struct step step) {
    size_t low = agenda->depth;
    run_item(&step, 0);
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

/* Runs a claimed item, and then others of its step. Returns what has been spent after that. */
static uint64_t take_part(struct agenda *agenda, uint32_t own, uint32_t place, uint64_t spent,
                          uint64_t effort) {
    const struct step step = agenda->open;
    uint32_t done = 0;
    do {
        if (step.count == 1)
            run_alone(agenda, step);
        else
            run_item(&step, place);
        done++;
        spent += step.cost + ITEM_COST;
    } while (spent < effort && claim(agenda, own, &place));
    return atomic_fetch_sub(&agenda->unfinished, done) == done ? advance(agenda, spent, effort)
                                                               : spent;
}

static enum agenda_state work_from(struct agenda *agenda, uint32_t own, uint64_t effort) {
    uint64_t spent = 0, waited = 0;
    do {
        uint32_t place;
        if (claim(agenda, own, &place)) {
            spent = take_part(agenda, own, place, spent, effort);
            waited = 0;
            continue;
        }
        if (!agenda_is_busy(agenda))
            return AGENDA_ENDED;
        waited += POLL_COST;
        spent += POLL_COST;
        if (waited >= LONGEST_WAIT || waited >= effort)
            return AGENDA_TAKEN;
        relax();
    } while (spent < effort);
    return agenda_is_busy(agenda) ? AGENDA_MORE : AGENDA_ENDED;
}

/* A thread owns the lowest stripe that is free, which is most often the one that it had last. */
enum agenda_state pw_agenda_work(struct agenda *agenda, uint64_t effort) {
    uint64_t owned = atomic_load(&agenda->owned), bit;
    do
        bit = ~owned & (owned + 1);
    while (!atomic_compare_exchange_weak(&agenda->owned, &owned, owned | bit));
    enum agenda_state state =
        work_from(agenda, bit ? (uint32_t)__builtin_ctzll(bit) : AGENDA_STRIPES, effort);
    atomic_fetch_and(&agenda->owned, ~bit);
    return state;
}
