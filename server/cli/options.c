/* Options, from flags, variables and fallbacks. A message about a bad value names the flag or the
 * variable that it really came from. */
#include "cli/cli.h"

#include <assert.h>
#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/choice.h"
#include "base/log.h"
#include "base/number.h"

enum { MOST_OPTIONS = 64 };

struct cli_flag {
    const struct cli_option *option;
    const char *value;
};

struct label {
    char text[80];
};

/* Off and on by turns. */
static const char *const switch_words[] = {"0",   "1",   "false", "true", "no",
                                           "yes", "off", "on",    NULL};

/* ---- Where values come from ----------------------------------------------------------------- */

static const struct cli_option *find_option(const struct cli_command *command, const char *name) {
    for (const struct cli_option *option = command->options; option && option->name; option++) {
        if (strcmp(option->name, name) == 0)
            return option;
    }
    return NULL;
}

static struct label variable_of(const char *name) {
    struct label label;
    (void)snprintf(label.text, sizeof label.text, "PERCWALK_%s", name);
    for (char *letter = label.text; *letter; letter++)
        *letter = (char)(*letter == '-' ? '_' : toupper((unsigned char)*letter));
    return label;
}

static int count_flags(const struct cli_arguments *arguments, const char *name) {
    int count = 0;
    for (int i = 0; i < arguments->flag_count; i++)
        count += strcmp(arguments->flags[i].option->name, name) == 0;
    return count;
}

const char *cli_text_at(const struct cli_arguments *arguments, const char *name, int index) {
    const struct cli_option *option = find_option(arguments->command, name);
    assert(option && "the command's table has no such option");
    int seen = 0;
    for (int i = 0; i < arguments->flag_count; i++) {
        if (arguments->flags[i].option == option && seen++ == index)
            return arguments->flags[i].value;
    }
    if (!option || seen > 0 || index > 0)
        return NULL;
    /* An empty variable counts as unset, as container files often leave them. */
    const char *variable = getenv(variable_of(name).text);
    return variable && *variable ? variable : option->fallback;
}

const char *cli_text(const struct cli_arguments *arguments, const char *name) {
    const char *operand = arguments->command->operand_name;
    if (operand && strcmp(name, operand) == 0)
        return arguments->operands[0];
    int count = count_flags(arguments, name);
    return cli_text_at(arguments, name, count > 0 ? count - 1 : 0);
}

/* ---- Typed values --------------------------------------------------------------------------- */

static bool refuse(const struct cli_arguments *arguments, const char *name, const char *expected,
                   struct problem *problem) {
    struct label source = variable_of(name);
    if (count_flags(arguments, name) > 0)
        (void)snprintf(source.text, sizeof source.text, "--%s", name);
    return problem_set(problem, 400, name, "%s must be %s, not \"%.60s\"", source.text, expected,
                       cli_text(arguments, name));
}

bool cli_switch(const struct cli_arguments *arguments, const char *name) {
    const char *text = cli_text(arguments, name);
    return text && choice_find(text, switch_words) % 2 == 1;
}

bool cli_count(const struct cli_arguments *arguments, const char *name, uint64_t least,
               uint64_t most, uint64_t *count, struct problem *problem) {
    const char *text = cli_text(arguments, name);
    double number = 0;
    if (!text)
        return true;
    if (number_parse(text, &number) && number_is_whole(number) && number >= (double)least &&
        number <= (double)most) {
        *count = (uint64_t)number;
        return true;
    }
    char expected[80];
    (void)snprintf(expected, sizeof expected, "a whole number from %" PRIu64 " to %" PRIu64, least,
                   most);
    return refuse(arguments, name, expected, problem);
}

/* NaN if it is not a size. */
static double parse_size(const char *text) {
    /* Three spellings of each power of 1024. */
    static const char *const units[] = {"",    "B", "bytes", "K",   "KB", "KiB", "M",   "MB",
                                        "MiB", "G", "GB",    "GiB", "T",  "TB",  "TiB", NULL};
    char digits[32];
    size_t length = strspn(text, "0123456789.eE+");
    (void)snprintf(digits, sizeof digits, "%.*s", (int)length, text);
    int unit = choice_find(text + length, units);
    double number = 0;
    if (length >= sizeof digits || unit < 0 || !number_parse(digits, &number))
        return NAN;
    return ldexp(number, 10 * (unit / 3));
}

