/* An image's result as tables; see text.h. */
#include "report/text.h"

#include <math.h>
#include <stdio.h>

#include "base/number.h"
#include "formats/shape.h"

enum { MOST_DIGITS = 7 };

struct cell {
    char text[48];
};

/* To the second digit of the error, or as many as a person has a use for. */
static struct cell estimate_cell(pw_estimate estimate) {
    struct cell cell = {"-"};
    if (!isfinite(estimate.value))
        return cell;
    if (!(estimate.error > 0) || estimate.value == 0) {
        (void)snprintf(cell.text, sizeof cell.text, "%.*g", MOST_DIGITS, estimate.value);
        return cell;
    }
    double digits = 2 + floor(log10(fabs(estimate.value))) - floor(log10(estimate.error));
    (void)snprintf(cell.text, sizeof cell.text, "%#.*g +/- %.2g",
                   (int)fmin(fmax(digits, 2), MOST_DIGITS), estimate.value, estimate.error);
    return cell;
}

static void write_heading(struct buffer *out, const struct spec *spec,
                          const struct loaded_image *loaded) {
    const struct image_setup *setup = &spec->setup;
    buffer_printf(out, "%s voxels", shape_format(&loaded->shape).text);
    for (int axis = 0; axis < setup->spacing_count; axis++)
        buffer_printf(out, "%s%g", axis ? " x " : " of ", setup->spacing[axis]);
    if (loaded->inside_fraction < 1)
        buffer_printf(out, ", %.2f%% of them inside", 100 * loaded->inside_fraction);
    buffer_printf(out, ", %s\n", setup->boundary == PW_MIRROR ? "mirrored" : "periodic");
    if (spec->plan.method == PW_SOLVE)
        buffer_append_text(out, "Solved; each error is a bound.\n");
    else
        buffer_printf(out, "Walked with the seed %s; each error is a standard error.\n",
                      number_format((double)spec->plan.seed).text);
}

static void write_phases(struct buffer *out, const struct image_setup *setup,
                         const double *fractions) {
    buffer_printf(out, "\n%-16s %-9s %s\n", "phase", "fraction", "conductivity");
    for (int i = 0; i < setup->key_count; i++) {
        const struct setup_key *key = &setup->keys[i];
        buffer_printf(out, "%-16s %-9.5f ", setup_key_format(key).text, fractions[i]);
        for (int axis = 0; axis < key->axis_count; axis++)
            buffer_printf(out, "%s%s", axis ? ", " : "", number_format(key->axis_sigma[axis]).text);
        if (key->axis_count == 0)
            buffer_append_text(out, key->outside ? "outside" : number_format(key->sigma).text);
        buffer_append_char(out, '\n');
    }
}

static void write_axes(struct buffer *out, const pw_result *result) {
    buffer_printf(out, "\n%-4s  %-24s  %-21s  %-12s  %s\n", "axis", "conductivity", "tortuosity",
                  "formation f.", "connected");
    for (int i = 0; i < result->axis_count; i++) {
        const pw_axis *axis = &result->axes[i];
        if (!axis->measured)
            continue;
        buffer_printf(out, "%-4d  %-24s  %-21s  ", i, estimate_cell(axis->conductivity).text,
                      axis->percolates ? estimate_cell(axis->tortuosity).text : "blocked");
        struct cell factor = {"-"}, connected = {"-"};
        if (isfinite(axis->formation_factor.value))
            (void)snprintf(factor.text, sizeof factor.text, "%#.5g", axis->formation_factor.value);
        if (isfinite(axis->connected_fraction))
            (void)snprintf(connected.text, sizeof connected.text, "%.5f", axis->connected_fraction);
        buffer_printf(out, "%-12s  %s\n", factor.text, connected.text);
    }
    buffer_printf(out, "mean  %s\n", estimate_cell(result->conductivity).text);
}

static void write_off_diagonal(struct buffer *out, const pw_result *result) {
    static const char *const pairs[] = {"0-1", "0-2", "1-2"};
    for (int i = 0; i < 3; i++)
        if (isfinite(result->off_diagonal[i].value))
            buffer_printf(out, "%-4s  %s\n", pairs[i], estimate_cell(result->off_diagonal[i]).text);
}

static void write_warnings(struct buffer *out, const pw_warning *warnings, int count) {
    for (int i = 0; i < count; i++)
        buffer_printf(out, "\nwarning: %s\n", warnings[i].message);
}

bool text_write_image(struct buffer *out, const struct spec *spec,
                      const struct loaded_image *loaded, const pw_result *result) {
    write_heading(out, spec, loaded);
    write_phases(out, &spec->setup, loaded->fractions);
    write_axes(out, result);
    write_off_diagonal(out, result);
    write_warnings(out, loaded->cautions.warnings, loaded->cautions.count);
    write_warnings(out, result->warnings, result->warning_count);
    return !out->failed;
}
