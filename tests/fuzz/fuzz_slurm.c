/* What comes back from a cluster: part files, and the output of squeue. */
#include <stdlib.h>
#include <string.h>

#include "slurm/parcel.h"
#include "slurm/roster.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void read_as_part(const char *text, size_t size) {
    pw_plan plan = pw_plan_default();
    plan.model.dimension = 2;
    plan.walk_time = 1;
    plan.clusters = 2;
    plan.seed = 1;
    struct parcel parcel;
    struct problem problem;
    if (parcel_parse(text, size, &parcel, &problem)) {
        pw_part_free(parcel_open(&parcel, &plan, &problem));
        parcel_free(&parcel);
    }
}

static void read_as_listing(const char *text, size_t size) {
    struct task task = {.array = "abcdefgh"};
    struct roster roster = {.tasks = &task, .count = 1};
    struct cancellation cancellation = {0};
    char *listing = strndup(text, size), *rest = listing;
    for (struct sighting sighting; controller_next_sighting(&rest, &sighting);) {
        roster_sight(&roster, &sighting, 1);
        cancellation_add(&cancellation, &sighting, false);
    }
    free(listing);

    /* Nothing but ids may reach scancel's command line. */
    for (size_t i = 0; i < cancellation.count; i++)
        if (cancellation.ids[i][strspn(cancellation.ids[i], "0123456789_")] != '\0')
            abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    read_as_part((const char *)data, size);
    read_as_listing((const char *)data, size);
    return 0;
}
