#include "walk/trap/leaks.h"

#include "base/maths.h"

struct leaks pw_leaks_for(const pw_model *model, int directions) {
    /* Eq. A1 for bonds. For sites Sec. V has the weights r / (1 + r) and 1/2. */
    double weight = model->percolation == PW_BOND ? model->r : 2 * model->r / (1 + model->r);
    double odds = (directions - 1) * weight;
    /* The quotient makes up for what the sum has rounded off. */
    double sum = 1 + odds, rate = sum > 1 ? pw_log(sum) * (odds / (sum - 1)) : odds;
    return (struct leaks){(uint32_t)directions, 1 / rate};
}

int64_t pw_leaks_gap(const struct leaks *leaks, struct random *random) {
    double gap = -pw_log(1 - random_uniform(random)) * leaks->spacing;
    return gap < 0x1p62 ? (int64_t)gap : INT64_C(1) << 62;
}

int pw_leaks_try(const struct leaks *leaks, uint32_t sigma1, struct random *random) {
    uint32_t z = (uint32_t)__builtin_popcount(sigma1);
    uint32_t choice = random_below(random, z * (leaks->directions - 1));
    if (choice >= leaks->directions - z)
        return -1;
    uint32_t sigma2 = ~sigma1;
    for (; choice > 0; choice--)
        sigma2 &= sigma2 - 1;
    return __builtin_ctz(sigma2);
}
