/* What is left of a job that ran without a daemon, and the writing of it. Main thread only. */
#ifndef PERCWALK_CLI_OUTCOME_H
#define PERCWALK_CLI_OUTCOME_H

#include "base/random.h"
#include "cli/work.h"
#include "report/report.h"
#include "report/rows.h"

enum outcome_table { OUTCOME_SERIES, OUTCOME_TIMES, OUTCOME_SIZES, OUTCOME_TABLE_COUNT };

struct outcome {
    struct report_job job; /* points into the members below, so an outcome must not be moved */
    bool succeeded;
    json_t *document, *source;
    json_t *rows[OUTCOME_TABLE_COUNT];

    char id[RANDOM_ID_SIZE];
    char medium_name[NAME_MAX + 1];
    char *spec, *result;
    struct problem failure;
};

/* The job has failed if there is a `failure`, succeeded if its ledger is done, and otherwise been
 * cancelled. `ledger` is NULL for a job that never started. Release the outcome with outcome_free,
 * also after a failure. */
bool outcome_take(struct outcome *outcome, struct work *work, pw_job *ledger,
                  const struct problem *failure, struct problem *problem);
void outcome_free(struct outcome *outcome);

/* Prints a document on standard output. NULL is reported as no memory. */
bool outcome_print(const json_t *document, struct problem *problem);

/* Ends standard output and shows the document's summary on standard error, if a person is there to
 * see it. Returns whether one was. */
bool outcome_summarise(const struct cli_arguments *arguments, const json_t *document);

/* Whether the file that `flag` names, if any, could be written: worth knowing before a long job.
 * The second checks those of WORK_OUTPUT_OPTIONS. */
bool outcome_check_file(const struct cli_arguments *arguments, const char *flag,
                        struct problem *problem);
bool outcome_check_files(const struct cli_arguments *arguments, struct problem *problem);

/* Writes rows to the file that the table's flag names, if any: CSV if its name ends in .csv, else
 * JSON. `sources` is as for csv_write. */
bool outcome_save(const struct cli_arguments *arguments, const struct rows_table *table,
                  const json_t *rows, const json_t *sources, struct problem *problem);

/* One of the tables of a job with this spec. */
const struct rows_table *outcome_table(const struct spec *spec, enum outcome_table kind);

/* Takes a job's outcome, prints it, writes its files and shows its summary. Returns an enum
 * cli_exit. */
int outcome_finish_job(struct work *work, const struct cli_arguments *arguments, pw_job *ledger,
                       const struct problem *failure);

#endif
