#include <stdint.h>

#define PART_LANES 2
typedef double real;
typedef int64_t whole;

#include "solve/multigrid/image/kernel.h"

const struct image_kernel pw_image_double_portable = IMAGE_KERNEL;
