/* Any bytes as an image file. This drives detection, the .npy and BMP headers, a TIFF's series and
 * descriptions, the choice among an archive's files, and the rows that the libraries hand over. */
#include <string.h>

#include "formats/detect.h"
#include "image_promises.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    /* HDF5 and libmatio do crash on damaged files, which is what the decoding child is for. */
    if (memmem(data, size, "\x89HDF", 4) || memmem(data, size, "MATLAB", 6))
        return 0;
    struct reader reader = {.source = {.path = "image", .max_unpacked = 1 << 22}};
    check_image(&reader, data, size, detect_open);
    return 0;
}
