#include "solve/network.h"

#include <stdlib.h>

#include "base/array.h"

bool pw_network_reserve(struct network *network, size_t edges) {
    if (edges <= network->edge_capacity)
        return true;
    size_t capacity = network->edge_capacity;
    size_t value_bytes = (size_t)(network->dimension + 1) * sizeof(double);
    return pw_array_grow(&network->ends, &capacity, edges, sizeof *network->ends) &&
           pw_array_grow(&network->values, &network->edge_capacity, edges, value_bytes);
}

void pw_network_free(struct network *network) {
    free(network->ends);
    free(network->values);
}
