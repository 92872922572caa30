/* Streams an image's values through a setup's keys into a medium. Safe on any thread. */
#include "media/load.h"

#include <inttypes.h>

#include "formats/reader.h"

enum { CACHED_VALUES = 1024 };

_Static_assert(IMAGE_MAX_VOXELS <= PW_MAX_VOXELS && IMAGE_MAX_SIDE <= PW_MAX_SIDE,
               "the engine must take every image that the readers do");

struct loader {
    const struct image_setup *setup;
    pw_medium *medium;
    struct {
        int64_t value;
        uint8_t phase;
    } cache[CACHED_VALUES]; /* a search of the keys for each voxel would take most of the time */
};

static bool fill_run(void *context, uint64_t first, const int64_t *values, size_t count,
                     struct problem *problem) {
    struct loader *loader = context;
    uint8_t phases[STREAM_MAX_RUN];
    for (size_t i = 0; i < count; i++) {
        size_t slot = (uint64_t)values[i] % CACHED_VALUES;
        if (loader->cache[slot].value != values[i]) {
            int key = setup_find_key(loader->setup, values[i]);
            if (key < 0)
                return problem_set(problem, 422, "phases",
                                   "the image holds the value %" PRId64
                                   ", which phases does not cover",
                                   values[i]);
            loader->cache[slot].value = values[i];
            loader->cache[slot].phase = (uint8_t)key;
        }
        phases[i] = loader->cache[slot].phase;
    }
    pw_status status = pw_medium_fill(loader->medium, first, phases, count);
    return status == PW_OK || problem_from_engine(problem, status);
}

static bool fill(struct reader *reader, const struct image_setup *setup,
                 struct loaded_image *loaded, struct problem *problem) {
    pw_medium_layout layout;
    loaded->shape = reader->form.shape;
    if (!setup_layout(setup, &loaded->shape, &layout, problem))
        return false;
    pw_status status = pw_medium_new(&layout, &loaded->medium);
    if (status != PW_OK)
        return problem_from_engine(problem, status);

    struct loader loader = {.setup = setup, .medium = loaded->medium};
    for (size_t slot = 0; slot < CACHED_VALUES; slot++)
        loader.cache[slot].value = INT64_MIN; /* beyond any value of an image */
    struct stream stream = {
        .take = fill_run, .context = &loader, .stop = reader->stop, .end = UINT64_MAX};
    return reader_read(reader, &stream, problem);
}

static bool seal(const struct image_setup *setup, const struct image_stop *stop,
                 struct loaded_image *loaded, struct problem *problem) {
    pw_status status =
        pw_medium_seal(loaded->medium, stop ? stop->requested : NULL, stop ? stop->context : NULL);
    if (status == PW_STOPPED)
        return problem_set(problem, 503, NULL, "loading the image was stopped");
    if (status != PW_OK)
        return problem_from_engine(problem, status);
    for (int key = 0; key < setup->key_count; key++)
        loaded->fractions[key] = pw_medium_fraction(loaded->medium, key);
    return true;
}

size_t image_load_memory(const struct image_shape *shape, const struct image_setup *setup) {
    pw_medium_layout layout;
    struct problem unloadable;
    /* The reader's block is gone before sealing, which is when the medium is at its largest. */
    return setup_layout(setup, shape, &layout, &unloadable) ? pw_medium_memory(&layout) : 0;
}

bool image_load(const struct image_source *source, const struct image_setup *setup,
                const struct image_stop *stop, struct loaded_image *loaded,
                struct problem *problem) {
    *loaded = (struct loaded_image){0};
    struct reader reader = {.source = *source, .stop = stop};
    bool filled = reader_open(&reader, problem) && fill(&reader, setup, loaded, problem);
    reader_close(&reader);
    if (filled && seal(setup, stop, loaded, problem))
        return true;
    image_unload(loaded);
    return false;
}

void image_unload(struct loaded_image *loaded) {
    pw_medium_free(loaded->medium);
    loaded->medium = NULL;
}
