/* What NRRD, MetaImage, Amira and VTK have in common: a header in text that counts its axes from
 * the fastest, and then flat voxels. Each format fills in a header, and the rest is done here.
 * Safe on any thread. */
#ifndef PERCWALK_FORMATS_HEADER_H
#define PERCWALK_FORMATS_HEADER_H

#include "formats/flat.h"

#define HEADER_MAX_AXES 8
#define HEADER_LINE_SIZE 1024

struct header {
    const char *format; /* its name, for messages */
    int axis_count;
    double sides[HEADER_MAX_AXES];   /* fastest first */
    double spacing[HEADER_MAX_AXES]; /* 0 where it is not given */
    struct flat flat;                /* all but its shape; `samples` may be 0 for 1 */
};

/* A format's names for a type, between commas, and NumPy's. A table of them ends with {0}. */
struct header_type {
    const char *names, *code;
};

/* Sets the type of the voxels, but not their byte order. */
bool header_set_type(struct header *header, const struct header_type *types, const char *name,
                     struct problem *problem);

/* Reads up to `most` numbers between spaces or commas, and returns how many. */
int header_scan_numbers(const char *text, double *numbers, int most);

/* Whether a number can be a count or an offset. */
bool header_is_count(double number);

/* Fails with 422: the header is damaged, because of `what`. */
bool header_damaged(const struct header *header, const char *what, struct problem *problem);

/* Turns the reader to the data file that its header names, if it may come to other files. */
bool header_open_data(struct reader *reader, const char *name, struct problem *problem);

/* Gives the flat its shape, and the reader the voxels' sides. */
bool header_describe(struct header *header, struct reader *reader, struct problem *problem);

/* Whether voxels that are stored as they are fill the rest of the file, as they should. */
bool header_check_rest(const struct header *header, const struct reader *reader,
                       struct problem *problem);

#endif
