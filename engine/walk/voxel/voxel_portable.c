/* The image kernel, compiled for any CPU. Its primitives define those of the other paths. */
#include "walk/simd_portable.h"

static inline vmask vec_equal(vec a, vec b) {
    return 0 - (uint32_t)(a == b);
}

/* The top bit, in every bit. */
static inline vec vec_sign(vec a) {
    return 0 - (a >> 31);
}

/* Adds b to a if any wanted bit is set. The top bit is never wanted. */
static inline vec vec_add_if_any(vec bits, vec wanted, vec a, vec b) {
    return a + (b & (0 - (uint32_t)((bits & wanted) != 0)));
}

static inline vec vec_count_if(vmask mask, vec a) {
    return a - mask;
}

/* A gather made of single loads, which is quicker on CPUs that have the Downfall microcode. */
static inline vec vec_fetch(const uint32_t *base, const uint32_t *indices) {
    return base[*indices];
}

#include "walk/voxel/stride.h"

struct kernel *pw_voxel_portable(const struct task *task) {
    return pw_voxel_kernel(task, stride, 10);
}
