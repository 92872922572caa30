/* The sides of a voxel, as files give them. Safe on any thread. */
#ifndef PERCWALK_FORMATS_CALIBRATION_H
#define PERCWALK_FORMATS_CALIBRATION_H

#include "formats/reader.h"

#define CALIBRATION_INCH 0.0254

/* The metres in a unit of length, by the name that starts `text`; 0 if it is none. */
double calibration_unit(const char *text);

/* A length in the unit `to`. If either unit is 0, it stays as it is. */
double calibration_convert(double length, double from, double to);

/* Notes the sides for an image whose shape is known: `count` of them, fastest axis first, with 0
 * for any that the file does not give. A slice may have a third, its thickness. */
void calibration_set(struct reader *reader, const double *sides, int count);

/* The same from a picture's dots per `unit` (in metres, or 0), unless they merely say how large to
 * print it, as most do. */
void calibration_set_density(struct reader *reader, double across, double down, double unit);

#endif
