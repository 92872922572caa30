/* Drawing progress. Only ASCII and one escape sequence are used, so any terminal will do. */
#include "cli/meter.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/clock.h"
#include "report/layout.h"

#define ERASE_LINE "\r\033[K"
#define TERMINAL_PERIOD 0.15 /* seconds between lines */
#define LOG_PERIOD 10.0
enum { BAR_WIDTH = 20 };

struct meter meter_start(bool quiet, const char *label) {
    const char *kind = getenv("TERM");
    double now = clock_seconds();
    struct meter meter = {
        .quiet = quiet,
        .terminal = isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0),
        .started = now,
    };
    meter.shown = meter.terminal ? now - TERMINAL_PERIOD : now;
    (void)snprintf(meter.label, sizeof meter.label, "%s", label);
    return meter;
}

static void write_estimate(struct buffer *line, const char *name, pw_estimate estimate) {
    buffer_printf(line, "  %s = %s", name, layout_estimate(estimate).text);
}

static void write_exponent(struct buffer *line, const char *name, pw_fitted exponent) {
    buffer_printf(line, "  %s = %s", name, layout_fitted(exponent).text);
}

static void write_headline(struct buffer *line, const pw_result *result) {
    const pw_scaling *scaling = &result->scaling;
    if (result->has_scaling && isfinite(scaling->s_over_nu.value))
        write_exponent(line, "s/nu", scaling->s_over_nu);
    else if (result->has_scaling)
        write_exponent(line, "t/nu", scaling->t_over_nu);
    else if (isfinite(result->conductivity.value))
        write_estimate(line, result->provisional ? "provisional" : "conductivity",
                       result->conductivity);
    else if (result->size_count > 0)
        write_estimate(line, "resistivity", result->sizes[result->size_count - 1].resistivity);
    else if (result->time_count > 0)
        write_estimate(line, "<R^2>", result->times[result->time_count - 1].mean_r2);
}

static void write_bar(struct buffer *line, double fraction) {
    buffer_append_char(line, '[');
    for (int i = 0; i < BAR_WIDTH; i++)
        buffer_append_char(line, i + 1 <= fraction * BAR_WIDTH ? '#' : '.');
    buffer_append_text(line, "] ");
}

static void write_progress(struct buffer *line, const struct meter *meter, const pw_job *ledger,
                           double time_left) {
    pw_progress progress = pw_job_progress(ledger);
    double fraction = pw_job_share(ledger);
    if (meter->terminal)
        write_bar(line, fraction);
    buffer_printf(line, "%3.0f%%", floor(100 * fraction));

    if (progress.stage > 0)
        buffer_printf(line, "  trying T = %g", progress.walk_time);
    if (isfinite(time_left))
        buffer_printf(line, "  %s left", clock_format_span(time_left).text);
    pw_result result;
    if (pw_job_latest_result(ledger, &result))
        write_headline(line, &result);
}

/* A line that wrapped could not be drawn over. */
static int usable_width(void) {
    struct winsize size = {0};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 1 ? size.ws_col - 1 : 79;
}

void meter_tick(void *context, pw_job *ledger) {
    struct meter *meter = context;
    double now = clock_seconds();
    if (meter->quiet)
        return;
    const bool is_first = meter->pace.older.time == 0; /* a pace takes two marks */
    const struct pace_mark mark = {now, clock_process_seconds(), pw_job_outlook(ledger)};
    const double time_left = pace_time_left(&meter->pace, mark);
    if (is_first || now - meter->shown < (meter->terminal ? TERMINAL_PERIOD : LOG_PERIOD))
        return;
    meter->shown = now;

    struct buffer line = {0};
    buffer_append_text(&line, meter->label);
    write_progress(&line, meter, ledger, time_left);
    if (meter->terminal)
        fprintf(stderr, ERASE_LINE "%.*s", usable_width(), buffer_text(&line));
    else
        fprintf(stderr, "percwalk: %s\n", buffer_text(&line));
    buffer_free(&line);
}

void meter_erase(const struct meter *meter) {
    if (!meter->quiet && meter->terminal)
        fputs(ERASE_LINE, stderr);
}

void meter_finish(const struct meter *meter, const pw_job *ledger) {
    if (meter->quiet || !meter->terminal)
        return;
    struct buffer text = {0};
    buffer_append_text(&text, meter->label);
    if (pw_job_done(ledger))
        write_bar(&text, 1);
    buffer_append_text(&text, pw_job_done(ledger) ? "100% in " : "stopped after ");
    buffer_append_text(&text, clock_format_span(clock_seconds() - meter->started).text);

    pw_result result;
    if (pw_job_latest_result(ledger, &result)) {
        write_headline(&text, &result);
        for (int i = 0; i < result.warning_count; i++)
            buffer_printf(&text, "\nwarning: %s", result.warnings[i].message);
    }
    fprintf(stderr, ERASE_LINE "%s\n", buffer_text(&text));
    buffer_free(&text);
}
