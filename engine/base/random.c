#include "base/random.h"

#define R123_USE_SSE 0
#include <Random123/philox.h>

struct seeds pw_seeds_for(uint64_t seed, uint32_t stage, uint32_t set, uint64_t cluster,
                          uint32_t attempt) {
    philox4x64_key_t key = {{seed, 0}};
    philox4x64_ctr_t counter = {{cluster, attempt, set, stage}};
    philox4x64_ctr_t bits = philox4x64(counter, key);
    return (struct seeds){
        .moves = {(uint32_t)bits.v[0], (uint32_t)(bits.v[0] >> 32), (uint32_t)bits.v[1],
                  (uint32_t)(bits.v[1] >> 32)},
        .medium = {(uint32_t)bits.v[2], (uint32_t)(bits.v[2] >> 32)},
        .start = bits.v[3],
    };
}
