/* percwalk: a job server for the Walker Diffusion Method. cli/commands.c lists what it can do. */
#include "cli/cli.h"

int main(int argc, char **argv) {
    return cli_main(argc, argv);
}
