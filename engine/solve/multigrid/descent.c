#include "solve/multigrid/descent.h"

#include <math.h>

/* A cycle's direction is about the right length. One that seems this much too short is noise. */
#define LONGEST_STEP 1e4

/* Of z's energy, what must be left beside p for z to count as another direction. */
#define LEAST_NOVELTY 1e-5

#define USUAL_RATE 0.25
#define SLOWEST_RATE 0.99

struct descent_step pw_descent_step(double zAz, double zAp, double pAp, double zr, double pr) {
    double overlap = pAp > 0 ? zAp / pAp : 0, novel = zAz - overlap * zAp;
    double pull = zr - overlap * pr, again = pAp > 0 ? pr / pAp : 0;
    if (!(novel > LEAST_NOVELTY * zAz && fabs(pull) < LONGEST_STEP * novel))
        return (struct descent_step){0};
    double length = pull / novel;
    return (struct descent_step){length, again - length * overlap, length * pull + again * pr};
}

void pw_descent_record(struct descent *descent, double fall) {
    descent->falls[2] = descent->falls[1];
    descent->falls[1] = descent->falls[0];
    descent->falls[0] = fall;
    descent->steps++;
}

static double ratio(double later, double earlier) {
    return later < SLOWEST_RATE * earlier ? later / earlier : SLOWEST_RATE;
}

double pw_descent_rate(const struct descent *descent) {
    const double *falls = descent->falls;
    if (descent->steps < 2)
        return USUAL_RATE;
    double last = ratio(falls[0], falls[1]);
    double before = descent->steps > 2 ? ratio(falls[1], falls[2]) : last;
    return last > before ? last : sqrt(last * before);
}

double pw_descent_remainder(const struct descent *descent) {
    double rate = pw_descent_rate(descent);
    return descent->falls[0] * rate / (1 - rate);
}
