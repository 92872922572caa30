/* Times the plain walker on sites at threshold: the yardstick of every speed ratio. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "plain.h"

int main(int argc, char **argv) {
    if (argc != 6) {
        (void)fputs("usage: bench_yardstick DIMENSION R WALK_TIME CLUSTERS SEED\n", stderr);
        return 2;
    }
    pw_plan plan = pw_plan_default();
    plan.model.dimension = (int)strtod(argv[1], NULL);
    plan.model.r = strtod(argv[2], NULL);
    plan.model.p = pw_model_threshold(&plan.model);
    plan.walk_time = strtod(argv[3], NULL);
    plan.clusters = (uint64_t)strtod(argv[4], NULL);
    plan.seed = (uint64_t)strtod(argv[5], NULL);

    clock_t start = clock();
    struct plain_result result = plain_run(&plan, 1);
    double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    printf("{\"mean_r2\": %.6g, \"moves_per_second\": %.6g, \"clusters_per_second\": %.6g}\n",
           result.row.mean_r2.value, result.moves / seconds, (double)plan.clusters / seconds);
    return 0;
}
