/* `percwalk run --shard I/N`: one of N equal shares of a job, as a part for `percwalk merge`. */
#ifndef PERCWALK_CLI_SHARD_H
#define PERCWALK_CLI_SHARD_H

#include "cli/cli.h"
#include "engine/base/ranges.h"

#define SHARD_MAX 1000000

// clang-format off
#define SHARD_OPTIONS                                                                              \
    {"shard", "I/N", NULL, "run only share I of N, counted from 1, and print a part for `percwalk merge`"}, \
    {"part", "FILE", NULL, "with --shard: save the part to FILE as it grows, and carry on from there if run again"}
// clang-format on

/* The command `run`, when it has --shard or --part. */
int cli_shard(const struct cli_arguments *arguments);

/* Whether a plan's units are known before it runs, so that they can be shared out. */
bool shard_check_plan(const pw_plan *plan, struct problem *problem);

/* The units of a shard of such a plan. */
struct range shard_units(const pw_plan *plan, uint64_t shard, uint64_t shards);

/* Whether `units` are those of that shard, or a beginning of them. */
bool shard_holds(const pw_plan *plan, uint64_t shard, uint64_t shards, struct range units);

#endif
