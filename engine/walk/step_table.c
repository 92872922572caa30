#include "walk/step_table.h"

void pw_step_table_fill(struct step_table *table, uint32_t first, int directions,
                        const int32_t *distances, const uint32_t *ticks, int tick_bits) {
    for (uint32_t open = 1; open < 1U << directions; open++) {
        int count = __builtin_popcount(open);
        uint64_t cost = (UINT64_C(1) << tick_bits) + ticks[count];
        uint32_t index = first + open;
        for (uint32_t rest = open; rest; rest &= rest - 1) {
            uint64_t distance = (uint64_t)(int64_t)distances[__builtin_ctz(rest)];
            for (int i = 0; i < SYMBOLS / count; i++, index += 1 << CELL_BITS)
                table->addends[index] = state_at(distance, tick_bits) + cost;
        }
    }
}