bool cli_size(const struct cli_arguments *arguments, const char *name, size_t *bytes,
              struct problem *problem) {
    const char *text = cli_text(arguments, name);
    if (!text)
        return true;
    double size = parse_size(text);
    if (!(size >= 1 && size <= NUMBER_MAX_WHOLE))
        return refuse(arguments, name, "a size such as 512M or 4G", problem);
    *bytes = (size_t)size;
    return true;
}

bool cli_choice(const struct cli_arguments *arguments, const char *name, const char *const *words,
                int *index, struct problem *problem) {
    const char *text = cli_text(arguments, name);
    if (!text)
        return true;
    int found = choice_find(text, words);
    if (found < 0)
        return refuse(arguments, name, choice_list(words, "").text, problem);
    *index = found;
    return true;
}

/* ---- Parsing -------------------------------------------------------------------------------- */

static bool refuse_flag(const struct cli_command *command, const char *flag,
                        struct problem *problem) {
    const char *names[MOST_OPTIONS + 1] = {NULL};
    for (int i = 0; i < MOST_OPTIONS && command->options && command->options[i].name; i++)
        names[i] = command->options[i].name;
    const char *nearest = choice_nearest(flag + strspn(flag, "-"), names);
    if (nearest)
        return problem_set(problem, 400, NULL, "unknown flag %s; did you mean --%s?", flag,
                           nearest);
    return problem_set(problem, 400, NULL, "unknown flag %s; see percwalk %s --help", flag,
                       command->name);
}

/* Reads the flag at words[*at], and steps over its value if that is the next word. */
static bool read_flag(struct cli_arguments *arguments, int count, char **words, int *at,
                      struct problem *problem) {
    const char *word = words[*at];
    size_t length = strcspn(word, "=");
    struct label flag;
    (void)snprintf(flag.text, sizeof flag.text, "%.*s", (int)length, word);
    const struct cli_option *option =
        word[1] == '-' ? find_option(arguments->command, flag.text + 2) : NULL;
    if (!option)
        return refuse_flag(arguments->command, flag.text, problem);

    const char *value = "1";
    if (word[length] == '=')
        value = word + length + 1;
    else if (option->value && *at + 1 < count)
        value = words[++*at];
    else if (option->value)
        return problem_set(problem, 400, option->name, "--%s needs a value: --%s %s", option->name,
                           option->name, option->value);
    arguments->flags[arguments->flag_count++] = (struct cli_flag){option, value};
    return true;
}

/* So that a mistyped variable never quietly turns a switch off. */
static bool check_switches(const struct cli_arguments *arguments, struct problem *problem) {
    const struct cli_option *option = arguments->command->options;
    for (; option && option->name; option++) {
        int index = 0;
        if (!option->value && !cli_choice(arguments, option->name, switch_words, &index, problem))
            return false;
    }
    return true;
}

static bool check_operands(const struct cli_arguments *arguments, struct problem *problem) {
    const struct cli_command *command = arguments->command;
    if (arguments->operand_count < command->least_operands)
        return problem_set(problem, 400, NULL, "usage: percwalk %s %s; see percwalk %s --help",
                           command->name, command->operands, command->name);
    if (arguments->operand_count > command->most_operands)
        return problem_set(problem, 400, NULL,
                           "unexpected argument \"%.60s\"; see percwalk %s --help",
                           arguments->operands[command->most_operands], command->name);
    return true;
}

bool cli_parse(const struct cli_command *command, int count, char **words,
               struct cli_arguments *arguments, struct problem *problem) {
    *arguments = (struct cli_arguments){
        .command = command,
        .operands = calloc((size_t)count + 1, sizeof(const char *)),
        .flags = calloc((size_t)count + 1, sizeof(struct cli_flag)),
    };
    if (!arguments->operands || !arguments->flags)
        return problem_no_memory(problem);

    bool flags_ended = false;
    for (int at = 0; at < count; at++) {
        if (flags_ended || words[at][0] != '-' || !words[at][1])
            arguments->operands[arguments->operand_count++] = words[at];
        else if (strcmp(words[at], "--") == 0)
            flags_ended = true;
        else if (!read_flag(arguments, count, words, &at, problem))
            return false;
    }
    return check_switches(arguments, problem) && check_operands(arguments, problem);
}

void cli_arguments_free(struct cli_arguments *arguments) {
    free(arguments->flags);
    free(arguments->operands);
    *arguments = (struct cli_arguments){0};
}

int cli_fail(const struct problem *problem) {
    char message[2 * sizeof problem->detail];
    log_escape(message, sizeof message, problem->detail);
    fprintf(stderr, "percwalk: %s\n", message);
    return problem->status >= 400 && problem->status < 500 ? CLI_BAD_USAGE : CLI_FAILED;
}
