/* Which instruction sets this CPU has. Every path gives the same bits. */
#ifndef ENGINE_CPU_H
#define ENGINE_CPU_H

#include "percwalk.h"

/* The path that a supported one stands for here: never PW_CPU_BEST. */
pw_cpu pw_cpu_path(pw_cpu cpu);

#endif
