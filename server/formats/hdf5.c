/* HDF5 files, and MATLAB's of version 7.3, which are HDF5 with their axes reversed.
 *
 * HDF5 has four ways to reach beyond a file, and all are shut: external links, external storage,
 * virtual datasets and filter plug-ins. The library is for one thread at a time.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "formats/datasets.h"
#include "formats/hdf5_array.h"

enum {
    BOX_BYTES = 16 << 20, /* read at once, unless a chunk is larger */
    LEAST_RUN = 64        /* voxels along the image's last axis, where that is the file's slowest */
};

struct hdf5 {
    hid_t file, access;
    bool is_matlab, has_external_links;
    struct hdf5_array array;
    hsize_t channel;
    hsize_t chunk[HDF5_MAX_AXES];
};

static herr_t note_error(unsigned depth, const H5E_error2_t *error, void *problem) {
    if (depth == 0 && error->desc)
        problem_set(problem, 422, NULL, "the HDF5 file is truncated or damaged: %s", error->desc);
    return 0;
}

static bool damaged(struct problem *problem) {
    problem_set(problem, 422, NULL, "the HDF5 file is truncated or damaged");
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, note_error, problem);
    return false;
}

/* ---- Choosing a dataset --------------------------------------------------------------------- */

/* A dataset's place is where its path starts in `paths`, behind a byte for its channel. */
struct search {
    struct hdf5 *hdf5;
    const struct image_stop *stop;
    struct datasets list;
    struct buffer paths;
};

static void list_array(struct search *search, const char *path, const struct hdf5_array *array) {
    bool has_channels = array->channel_axis >= 0;
    int rank =
        array->is_elsewhere ? DATASET_TOP_RANK : datasets_rank(array->sides, array->axis_count);
    for (hsize_t channel = 0; channel < (has_channels ? array->dims[array->channel_axis] : 1);
         channel++) {
        char name[IMAGE_DATASET_SIZE];
        snprintf(name, sizeof name, has_channels ? "%s[%u]" : "%s", path, (unsigned)channel);
        for (char *slash = name; search->hdf5->is_matlab && (slash = strchr(slash, '/'));)
            *slash = '.';
        datasets_add(&search->list, name, array->sides, array->axis_count,
                     rank - (has_channels && rank > 0), search->paths.size);
        buffer_append_char(&search->paths, (char)channel);
        buffer_append(&search->paths, path, strlen(path) + 1);
    }
}

static herr_t visit_link(hid_t root, const char *path, const H5L_info_t *link, void *context) {
    struct search *search = context;
    struct problem stopped;
    search->hdf5->has_external_links |= link->type == H5L_TYPE_EXTERNAL;
    if (link->type != H5L_TYPE_HARD || (search->hdf5->is_matlab && path[0] == '#'))
        return 0;
    hid_t object = H5Oopen(root, path, search->hdf5->access);
    if (object < 0)
        return -1;
    struct hdf5_array array;
    if (H5Iget_type(object) == H5I_DATASET &&
        hdf5_array_describe(object, search->hdf5->is_matlab, &array))
        list_array(search, path, &array);
    H5Oclose(object);
    return stream_may_continue(search->stop, &stopped) && !search->list.failed ? 0 : 1;
}

static bool refuse_other_files(struct problem *problem) {
    return problem_set(problem, 422, NULL,
                       "the HDF5 file keeps its voxels in other files, which are not opened; save "
                       "the array itself in one file");
}

static bool check_storage(struct hdf5 *hdf5, struct problem *problem) {
    hid_t properties = H5Dget_create_plist(hdf5->array.dataset);
    if (H5Pget_layout(properties) != H5D_CHUNKED ||
        H5Pget_chunk(properties, HDF5_MAX_AXES, hdf5->chunk) != hdf5->array.rank)
        for (int i = 0; i < HDF5_MAX_AXES; i++)
            hdf5->chunk[i] = 1;
    for (int i = 0; i < HDF5_MAX_AXES; i++)
        hdf5->chunk[i] += hdf5->chunk[i] == 0; /* in a damaged file */
    bool ok = true;
    for (int i = H5Pget_nfilters(properties) - 1; ok && i >= 0; i--) {
        char name[40] = "";
        H5Z_filter_t filter =
            H5Pget_filter2(properties, (unsigned)i, NULL, NULL, NULL, sizeof name - 1, name, NULL);
        ok = H5Zfilter_avail(filter) > 0 ||
             problem_set(problem, 422, NULL,
                         "the HDF5 dataset is packed by the plug-in %d (%s); save it with gzip",
                         filter, name);
    }
    H5Pclose(properties);
    return ok;
}

