/* The work done since a mark is at least that of the units that have ended, and at most that of
 * those in hand as well. Between these bounds it is taken to follow the CPU time: at first as is
 * typical, and then as it has so far. So there is a time left before any unit has ended, and it
 * does not jump when long units end in waves. */
#include "cost/pace.h"

#include <math.h>

/* The speed is that over one to two windows, each of at least so long and so many units. */
#define WINDOW_SECONDS 20.0
#define WINDOW_UNITS 2000

/* Units that are overdue are nearly done, never wholly. */
#define MOST_OF_UNIT 0.9

static void move_window(struct pace *pace, struct pace_mark mark) {
    if (pace->older.time == 0)
        pace->efficiency = 1;
    if (pace->older.time == 0 || mark.outlook.stage != pace->older.outlook.stage)
        pace->older = pace->newer = mark;
    if (mark.time - pace->newer.time >= WINDOW_SECONDS &&
        mark.outlook.units - pace->newer.outlook.units >= WINDOW_UNITS) {
        pace->older = pace->newer;
        pace->newer = mark;
    }
}

double pace_time_left(struct pace *pace, struct pace_mark mark) {
    move_window(pace, mark);
    const double cpu_seconds = mark.cpu_seconds - pace->older.cpu_seconds;
    const double ended = mark.outlook.done - pace->older.outlook.done;
    const double unended =
        fmin(fmax(pace->efficiency * cpu_seconds - ended, 0), MOST_OF_UNIT * mark.outlook.in_hand);
    if (ended + unended > 0 && cpu_seconds > 0 && mark.time > pace->older.time) {
        pace->efficiency = (ended + unended) / cpu_seconds;
        pace->speed = (ended + unended) / (mark.time - pace->older.time);
    }
    return pace->speed > 0 ? (mark.outlook.left - unended) / pace->speed : NAN;
}
