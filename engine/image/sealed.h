/* The inside of a medium, for the code that builds it and the kernel that walks on it. */
#ifndef ENGINE_SEALED_H
#define ENGINE_SEALED_H

#include "image/grid.h"
#include "image/medium.h"
#include "image/rule.h"

struct pw_medium {
    struct medium_facts facts;
    uint8_t *phases; /* for walks, only until it is sealed */
    bool is_sealed;
    double fractions[PW_MAX_PHASES];
    struct grid grid;
    struct rule rule;
};

#endif
