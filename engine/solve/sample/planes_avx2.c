#define VECTOR_BYTES 32
#include "solve/sample/passes.h"

const struct plane_passes pw_planes_avx2 = {draw, reverse, prune, link};
