/* `percwalk token add|list|remove`: works on the data folder, with or without a daemon on it. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "access/token.h"
#include "base/clock.h"
#include "cli/cli.h"
#include "store/tokens.h"

static bool add(const struct cli_arguments *arguments, struct store *store,
                struct problem *problem) {
    static const char *const ROLES[] = {"viewer", "user", "admin", NULL};
    const char *name = arguments->operands[1];
    struct token token;
    int role = 0;
    if (!cli_choice(arguments, "role", ROLES, &role, problem) || !token_draw(&token, problem) ||
        !token_register(store, &token, name, role_from_name(ROLES[role]), problem))
        return false;
    if (puts(token.text) >= 0 && fflush(stdout) == 0)
        return true;
    /* It can never be shown again, so it would only keep the name taken. */
    return store_tokens_remove(store, name, problem) &&
           problem_set(problem, 500, NULL, "cannot print the token, so none was added");
}

static void print_token(void *context, const struct store_token *token) {
    (void)context;
    printf("%s\t%s\t%s\n", token->name, token->role, clock_format(token->created_at).text);
}

static bool list(const struct cli_arguments *arguments, struct store *store,
                 struct problem *problem) {
    (void)arguments;
    return store_tokens_list(store, print_token, NULL, problem);
}

static bool remove_token(const struct cli_arguments *arguments, struct store *store,
                         struct problem *problem) {
    bool others;
    if (!store_tokens_remove(store, arguments->operands[1], problem) ||
        !store_tokens_exist(store, &others, problem))
        return false;
    if (!others)
        fputs("percwalk: that was the last token: a daemon on loopback is now open to this "
              "machine, and to any proxy in front of it\n",
              stderr);
    return true;
}

static const struct action {
    const char *name;
    int operands;
    enum store_role existing, missing; /* how to open a data folder that is so */
    bool (*run)(const struct cli_arguments *, struct store *, struct problem *);
} ACTIONS[] = {
    {"add", 2, STORE_GUEST, STORE_GUEST, add},
    {"list", 1, STORE_READER, STORE_READER, list},
    {"remove", 2, STORE_GUEST, STORE_READER, remove_token},
};

static const struct action *find_action(const struct cli_arguments *arguments) {
    for (size_t i = 0; i < sizeof ACTIONS / sizeof *ACTIONS; i++)
        if (!strcmp(ACTIONS[i].name, arguments->operands[0]) &&
            ACTIONS[i].operands == arguments->operand_count)
            return &ACTIONS[i];
    return NULL;
}

static int run(const struct cli_arguments *arguments) {
    struct problem problem;
    const struct action *action = find_action(arguments);
    if (!action) {
        problem_set(&problem, 400, NULL,
                    "say `token add NAME`, `token list` or `token remove NAME`");
        return cli_fail(&problem);
    }
    const char *folder = cli_text(arguments, "data");
    bool existed = access(folder, F_OK) == 0;
    struct store *store =
        store_open(folder, existed ? action->existing : action->missing, &problem);
    if (!store)
        return cli_fail(&problem);
    if (!existed) /* a daemon with another folder would stay open, unknown to its operator */
        fputs("percwalk: the data folder is new; if a daemon runs already, give its --data\n",
              stderr);
    bool done = action->run(arguments, store, &problem);
    store_close(store);
    return done ? CLI_DONE : cli_fail(&problem);
}

const struct cli_command cli_token_command = {
    .name = "token",
    .operands = "add NAME | list | remove NAME",
    .summary = "add, list or revoke access tokens",
    .details =
        "`add` prints the token, once: only its hash is kept. NAME is the owner of the jobs\n"
        "that it submits. A running daemon sees each change at once.\n",
    .options =
        (const struct cli_option[]){
            {"role", "ROLE", "user",
             "viewer (may read), user (may also submit, and change their own) or admin (may "
             "change anyone's)"},
            {"data", "DIR", STORE_DEFAULT_FOLDER, "the daemon's data folder"},
            {0},
        },
    .least_operands = 1,
    .most_operands = 2,
    .run = run,
};
