/* The files in a zip or tar, through libarchive. A file is unpacked when it is opened, into a
 * temporary one; no name in the archive is ever used on disk. Use it from one thread at a time. */
#ifndef PERCWALK_FORMATS_ZIP_FILES_H
#define PERCWALK_FORMATS_ZIP_FILES_H

#include <locale.h>

#include "formats/slices.h"

struct zip_files {
    struct reader_files files;
    struct slices_list list; /* the regular files that are not hidden, in strcmp's order */

    const struct reader *reader;
    struct archive *archive;
    size_t next; /* the position of the header that it would read next */
    locale_t locale;
};

/* Lists them, and holds their sizes to the limit. Close it even if this fails. */
bool zip_files_open(struct zip_files *files, const struct reader *reader, struct problem *problem);
void zip_files_close(struct zip_files *files);

#endif
