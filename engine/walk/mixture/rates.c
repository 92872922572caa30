#include "walk/mixture/rates.h"

#include <math.h>

/* What is a whole number but for the rounding of doubles stays that number. */
static double round_up(double x) {
    return fabs(x - round(x)) <= x * 0x1p-48 ? round(x) : ceil(x);
}

/* Gives a draw's values to the chances that are still open, and leaves the rest of those. */
static void share_out(struct rates *rates, int draw, uint32_t i, int count1, int count2) {
    const uint8_t share1 = (uint8_t)(rates->lost1[i] * (DRAW_VALUES - 1));
    const uint8_t share2 = (uint8_t)(rates->lost2[i] * (DRAW_VALUES - 1));
    const int left_over = DRAW_VALUES - count1 * share1 - count2 * share2;
    rates->share1[draw][i] = share1;
    rates->share2[draw][i] = share2;
    rates->lost1[i] = (rates->lost1[i] * DRAW_VALUES - share1) / left_over;
    rates->lost2[i] = (rates->lost2[i] * DRAW_VALUES - share2) / left_over;
}

/* `weight1` and `weight2` are those of a sigma1 and a sigma2 direction; a move takes
 * `scale` over the sum of the weights. */
static void fill(struct rates *rates, uint32_t first, int directions, double weight1,
                 double weight2, double scale, int draws) {
    for (int count2 = 0; count2 <= directions; count2++) {
        uint32_t i = first + (uint32_t)count2;
        double sum = (directions - count2) * weight1 + count2 * weight2;
        double ticks = round_up(scale / sum * rates->ticks_per_time);
        rates->lost1[i] = count2 < directions ? weight1 / sum : 0;
        rates->lost2[i] = count2 > 0 ? weight2 / sum : 0;
        if (ticks <= MOST_TICKS) {
            rates->ticks[i] = (uint32_t)ticks;
            for (int draw = 0; draw < draws; draw++)
                share_out(rates, draw, i, directions - count2, count2);
        }
        rates->exact_ticks[i] = (fixed)ticks;
    }
}

void pw_rates_init(struct rates *rates, const struct lattice *lattice, const pw_model *model,
                   int draws) {
    const int directions = lattice->directions;
    const double r = model->r;
    *rates = (struct rates){0};
    if (model->percolation == PW_BOND) { /* Eqs. A1 and A2 */
        rates->ticks_per_time = (uint32_t)(2 * directions / lattice->phi) * MOVE_TICKS;
        fill(rates, 0, directions, 1, r, lattice->phi, draws);
        return;
    }
    /* Sec. V: the weights are sigma_j / (sigma_i + sigma_j). */
    rates->ticks_per_time = 2 * (uint32_t)directions * MOVE_TICKS;
    rates->on_sigma2 = (uint32_t)directions + 1;
    fill(rates, 0, directions, 0.5, r / (1 + r), 0.5, draws);
    fill(rates, rates->on_sigma2, directions, 1 / (1 + r), 0.5, 0.5, draws);
}

int pw_rates_leftover(const struct rates *rates, int directions, uint32_t surroundings,
                      uint32_t sigma2, struct random *random) {
    const double lost[2] = {rates->lost1[surroundings], rates->lost2[surroundings]};
    int count2 = __builtin_popcount(sigma2);
    double rest = random_uniform(random) * ((directions - count2) * lost[0] + count2 * lost[1]);
    int direction = 0;
    for (; direction < directions - 1; direction++) {
        rest -= lost[sigma2 >> direction & 1];
        if (rest < 0)
            break;
    }
    return direction;
}
