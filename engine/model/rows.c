#include "model/rows.h"

struct tally_shape pw_walk_rows(const pw_model *model, double walk_time) {
    static const double DIVISORS[] = {1, 2, 5};
    double descending[PW_MAX_TIMES] = {walk_time};
    double decade = 1;
    int count = 1;
    for (; count < PW_MAX_TIMES; count++) {
        if (count % 3 == 0)
            decade *= 10;
        descending[count] = walk_time / (DIVISORS[count % 3] * decade);
        if (descending[count] < 1)
            break;
    }
    struct tally_shape shape = {
        .row_count = count, .quantities = model->medium ? Q_C2 + 1 : Q_SITES + 1, .gain = 1};
    for (int row = 0; row < count; row++)
        shape.scales[row] = descending[count - 1 - row];
    return shape;
}

struct tally_shape pw_plan_rows(const pw_plan *plan, double walk_time) {
    if (plan->method == PW_WALK)
        return pw_walk_rows(&plan->model, walk_time);
    struct tally_shape shape = {
        .row_count = plan->sizes.count, .quantities = S_LARGE_SQUARED + 1, .gain = 0x1p30};
    while (plan->model.r > 0 && shape.gain * plan->model.r < 0x1p-4)
        shape.gain *= 2;
    for (int row = 0; row < shape.row_count; row++)
        shape.scales[row] = plan->sizes.sides[row];
    return shape;
}
