/* The text of --help and --version, laid out for a terminal of 80 columns. */
#include "cli/help.h"

#include <string.h>

enum { WIDTH = 80, INDENT = 26 };

static const char footer[] =
    "Each --some-flag can also be set by the variable PERCWALK_SOME_FLAG.\n"
    "Exit status: 0 done, 1 failed, 2 bad usage or spec.\n";

void help_print_overview(FILE *out, const struct cli_command *const *commands) {
    fputs("Usage: percwalk COMMAND [flags]\n\n"
          "Conductivities and percolation exponents, by the Walker Diffusion Method.\n\n"
          "Commands:\n",
          out);
    for (; *commands; commands++)
        fprintf(out, "  %-8s %s\n", (*commands)->name, (*commands)->summary);
    fputs("\nTry:\n"
          "  echo '{\"dimension\": 2, \"walk_time\": 1e4, \"clusters\": 1e4}' | percwalk run -\n\n"
          "percwalk COMMAND --help lists its flags; percwalk --version gives the version.\n",
          out);
    fputs(footer, out);
}

/* Prints words from `column` on, wrapping to INDENT. Returns the column that it ends in. */
static int print_wrapped(const char *text, int column) {
    while (*(text += strspn(text, " "))) {
        int length = (int)strcspn(text, " ");
        if (column >= INDENT && column + 1 + length > WIDTH)
            column = printf("\n") - 1;
        column += printf("%*s%.*s", column < INDENT ? INDENT - column : 1, "", length, text);
        text += length;
    }
    return column;
}

static void print_option(const struct cli_option *option) {
    int column = printf("  --%s%s%s", option->name, option->value ? " " : "",
                        option->value ? option->value : "");
    if (column > INDENT - 2)
        column = printf("\n") - 1;
    column = print_wrapped(option->help, column);
    if (option->fallback) {
        char fallback[256];
        (void)snprintf(fallback, sizeof fallback, "(default: %s)", option->fallback);
        print_wrapped(fallback, column);
    }
    putchar('\n');
}

int help_print_command(const struct cli_command *command) {
    printf("Usage: percwalk %s%s%s [flags]\n\n", command->name, command->operands ? " " : "",
           command->operands ? command->operands : "");
    const char *about = command->details ? command->details : command->summary;
    printf("%s%s\nFlags:\n", about, about[strlen(about) - 1] == '\n' ? "" : "\n");
    for (const struct cli_option *option = command->options; option && option->name; option++)
        print_option(option);
    print_option(&(struct cli_option){.name = "help", .help = "show this text"});
    printf("\n%s", footer);
    return CLI_DONE;
}

int help_print_version(void) {
    printf("percwalk %s (engine stream %d, %s kernels)\n", pw_version(), pw_stream(),
           pw_cpu_name(PW_CPU_BEST));
    return CLI_DONE;
}
