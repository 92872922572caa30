/* The system's clocks. */
#include "base/clock.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

int64_t clock_now_ms(void) {
    struct timespec now = {0};
    clock_gettime(CLOCK_REALTIME, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static double seconds_on(clockid_t clock) {
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

double clock_seconds(void) {
    return seconds_on(CLOCK_MONOTONIC);
}

double clock_thread_seconds(void) {
    return seconds_on(CLOCK_THREAD_CPUTIME_ID);
}

double clock_process_seconds(void) {
    return seconds_on(CLOCK_PROCESS_CPUTIME_ID);
}

struct clock_text clock_format_span(double seconds) {
    const double hours = seconds / 3600, days = hours / 24, years = days / 365.25;
    struct clock_text out;
    if (seconds < 100)
        (void)snprintf(out.text, sizeof out.text, "%.*f s", seconds < 10, seconds);
    else if (seconds < 100 * 60)
        (void)snprintf(out.text, sizeof out.text, "%.0f min", seconds / 60);
    else if (hours < 48)
        (void)snprintf(out.text, sizeof out.text, "%.1f h", hours);
    else if (years < 2)
        (void)snprintf(out.text, sizeof out.text, "%.0f days", days);
    else
        (void)snprintf(out.text, sizeof out.text, "%.*g years", years < 100 ? 2 : 4, years);
    return out;
}

struct clock_text clock_format(int64_t ms) {
    if (ms < 0)
        ms = 0;
    time_t seconds = (time_t)(ms / 1000);
    struct tm utc = {0};
    gmtime_r(&seconds, &utc);

    struct clock_text out;
    size_t length = strftime(out.text, sizeof out.text, "%Y-%m-%dT%H:%M:%S", &utc);
    (void)snprintf(out.text + length, sizeof out.text - length, ".%03dZ", (int)(ms % 1000));
    return out;
}

/* This and the next move `*text` past what they accept. */
static bool take_one_of(const char **text, const char *characters) {
    bool found = **text && strchr(characters, **text);
    *text += found;
    return found;
}

static bool take_number(const char **text, int digits, int most, int *number) {
    for (*number = 0; digits > 0 && isdigit((unsigned char)**text); digits--)
        *number = 10 * *number + *(*text)++ - '0';
    return digits == 0 && *number <= most;
}

static bool take_date(const char **text, int64_t *ms) {
    int year, month, day;
    if (!take_number(text, 4, 9999, &year) || !take_one_of(text, "-") ||
        !take_number(text, 2, 12, &month) || !take_one_of(text, "-") ||
        !take_number(text, 2, 31, &day))
        return false;
    struct tm utc = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    *ms = (int64_t)timegm(&utc) * 1000;
    return utc.tm_mon == month - 1; /* timegm carries 30 February into March */
}

static bool take_hours(const char **text, int64_t *ms) {
    int hours, minutes;
    if (!take_number(text, 2, 23, &hours))
        return false;
    take_one_of(text, ":");
    if (!take_number(text, 2, 59, &minutes))
        return false;
    *ms = (int64_t)(60 * hours + minutes) * 60000;
    return true;
}

static bool take_seconds(const char **text, int64_t *ms) {
    int seconds, digit;
    if (!take_number(text, 2, 60, &seconds))
        return false;
    *ms = (int64_t)seconds * 1000;
    if (take_one_of(text, "."))
        for (int64_t worth = 100; take_number(text, 1, 9, &digit); worth /= 10)
            *ms += digit * worth;
    return true;
}

/* A '+' that is not escaped in a URL arrives as a space. */
static bool take_zone(const char **text, int64_t *offset) {
    int sign = **text == '-' ? -1 : 1;
    if (take_one_of(text, "Zz") || !take_one_of(text, "+- "))
        return true;
    bool taken = take_hours(text, offset);
    *offset *= sign;
    return taken;
}

bool clock_parse(const char *text, int64_t *ms) {
    int64_t date, hours = 0, seconds = 0, offset = 0;
    if (!take_date(&text, &date))
        return false;
    if (take_one_of(&text, "Tt ") &&
        !(take_hours(&text, &hours) &&
          (!take_one_of(&text, ":") || take_seconds(&text, &seconds)) && take_zone(&text, &offset)))
        return false;
    int64_t sum = date + hours + seconds - offset;
    *ms = sum > 0 ? sum : 1;
    return !*text;
}
