/* Clocks, and times as text. Safe on any thread. */
#ifndef PERCWALK_BASE_CLOCK_H
#define PERCWALK_BASE_CLOCK_H

#include <stdint.h>

/* Milliseconds since 1970, UTC: for stamps. */
int64_t clock_now_ms(void);

/* Seconds from an arbitrary start, never going back: for durations. */
double clock_seconds(void);

struct clock_text {
    char text[32];
};

/* RFC 3339, as in "2025-03-01T12:00:00.250Z". `clock_format(ms).text` can be an argument. */
struct clock_text clock_format(int64_t ms);

#endif
