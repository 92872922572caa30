/* What follows from a plan that solves periodic samples of a lattice. */
#ifndef ENGINE_MODEL_SAMPLES_H
#define ENGINE_MODEL_SAMPLES_H

#include "percwalk.h"

/* Whether samples are first reduced by removing nodes: those of a conductor in an insulator. */
bool pw_model_is_reduced(const pw_model *model);

#endif