static bool open_dataset(struct reader *reader, const char *path, struct problem *problem) {
    struct hdf5 *hdf5 = reader->state;
    struct hdf5_array *array = &hdf5->array;
    if (!hdf5_array_describe(H5Dopen2(hdf5->file, path, hdf5->access), hdf5->is_matlab, array))
        return damaged(problem);
    if (array->is_elsewhere)
        return refuse_other_files(problem);
    reader->form.type = array->type;
    if (!shape_make(array->sides, array->axis_count, &reader->form.shape, problem) ||
        !check_storage(hdf5, problem))
        return false;
    hdf5_array_calibrate(array, hdf5->file, path, hdf5->access, reader);
    return true;
}

static bool choose_dataset(struct reader *reader, struct search *search, struct problem *problem) {
    struct hdf5 *hdf5 = reader->state;
    if (H5Lvisit(hdf5->file, H5_INDEX_NAME, H5_ITER_INC, visit_link, search) < 0)
        return damaged(problem);
    if (!stream_may_continue(reader->stop, problem))
        return false;
    if (search->paths.failed)
        return problem_no_memory(problem);
    /* What a link leads to might outrank the default. */
    const struct dataset *usual = datasets_default(&search->list);
    if (hdf5->has_external_links &&
        (search->list.count == 0 ||
         (usual && usual->rank < DATASET_TOP_RANK && !reader->source.dataset)))
        return refuse_other_files(problem);
    const struct dataset *chosen = datasets_choose(&search->list, reader, problem);
    if (!chosen)
        return false;
    hdf5->channel = (uint8_t)search->paths.data[chosen->place];
    return open_dataset(reader, search->paths.data + chosen->place + 1, problem);
}

/* NOLINTBEGIN(readability-non-const-parameter): the type is HDF5's */
static herr_t refuse_link(const char *file, const char *group, const char *target_file,
                          const char *target, unsigned *flags, hid_t properties, void *context) {
    (void)file, (void)group, (void)target_file, (void)target;
    (void)flags, (void)properties, (void)context;
    return -1;
}
/* NOLINTEND(readability-non-const-parameter) */

static bool open_as(bool is_matlab, struct reader *reader, struct problem *problem) {
    struct hdf5 *hdf5 = reader->state = calloc(1, sizeof *hdf5);
    if (!hdf5)
        return problem_no_memory(problem);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    H5PLset_loading_state(0);
    hdf5->is_matlab = is_matlab;
    hdf5->access = H5Pcreate(H5P_DATASET_ACCESS);
    /* The usual driver wants a file's real name, and a temporary one has none. */
    hid_t driver = H5Pcreate(H5P_FILE_ACCESS);
    hdf5->file =
        H5Pset_fapl_stdio(driver) >= 0 && H5Pset_elink_cb(hdf5->access, refuse_link, NULL) >= 0
            ? H5Fopen(reader_path(reader).text, H5F_ACC_RDONLY, driver)
            : H5I_INVALID_HID;
    struct search search = {.hdf5 = hdf5, .stop = reader->stop};
    bool ok = hdf5->file >= 0 ? choose_dataset(reader, &search, problem) : damaged(problem);
    H5Pclose(driver);
    datasets_free(&search.list);
    buffer_free(&search.paths);
    return ok;
}

/* ---- Reading -------------------------------------------------------------------------------- */

static hsize_t at_most(hsize_t count, hsize_t most) {
    return count < most ? count : most;
}

/* Lengthens one side of a box by up to `most` times, while it fits. Returns its new size. */
static uint64_t grow_box(uint64_t size, hsize_t *side, hsize_t length, hsize_t most) {
    if (size == 0 || size >= BOX_BYTES || *side == 0)
        return size;
    uint64_t layer = size / *side;
    *side = at_most(*side * at_most(BOX_BYTES / size, most), length);
    return layer * *side;
}

