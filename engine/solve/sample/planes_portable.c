#define VECTOR_BYTES 16
#include "solve/sample/passes.h"

const struct plane_passes pw_planes_portable = {draw, reverse, prune, link};
