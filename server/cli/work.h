/* What the commands that work without a daemon share: reading the request and its image, and
 * stopping on a signal. For the main thread only.
 */
#ifndef PERCWALK_CLI_WORK_H
#define PERCWALK_CLI_WORK_H

#include <jansson.h>
#include <limits.h>
#include <percwalk.h>

#include "cli/cli.h"
#include "pool/batch.h"
#include "spec/spec.h"

/* Rows for the option table of a command that calls work_open, and of one that calls
 * outcome_finish_job. */
// clang-format off
#define WORK_IMAGE_OPTIONS                                                                         \
    {"image", "FILE", NULL, "the image of an image job: TIFF, HDF5, .npy and many more, or a folder of slices"}, \
    WORK_READING_OPTIONS
#define WORK_READING_OPTIONS                                                                       \
    {"dataset", "NAME", NULL, "which image, if the file holds several"},                           \
    {"shape", "Z,Y,X", NULL, "the shape of a raw image, slowest axis first"},                      \
    {"type", "TYPE", NULL, "the voxel type of a raw image, such as uint8 or uint16"}
#define WORK_OUTPUT_OPTIONS                                                                        \
    {"series", "FILE", NULL, "also write the convergence series: CSV if FILE ends in .csv, else JSON"}, \
    {"times", "FILE", NULL, "also write a walk's rows for shorter times, likewise"},               \
    {"sizes", "FILE", NULL, "also write a solved lattice's row for each size, likewise"}
// clang-format on

/* One job, ready to run. */
struct work {
    struct spec spec;
    pw_plan plan;
    struct loaded_image loaded; /* of an image job */
    bool seed_drawn;            /* the spec gave no seed, so no other run will have the same plan */
    char medium_name[NAME_MAX + 1]; /* the last part of its image's path, or "" */
    int64_t created_ms;
    double cpu_seconds; /* for the document; NaN until someone sets it */
    pw_status status;   /* with which computing it ended */
    json_t *series;     /* the rows taken from its ledger so far, or NULL for none */
    bool series_lost;   /* for want of memory */
};

/* Reads a job's spec from `path` ("-" is standard input) or from text, and the image that the
 * flags name. `flags` may be SPEC_STORED. On success, release it with work_close. */
bool work_open(struct work *work, const struct cli_arguments *arguments, const char *path,
               unsigned flags, struct problem *problem);
bool work_open_text(struct work *work, const struct cli_arguments *arguments, const char *text,
                    size_t size, unsigned flags, struct problem *problem);
void work_close(struct work *work);

/* The image that the flags name. */
struct image_source work_source(const struct cli_arguments *arguments);

/* The steps of work_open, for jobs that share an image: how to parse their specs; the summary of
 * the image, which stays zeroed if there is none; and each job's loading. */
unsigned work_spec_flags(const struct cli_arguments *arguments);
bool work_summarise(const struct cli_arguments *arguments, const struct spec *spec,
                    struct image_summary *summary, struct problem *problem);
bool work_load(struct work *work, const struct cli_arguments *arguments, const struct spec *spec,
               struct problem *problem);

/* The work of a job that is not loaded, which is enough for its document. */
struct work work_unloaded(const struct cli_arguments *arguments, const struct spec *spec);

/* Gives an image job's spec the summarised image as its medium, with what else that fills in, if
 * its phases suit it. */
bool work_adopt(struct spec *spec, const struct image_summary *summary, struct problem *problem);

/* Reads the flags --threads, --cpu and --memory. From then on SIGINT, SIGTERM and, unless it is
 * ignored, SIGHUP only set the flag `options->stop`. Another of the first two, a second or more
 * later, ends the process. */
bool work_begin(const struct cli_arguments *arguments, struct batch_options *options,
                struct problem *problem);

/* Refuses a solve that cannot fit in the memory of `options`. `summary` is for an image. */
bool work_check_memory(const struct spec *spec, const struct image_summary *summary,
                       const struct batch_options *options, struct problem *problem);

/* Moves the ledger's new rows to work->series. False if any row has been lost. */
bool work_take_series(struct work *work, pw_job *ledger);

#endif
