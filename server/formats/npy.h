/* NumPy's .npy headers, and raw voxels, which are the same less the header. Safe on any thread. */
#ifndef PERCWALK_FORMATS_NPY_H
#define PERCWALK_FORMATS_NPY_H

#include "formats/flat.h"

#define NPY_MAX_HEADER 4096
#define NPY_RAW_HEADER 128

/* Reads the header from a file's first NPY_MAX_HEADER bytes, or all of them if it is shorter. */
bool npy_parse_header(const uint8_t *head, size_t size, struct flat *flat, struct problem *problem);

/* Describes raw voxels by a shape and type as in image_source. */
bool npy_describe_raw(const char *shape, const char *type, struct flat *flat,
                      struct problem *problem);

/* How raw voxels that start with these bytes would be packed: by gzip or zip, or NULL. */
flat_decoder *npy_find_packing(const uint8_t *start, size_t size);

/* The header that makes raw voxels an .npy file. It is part of their id, so it must not change. */
void npy_format_header(const struct flat *flat, uint8_t header[NPY_RAW_HEADER]);

#endif
