/* What parent and child say, over a socket that is the child's standard output. The image is its
 * standard input. Both are the same program, so structs go as they are.
 *
 *     parent: wire_request                    child: WIRE_OPENED, or WIRE_FAILED
 *     parent: wire_range, or it hangs up      child: runs, then WIRE_DONE or WIRE_FAILED
 */
#ifndef PERCWALK_FORMATS_CHILD_WIRE_H
#define PERCWALK_FORMATS_CHILD_WIRE_H

#include <limits.h>

#include "formats/reader.h"

#define WIRE_BUFFER ((size_t)1 << 17)

/* A source, with its texts beside it. Of its pointers, only whether they are NULL counts. */
struct wire_request {
    struct image_source source;
    char path[PATH_MAX], shape[128], type[64], dataset[IMAGE_DATASET_SIZE];
};

struct wire_range {
    uint64_t first, end;
};

enum wire_kind {
    WIRE_ALIVE,   /* nothing follows: it is sent every second while there is progress */
    WIRE_OPENED,  /* a wire_image follows */
    WIRE_FAILED,  /* a problem follows */
    WIRE_BYTES,   /* a run follows, of values from 0 to 255 */
    WIRE_DOUBLES, /* a run of any values follows */
    WIRE_DONE
};

struct wire_message {
    uint32_t kind;
    uint32_t count; /* of a run's values... */
    uint64_t first; /* ...and the number of its first voxel */
};

struct wire_image {
    char format_name[16], data_file[READER_NAME_SIZE];
    struct reader_form form;
    struct image_notes notes;
};

#endif
