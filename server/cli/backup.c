/* `percwalk backup`: copies a data folder, whether or not a daemon is serving it. */
#include <signal.h>
#include <stdio.h>

#include "cli/cli.h"
#include "store/store.h"

static int back_up(const struct cli_arguments *arguments) {
    const char *target = arguments->operands[0];
    struct problem problem;
    signal(SIGXFSZ, SIG_IGN); /* so that a size limit is a failed write, and is cleaned up after */
    struct store *store = store_open(cli_text(arguments, "data"), STORE_READER, &problem);
    bool copied = store && store_backup(store, target, &problem);
    store_close(store);
    if (!copied)
        return cli_fail(&problem);
    fprintf(stderr, "percwalk: copied and checked; to restore, serve the copy with --data\n");
    return CLI_DONE;
}

const struct cli_command cli_backup_command = {
    .name = "backup",
    .operands = "TARGET",
    .summary = "copy the data folder, even while the server runs",
    .details = "TARGET is a new or empty folder. It gets the jobs, tokens, images and fields as\n"
               "they were at one instant, and is a data folder itself: `percwalk serve --data\n"
               "TARGET` carries on from it.",
    .options =
        (const struct cli_option[]){
            {"data", "DIR", STORE_DEFAULT_FOLDER, "the daemon's data folder"},
            {0},
        },
    .least_operands = 1,
    .most_operands = 1,
    .run = back_up,
};
