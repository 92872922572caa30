/* The outer iteration: flexible conjugate gradients, as the descent of an energy.
 *
 * Each step goes to the least energy in the plane of a new direction z and the last step p. That
 * holds up under a preconditioner that varies, and the energy can only fall.
 */
#ifndef ENGINE_DESCENT_H
#define ENGINE_DESCENT_H

#include <stdbool.h>

/* The step is of_new z + of_last p. */
struct descent_step {
    double of_new, of_last;
    double fall; /* of the energy; also the step's own product with the matrix */
};

/* From products with the matrix A and the residual r. pAp is 0 if there is no p.
 * A direction that is only rounding noise gives a step of 0. */
struct descent_step pw_descent_step(double zAz, double zAp, double pAp, double zr, double pr);

/* How a descent is going. Starts zeroed. */
struct descent {
    int steps;
    double falls[3]; /* the latest first */
};

void pw_descent_record(struct descent *descent, double fall);

/* The ratio of one fall to the one before, lately: from 0 to just under 1. */
double pw_descent_rate(const struct descent *descent);

/* How much further the energy will fall, if it goes on at that rate. */
double pw_descent_remainder(const struct descent *descent);

#endif
