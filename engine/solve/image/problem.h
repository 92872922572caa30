/* A medium as the multigrid solver takes it. */
#ifndef ENGINE_PROBLEM_H
#define ENGINE_PROBLEM_H

#include "image/medium.h"
#include "solve/multigrid/image_solver.h"

/* All but its phases. */
void pw_image_problem_init(struct image_problem *problem, const struct medium_facts *image);

#endif
