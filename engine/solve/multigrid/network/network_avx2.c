#include "solve/multigrid/network/kernel.h"

const struct network_kernel pw_network_kernel_avx2 = NETWORK_KERNEL;
