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
    struct tally_shape shape = {.row_count = count,
                                .quantities = model->medium ? Q_C2 + 1 : Q_SITES + 1};
    for (int row = 0; row < count; row++)
        shape.scales[row] = descending[count - 1 - row];
    return shape;
}
