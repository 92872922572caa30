/* The counts at which a job takes its decisions. They follow from the plan alone. */
#ifndef ENGINE_SCHEDULE_H
#define ENGINE_SCHEDULE_H

#include "percwalk.h"

/* The most units that a stage can take. */
uint64_t pw_stage_limit(const pw_plan *plan, uint32_t stage);

/* Whether a decision is due once this many units of a stage have been added up. */
bool pw_decision_due(const pw_plan *plan, uint32_t stage, uint64_t done);

/* The relative error to expect from a single unit, before any has been made. */
double pw_typical_spread(const pw_plan *plan);

static inline uint64_t lesser(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

static inline uint64_t greater(uint64_t a, uint64_t b) {
    return a > b ? a : b;
}

#endif
