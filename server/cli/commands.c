/* The table of commands, and the way from argv to one of them. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/choice.h"
#include "cli/cli.h"
#include "cli/help.h"
#include "formats/child/child.h"

/* In the order of --help. */
static const struct cli_command *const commands[] = {
    &cli_serve_command, &cli_run_command,    &cli_measure_command, &cli_merge_command,
    &cli_token_command, &cli_backup_command, &cli_task_command,    NULL,
};

static const struct cli_command *find_command(const char *name, struct problem *problem) {
    const char *names[sizeof commands / sizeof(const struct cli_command *)] = {NULL};
    for (int i = 0; commands[i]; i++) {
        if (strcmp(name, commands[i]->name) == 0)
            return commands[i];
        names[i] = commands[i]->name;
    }
    const char *nearest = name[0] == '-' ? NULL : choice_nearest(name, names);
    if (nearest)
        problem_set(problem, 400, NULL, "unknown command \"%.60s\"; did you mean \"%s\"?", name,
                    nearest);
    else
        problem_set(problem, 400, NULL, "unknown command \"%.60s\"; start with %s", name,
                    choice_list(names, "").text);
    return NULL;
}

static bool asks_for_help(const char *word) {
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static bool asks_for_version(const char *word) {
    return strcmp(word, "--version") == 0;
}

static int run_command(const struct cli_command *command, int count, char **words) {
    for (int i = 0; i < count && strcmp(words[i], "--") != 0; i++) {
        if (asks_for_help(words[i]))
            return help_print_command(command);
        if (asks_for_version(words[i]))
            return help_print_version();
    }
    struct cli_arguments arguments;
    struct problem problem;
    int status = cli_parse(command, count, words, &arguments, &problem) ? command->run(&arguments)
                                                                        : cli_fail(&problem);
    cli_arguments_free(&arguments);
    return status;
}

static int dispatch(int argc, char **argv) {
    if (argc < 2) {
        help_print_overview(stderr, commands);
        return CLI_BAD_USAGE;
    }
    if (asks_for_version(argv[1]))
        return help_print_version();
    bool help = asks_for_help(argv[1]) || strcmp(argv[1], "help") == 0;
    if (help && argc == 2) {
        help_print_overview(stdout, commands);
        return CLI_DONE;
    }

    struct problem problem;
    const struct cli_command *command = find_command(argv[help ? 2 : 1], &problem);
    if (!command)
        return cli_fail(&problem);
    return help ? help_print_command(command) : run_command(command, argc - 2, argv + 2);
}

int cli_main(int argc, char **argv) {
    if (argc == 2 && strcmp(argv[1], CHILD_ARGUMENT) == 0)
        return child_main();
    child_set_up("/proc/self/exe");
    int status = dispatch(argc, argv);

    /* Output that did not reach its file is a failure, however well the work went. */
    errno = 0;
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == CLI_DONE) {
        struct problem problem;
        problem_from_errno(&problem, errno ? errno : EIO, "cannot write to standard output");
        return cli_fail(&problem);
    }
    return status;
}
