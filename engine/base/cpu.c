#include "base/cpu.h"

bool pw_cpu_supported(pw_cpu cpu) {
#ifdef __x86_64__
    bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
    if (cpu == PW_CPU_AVX2)
        return avx2;
    if (cpu == PW_CPU_AVX512)
        return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
               __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq");
#endif
    return cpu == PW_CPU_BEST || cpu == PW_CPU_PORTABLE;
}

pw_cpu pw_cpu_path(pw_cpu cpu) {
    if (cpu == PW_CPU_BEST)
        for (cpu = PW_CPU_AVX512; !pw_cpu_supported(cpu);)
            cpu--;
    return cpu;
}

const char *pw_cpu_name(pw_cpu cpu) {
    static const char *const NAMES[] = {
        [PW_CPU_PORTABLE] = "portable", [PW_CPU_AVX2] = "avx2", [PW_CPU_AVX512] = "avx512"};
    return cpu > PW_CPU_AVX512 ? "unknown" : NAMES[pw_cpu_path(cpu)];
}
