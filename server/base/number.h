/* Numbers as text, both ways. Safe on any thread; the program never leaves the C locale. */
#ifndef PERCWALK_BASE_NUMBER_H
#define PERCWALK_BASE_NUMBER_H

#include <stdbool.h>

#define NUMBER_MAX_WHOLE 9007199254740991.0 /* 2^53 - 1: up to here a double counts exactly */

struct number_text {
    char text[32];
};

/* The shortest decimal that reads back as `value`, whole numbers as integers. It is returned by
 * value, so `number_format(x).text` can be an argument. */
struct number_text number_format(double value);

/* Reads a finite decimal such as "12", " -0.5 " or "1E5", with nothing else around it. */
bool number_parse(const char *text, double *value);

/* Whether `value` is an integer of magnitude NUMBER_MAX_WHOLE at most. */
bool number_is_whole(double value);

#endif
