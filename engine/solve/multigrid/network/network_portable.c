#include "solve/multigrid/network/kernel.h"

const struct network_kernel pw_network_kernel_portable = NETWORK_KERNEL;
