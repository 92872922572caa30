/* A folder of slices as one image. Use its reader from one thread at a time. */
#ifndef PERCWALK_FORMATS_FOLDER_H
#define PERCWALK_FORMATS_FOLDER_H

#include "formats/slices.h"

/* The names of a folder's slices, in order. It fails if there are none. Free the list regardless.
 */
bool folder_list_slices(const char *path, struct slices_list *list, struct problem *problem);

/* The `open` of the files on disk, whose names are paths. `files` is not used. */
int folder_open_file(struct reader_files *files, const char *path, struct problem *problem);

#endif
