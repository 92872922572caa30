/* --checkpoint: what a run has added up so far, kept in a file so that the same command carries on.
 *
 * For each job it holds what the daemon's store does: the spec, the ledger's bytes, and the series.
 * Every call but saved_run_open takes NULL for a run without one. For the main thread only.
 */
#ifndef PERCWALK_CLI_SAVED_RUN_H
#define PERCWALK_CLI_SAVED_RUN_H

#include "cli/work.h"

struct saved_run;

/* Takes up the file that --checkpoint names, if any, for a job or for a study's jobs. `study_echo`
 * is NULL for a job. Seeds that were drawn give way to the file's, there and in the specs. A file
 * of other work is refused, and left as it is. */
bool saved_run_open(struct saved_run **opened, const struct cli_arguments *arguments,
                    struct spec *specs, size_t count, json_t *study_echo, struct problem *problem);

/* Saves what is unsaved, and lets go of the file. */
void saved_run_close(struct saved_run *run);

/* The ledger of the job at `index`: as it was saved, with the series and the CPU time in `work`;
 * or else a new one. */
pw_status saved_run_begin_job(const struct saved_run *run, size_t index, struct work *work,
                              pw_job **ledger);

/* Whether it is time to call the next two. */
bool saved_run_due(const struct saved_run *run);

/* Copies a job's state, after work_take_series. It is quick, and no thread may touch the ledger. */
void saved_run_note(struct saved_run *run, size_t index, const struct work *work,
                    const pw_job *ledger);

/* Writes what has been noted. A failure is reported but stops nothing: the work is still worth
 * finishing, and the next save may succeed. */
void saved_run_save(struct saved_run *run);

#endif
