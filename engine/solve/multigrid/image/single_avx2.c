#include <stdint.h>

#define PART_LANES 8
typedef float real;
typedef int32_t whole;

#include "solve/multigrid/image/kernel.h"

const struct image_kernel pw_image_single_avx2 = IMAGE_KERNEL;
