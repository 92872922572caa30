/* The binary values of an array in a .vti file. Safe on any thread. */
#ifndef PERCWALK_FORMATS_VTI_DATA_H
#define PERCWALK_FORMATS_VTI_DATA_H

#include "formats/flat.h"

enum vti_compressor { VTI_UNCOMPRESSED, VTI_ZLIB, VTI_LZ4, VTI_LZMA };

struct vti_data {
    struct flat flat;
    bool is_base64;
    enum vti_compressor compressor;
    struct sample_type count_type; /* of the sizes that lead the values */
};

/* For the flat of a vti_data. */
flat_decoder vti_decode;

#endif
