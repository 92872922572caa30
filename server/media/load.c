/* Streams an image's values through a setup's keys into a medium. Safe on any thread. */
#include "media/load.h"

#include <math.h>

#include "formats/reader.h"

enum { CACHE_BITS = 10 };

_Static_assert(IMAGE_MAX_VOXELS <= PW_MAX_VOXELS && IMAGE_MAX_SIDE <= PW_MAX_SIDE,
               "the engine must take every image that the readers do");

struct loader {
    const struct image_setup *setup;
    const struct image_notes *notes;
    struct region region;
    pw_medium *medium;
    struct {
        double value;
        uint8_t phase;
    } cache[1 << CACHE_BITS]; /* a search of the keys for each voxel would take most of the time */
};

static bool find_phases(struct loader *loader, const double *values, size_t count, uint8_t *phases,
                        struct problem *problem) {
    for (size_t i = 0; i < count; i++) {
        size_t slot = value_hash(values[i]) >> (64 - CACHE_BITS);
        if (loader->cache[slot].value != values[i]) {
            int key = setup_find_key(loader->setup, loader->notes, values[i]);
            if (key < 0)
                return setup_refuse_value(loader->setup, loader->notes, values[i], problem);
            loader->cache[slot].value = values[i];
            loader->cache[slot].phase = (uint8_t)key;
        }
        phases[i] = loader->cache[slot].phase;
    }
    return true;
}

/* Takes what the crop leaves of `count` voxels of one row, the first of them at `at`. */
static bool fill_row(struct loader *loader, uint32_t at[3], const double *values, uint32_t count,
                     struct problem *problem) {
    const struct region *region = &loader->region;
    uint32_t end = at[2] + count < region->end[2] ? at[2] + count : region->end[2];
    if (at[2] < region->start[2] && end > region->start[2]) {
        values += region->start[2] - at[2];
        at[2] = region->start[2];
    }
    uint64_t first = 0;
    for (int axis = 0; axis < 3; axis++) {
        if (at[axis] < region->start[axis] || at[axis] >= region->end[axis])
            return true;
        first = first * (region->end[axis] - region->start[axis]) + at[axis] - region->start[axis];
    }
    uint8_t phases[STREAM_MAX_RUN];
    count = end - at[2];
    if (!find_phases(loader, values, count, phases, problem))
        return false;
    for (uint32_t i = 0; region->cylinder.is_given && i < count; i++, at[2]++)
        if (region_is_beyond(region, at))
            phases[i] = (uint8_t)loader->setup->key_count;
    pw_status status = pw_medium_fill(loader->medium, first, phases, count);
    return status == PW_OK || problem_from_engine(problem, status);
}

static bool fill_run(void *context, uint64_t first, const double *values, size_t count,
                     struct problem *problem) {
    struct loader *loader = context;
    for (size_t done = 0; done < count;) {
        uint32_t at[3];
        uint32_t length = stream_find_row(loader->region.whole, first + done, count - done, at);
        if (!fill_row(loader, at, values + done, length, problem))
            return false;
        done += length;
    }
    return true;
}

static bool fill(struct reader *reader, const struct image_setup *setup,
                 struct loaded_image *loaded, struct problem *problem) {
    struct loader loader = {.setup = setup, .notes = &reader->notes};
    pw_medium_layout layout;
    if (!setup_layout(setup, &reader->form.shape, &loader.region, &layout, problem))
        return false;
    loaded->shape = loader.region.shape;
    pw_medium_use use;
    setup_use(setup, &use);
    pw_status status = pw_medium_new_for(&layout, &use, &loaded->medium);
    if (status != PW_OK)
        return problem_from_engine(problem, status);

    loader.medium = loaded->medium;
    for (size_t slot = 0; slot < 1 << CACHE_BITS; slot++)
        loader.cache[slot].value = NAN; /* equal to no value */
    uint64_t page = (uint64_t)loader.region.whole[1] * loader.region.whole[2];
    struct stream stream = {.take = fill_run,
                            .context = &loader,
                            .stop = reader->stop,
                            .first = loader.region.start[0] * page,
                            .end = loader.region.end[0] * page};
    return reader_read(reader, &stream, problem);
}

static bool seal(const struct image_setup *setup, const struct image_stop *stop,
                 struct loaded_image *loaded, struct problem *problem) {
    pw_status status =
        pw_medium_seal(loaded->medium, stop ? stop->requested : NULL, stop ? stop->context : NULL);
    if (status == PW_STOPPED)
        return problem_set(problem, 503, NULL, "loading the image was stopped");
    if (status == PW_INVALID)
        return problem_set(problem, 422, NULL,
                           "every voxel is outside the sample; check phases, crop and cylinder");
    if (status != PW_OK)
        return problem_from_engine(problem, status);
    for (int key = 0; key < setup->key_count; key++)
        loaded->fractions[key] = pw_medium_fraction(loaded->medium, key);
    loaded->inside_fraction = pw_medium_outline(loaded->medium).inside_fraction;
    return true;
}

size_t image_load_memory(const struct image_shape *shape, const struct image_setup *setup) {
    struct region region;
    pw_medium_layout layout;
    struct problem unloadable;
    if (!setup_layout(setup, shape, &region, &layout, &unloadable))
        return 0;
    pw_medium_use use;
    setup_use(setup, &use);
    /* The reader's block is gone before sealing, which is when the medium is at its largest. */
    return pw_medium_memory_for(&layout, &use);
}

size_t image_solve_memory(const struct image_summary *summary, const struct image_setup *setup,
                          double target_error) {
    struct region region;
    pw_medium_layout layout;
    struct problem unloadable;
    if (!setup_layout(setup, &summary->shape, &region, &layout, &unloadable))
        return 0;
    pw_medium_use use;
    setup_use(setup, &use);
    uint64_t voxels = image_voxels(&region.shape);
    double weight = fmax(1, pw_image_solve_weight(&layout, &use, target_error));
    return pw_image_solve_memory(
        voxels, (uint64_t)((double)voxels * setup_conducting_fraction(setup, summary) * weight));
}

bool image_load(const struct image_source *source, const struct image_setup *setup,
                const struct image_stop *stop, struct loaded_image *loaded,
                struct problem *problem) {
    *loaded = (struct loaded_image){0};
    struct reader reader = {.source = *source, .stop = stop};
    reader.source.dataset = setup->dataset[0] ? setup->dataset : NULL;
    reader.source.accepted = true;
    bool filled = reader_open(&reader, problem) && fill(&reader, setup, loaded, problem);
    reader_close(&reader);
    if (!filled || !seal(setup, stop, loaded, problem)) {
        image_unload(loaded);
        return false;
    }
    cautions_find(setup, &reader.form.shape, &reader.notes, loaded->medium, &loaded->cautions);
    return true;
}

void image_unload(struct loaded_image *loaded) {
    pw_medium_free(loaded->medium);
    loaded->medium = NULL;
}
