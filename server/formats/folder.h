/* A folder of slices as one image. Use its reader from one thread at a time. */
#ifndef PERCWALK_FORMATS_FOLDER_H
#define PERCWALK_FORMATS_FOLDER_H

#include "formats/reader.h"

/* Orders names as people number files: "s2" before "s10", and letter case aside. */
int folder_compare_names(const char *a, const char *b);

/* Opens one slice of an open folder. Close `slice` even if this fails. */
bool folder_open_slice(const struct reader *folder, uint32_t index, struct reader *slice,
                       struct problem *problem);

#endif
