/* Clocks, and times as text. Safe on any thread. */
#ifndef PERCWALK_BASE_CLOCK_H
#define PERCWALK_BASE_CLOCK_H

#include <stdbool.h>
#include <stdint.h>

/* Milliseconds since 1970, UTC: for stamps. */
int64_t clock_now_ms(void);

/* Seconds from an arbitrary start, never going back: for durations. */
double clock_seconds(void);

/* The CPU time of the calling thread, and of the whole process. */
double clock_thread_seconds(void);
double clock_process_seconds(void);

struct clock_text {
    char text[32];
};

/* RFC 3339, as in "2025-03-01T12:00:00.250Z". `clock_format(ms).text` can be an argument. */
struct clock_text clock_format(int64_t ms);

/* For people, as in "3.5 s", "12 min" or "40 days". */
struct clock_text clock_format_span(double seconds);

#define CLOCK_FORMS "a date or time such as 2026-01-31 or 2026-01-31T18:00:00Z"

/* Reads RFC 3339, in which the zone, the seconds or the whole time may be left out: the zone is
 * then UTC, and a date stands for its start. A time before 1970 gives 1, as 0 means none. */
bool clock_parse(const char *text, int64_t *ms);

#endif
