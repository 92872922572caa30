/* A job's ledger as a source of work for the pool; see pool.h. */
#include "pool/pool.h"

static bool ledger_next(void *ledger, uint64_t most, pw_chunk *chunk) {
    return pw_job_next(ledger, most, chunk);
}

static uint64_t ledger_available(void *ledger) {
    return pw_job_available(ledger);
}

static pw_status ledger_take_back(void *ledger, pw_chunk chunk) {
    return pw_job_return(ledger, chunk);
}

static pw_status ledger_accept(void *ledger, pw_part *part) {
    return pw_job_accept(ledger, part);
}

static uint32_t ledger_stage(void *ledger) {
    return pw_job_progress(ledger).stage;
}

static bool ledger_done(void *ledger) {
    return pw_job_done(ledger);
}

static bool trials_done(void *ledger) {
    return ledger_stage(ledger) == 0;
}

const struct pool_source pool_ledger_source = {ledger_next,   ledger_available, ledger_take_back,
                                               ledger_accept, ledger_stage,     ledger_done};
const struct pool_source pool_trial_source = {ledger_next,   ledger_available, ledger_take_back,
                                              ledger_accept, ledger_stage,     trials_done};
