/* Files of one slice each, stacked along axis 0: those of a folder, or of a folder in an archive.
 * Use a stack from one thread at a time. */
#ifndef PERCWALK_FORMATS_SLICES_H
#define PERCWALK_FORMATS_SLICES_H

#include <limits.h>

#include "formats/reader.h"

#define SLICES_DICOM_ADVICE                                                                        \
    "convert its folder with: python3 -c \"import SimpleITK as s; s.WriteImage(s.ReadImage("       \
    "s.ImageSeriesReader.GetGDCMSeriesFileNames('folder')), 'scan.mha')\""

struct slices_file {
    char *name;
    size_t position; /* files are read fastest in this order */
};

/* Start from {0}. */
struct slices_list {
    struct slices_file *files;
    size_t count, capacity;
};

/* ---- Names ---------------------------------------------------------------------------------- */

/* Orders names as people number files: "s2" before "s10", and letter case aside. */
int slices_compare_names(const char *a, const char *b);

/* Whether a path leads through a hidden name, or the folder that a Mac adds to a zip. */
bool slices_is_hidden(const char *path);

/* Whether a name has one of these endings, which stand between commas without their dots. */
bool slices_has_ending(const char *name, const char *endings);

/* The path of `name` in the folder that `path` is in. False if it is too long. */
bool slices_path_beside(const char *path, const char *name, char beside[PATH_MAX]);

/* ---- Lists ---------------------------------------------------------------------------------- */

bool slices_add(struct slices_list *list, const char *name, size_t position,
                struct problem *problem);
void slices_free(struct slices_list *list);

/* Leaves the slices of one folder's files, in natural order: the lossless pictures and arrays, the
 * BMPs or the JPEGs, whichever are most. So a scanner's logs and previews are passed over. */
void slices_select(struct slices_list *list);

/* Fails with 422: `place` holds no image. It names DICOM if that is what the files are. */
bool slices_refuse(const struct slices_list *all, const char *place, struct problem *problem);

/* ---- Stacks --------------------------------------------------------------------------------- */

struct slices {
    struct reader_files *files;
    struct slices_list list; /* selected, and not empty */
    struct reader_form first;
};

/* Makes the stack a reader's image. */
bool slices_open(struct slices *stack, struct reader *reader, struct problem *problem);
bool slices_read(const struct slices *stack, const struct reader *reader, struct stream *stream,
                 struct problem *problem);

#endif
