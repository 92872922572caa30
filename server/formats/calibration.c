/* See calibration.h. */
#include "formats/calibration.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define FINEST_PRINT 1201 /* dots per inch */

/* ImageJ spells what is not ASCII as Java does, and older files use Latin-1. */
static const struct {
    const char *name;
    double metres;
} units[] = {
    {"m", 1},
    {"meter", 1},
    {"metre", 1},
    {"cm", 1e-2},
    {"mm", 1e-3},
    {"um", 1e-6},
    {"\u00b5m", 1e-6},
    {"\u03bcm", 1e-6},
    {"\\u00b5m", 1e-6},
    {"\xb5m", 1e-6},
    {"micron", 1e-6},
    {"microns", 1e-6},
    {"micrometer", 1e-6},
    {"nm", 1e-9},
    {"nanometer", 1e-9},
    {"\u00c5", 1e-10},
    {"\\u00c5", 1e-10},
    {"angstrom", 1e-10},
    {"pm", 1e-12},
    {"in", CALIBRATION_INCH},
    {"inch", CALIBRATION_INCH},
};

double calibration_unit(const char *text) {
    size_t length = text ? strcspn(text, " \r\n\",") : 0;
    for (size_t i = 0; text && i < sizeof units / sizeof *units; i++)
        if (strlen(units[i].name) == length && !strncasecmp(text, units[i].name, length))
            return units[i].metres;
    return 0;
}

double calibration_convert(double length, double from, double to) {
    return from > 0 && to > 0 ? length * (from / to) : length;
}

/* Files keep sides as floats, reciprocals or differences, none of them good to more digits. */
static double tidy(double side) {
    char text[32];
    snprintf(text, sizeof text, "%.6g", fabs(side));
    return fabs(side) > 1e-30 && fabs(side) < 1e30 ? strtod(text, NULL) : 0;
}

void calibration_set(struct reader *reader, const double *sides, int count) {
    const struct image_shape *shape = &reader->form.shape;
    int dimension = reader->is_slice ? 3 : shape->dimension;
    double *spacing = reader->notes.spacing, any = 0;
    for (int axis = 0; axis < dimension; axis++) {
        int given = dimension - 1 - axis;
        spacing[axis] = given < count ? tidy(sides[given]) : 0;
        any = spacing[axis] > 0 ? spacing[axis] : any;
    }
    /* Nothing depends on the side along an axis of one voxel. */
    for (int axis = 0; axis < dimension && !reader->is_slice; axis++)
        if (spacing[axis] == 0 && shape->sides[axis] == 1)
            spacing[axis] = any;
}

void calibration_set_density(struct reader *reader, double across, double down, double unit) {
    bool is_fine = unit > 0 && across / unit * CALIBRATION_INCH > FINEST_PRINT;
    if (across > 0 && down > 0 && (is_fine || fabs(across - down) > 1e-3 * across))
        calibration_set(reader, (const double[]){1 / across, 1 / down}, 2);
}