/* A box of whole chunks, so that each is unpacked once. Returns its size in bytes. */
static uint64_t choose_box(const struct hdf5 *hdf5, hsize_t box[HDF5_MAX_AXES]) {
    const struct hdf5_array *array = &hdf5->array;
    uint64_t size = array->type.bits / 8;
    for (int i = 0; i < array->rank; i++) {
        box[i] = i == array->channel_axis ? 1 : at_most(hdf5->chunk[i], array->dims[i]);
        size *= box[i];
    }
    int last = array->axes[array->axis_count - 1];
    if (box[last] > 0)
        size = grow_box(size, &box[last], array->dims[last], LEAST_RUN / box[last] + 1);
    for (int i = array->rank - 1; i >= 0; i--)
        if (i != array->channel_axis)
            size = grow_box(size, &box[i], array->dims[i], BOX_BYTES);
    return size;
}

static hid_t memory_type(const struct hdf5_array *array) {
    if (array->type.kind == SAMPLE_FLOAT)
        return array->type.bits == 32 ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE;
    bool is_signed = array->type.kind == SAMPLE_SIGNED;
    switch (array->type.bits) {
    case 8:
        return is_signed ? H5T_NATIVE_INT8 : H5T_NATIVE_UINT8;
    case 16:
        return is_signed ? H5T_NATIVE_INT16 : H5T_NATIVE_UINT16;
    case 32:
        return is_signed ? H5T_NATIVE_INT32 : H5T_NATIVE_UINT32;
    default:
        return is_signed ? H5T_NATIVE_INT64 : H5T_NATIVE_UINT64;
    }
}

static bool read_box(const struct reader *reader, const hsize_t *start, const hsize_t *box,
                     uint8_t *data, struct stream *stream, struct problem *problem) {
    const struct hdf5_array *array = &((const struct hdf5 *)reader->state)->array;
    hsize_t count[HDF5_MAX_AXES], stride[HDF5_MAX_AXES], size = 1;
    for (int i = array->rank - 1; i >= 0; i--) {
        count[i] = at_most(box[i], array->dims[i] - start[i]);
        stride[i] = size;
        size *= count[i];
    }
    struct stream_box part = {.type = array->type, .data = data};
    for (int axis = 0; axis < array->axis_count; axis++) {
        part.start[axis] = start[array->axes[axis]];
        part.count[axis] = count[array->axes[axis]];
        part.stride[axis] = stride[array->axes[axis]];
    }
    if (!stream_wants_box(stream, &reader->form.shape, &part))
        return true;
    hid_t stored = H5Dget_space(array->dataset), held = H5Screate_simple(array->rank, count, NULL);
    bool ok = (H5Sselect_hyperslab(stored, H5S_SELECT_SET, start, NULL, count, NULL) >= 0 &&
               H5Dread(array->dataset, memory_type(array), held, stored, H5P_DEFAULT, data) >= 0) ||
              damaged(problem);
    H5Sclose(held);
    H5Sclose(stored);
    return ok && stream_put_box(stream, &reader->form.shape, &part, problem);
}

static bool next_box(const struct hdf5_array *array, const hsize_t *box, hsize_t *start) {
    for (int i = array->rank - 1; i >= 0; i--) {
        if (i == array->channel_axis)
            continue;
        start[i] += box[i];
        if (start[i] < array->dims[i])
            return true;
        start[i] = 0;
    }
    return false;
}

static bool read_hdf5(struct reader *reader, struct stream *stream, struct problem *problem) {
    const struct hdf5 *hdf5 = reader->state;
    hsize_t box[HDF5_MAX_AXES] = {0}, start[HDF5_MAX_AXES] = {0};
    if (hdf5->array.channel_axis >= 0)
        start[hdf5->array.channel_axis] = hdf5->channel;
    uint8_t *data = reader_allocate_block(choose_box(hdf5, box), problem);
    bool ok = data;
    do
        ok = ok && read_box(reader, start, box, data, stream, problem);
    while (ok && next_box(&hdf5->array, box, start));
    free(data);
    return ok;
}

static void close_hdf5(void *state) {
    struct hdf5 *hdf5 = state;
    H5Dclose(hdf5->array.dataset);
    H5Fclose(hdf5->file);
    H5Pclose(hdf5->access);
    free(hdf5);
}

static bool open_hdf5(struct reader *reader, struct problem *problem) {
    return open_as(false, reader, problem);
}

static bool open_matlab(struct reader *reader, struct problem *problem) {
    return open_as(true, reader, problem);
}

const struct reader_format hdf5_format = {"hdf5", open_hdf5, read_hdf5, close_hdf5};
const struct reader_format matlab_hdf5_format = {"matlab", open_matlab, read_hdf5, close_hdf5};
