/* The library's versions, and its errors in words. */
#include "percwalk.h"

const char *pw_version(void) {
    return PW_VERSION;
}

int pw_stream(void) {
    return 2;
}

const char *pw_status_message(pw_status status) {
    switch (status) {
    case PW_OK:
        return "no error";
    case PW_INVALID:
        return "an argument makes no sense";
    case PW_NO_MEMORY:
        return "the machine ran out of memory";
    case PW_MEMORY_LIMIT:
        return "one walk visits more sites than fit in the memory limit, or one sample has more; "
               "use a shorter walk_time or a smaller size, or a small r above 0, whose walks need "
               "no memory";
    case PW_NO_SURVIVORS:
        return "almost every cluster is finite at this p and walk_time, so the job would never "
               "end; use ensemble: \"all\" to average over finite clusters too, or raise p";
    case PW_DAMAGED:
        return "the data are truncated or damaged";
    case PW_FOREIGN:
        return "the data come from another spec, another engine stream or a newer release";
    case PW_STOPPED:
        return "stopped on request";
    case PW_TOO_LARGE:
        return "solving this image takes more memory than is allowed; use method: \"walk\", which "
               "needs about a byte a voxel, or crop the image";
    case PW_FIELDS_LOST:
        return "the fields could not be kept";
    case PW_SURPLUS:
        return "other threads hold all the work there is";
    }
    return "unknown error";
}
