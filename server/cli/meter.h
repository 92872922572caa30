/* Progress on standard error. A terminal gets a bar with the estimate so far and the time left,
 * then the headline and any warnings; a log file gets a plain line now and then. Main thread only.
 */
#ifndef PERCWALK_CLI_METER_H
#define PERCWALK_CLI_METER_H

#include <percwalk.h>

#include "cost/pace.h"

struct meter {
    bool quiet, terminal;
    char label[32];
    double started, shown; /* on clock_seconds */
    struct pace pace;
};

/* `label`, which may be "", starts each line. */
struct meter meter_start(bool quiet, const char *label);

/* A batch_tick, with the meter as its context. */
void meter_tick(void *context, pw_job *ledger);

/* Either of these ends it: with a last line, or with none. */
void meter_finish(const struct meter *meter, const pw_job *ledger);
void meter_erase(const struct meter *meter);

#endif
