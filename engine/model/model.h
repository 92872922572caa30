/* What follows from a plan without walking. */
#ifndef ENGINE_MODEL_H
#define ENGINE_MODEL_H

#include "percwalk.h"

/* The fraction of sigma1, with PW_CRITICAL resolved. */
double pw_model_p(const pw_model *model);

/* How far a lattice's p is on the way from the threshold to 1; 0 at or below the threshold. */
double pw_model_excess(const pw_model *model);

/* Whether walks record the sites they visit, and so can turn out finite: a lattice with r = 0. */
bool pw_model_has_clusters(const pw_model *model);

/* Whether the job has to find its own walk time, by trial stages. */
bool pw_plan_searches(const pw_plan *plan);

/* Whether it then extrapolates the slope of <R^2>, as it does if the model is random. */
bool pw_plan_extrapolates(const pw_plan *plan);

/* Whether it is a disordered lattice of two or more dimensions. */
bool pw_model_is_random(const pw_model *model);

/* Whether it is a lattice with <R^2> = 2dt from the first move on. */
bool pw_model_is_uniform(const pw_model *model);

/* Directions come in pairs: `direction ^ 1` is the way back. */
enum { MAX_DIRECTIONS = 2 * PW_MAX_DIMENSION };

/* Fills in a lattice's step in each direction, along its own axes, and returns their number. */
int pw_model_directions(const pw_model *model, int8_t delta[MAX_DIRECTIONS][PW_MAX_DIMENSION]);

/* A digest of all that shapes a unit but the walk time: the model, seed, sets and sizes. */
uint64_t pw_plan_fingerprint(const pw_plan *plan);

#endif
