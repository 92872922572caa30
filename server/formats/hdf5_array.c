/* See hdf5_array.h. */
#include "formats/hdf5_array.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/words.h"
#include "formats/calibration.h"

enum { MOST_TEXT = 1 << 16, MOST_UNTAGGED_CHANNELS = 4, MOST_CHANNELS = 255 };

/* ---- Attributes ----------------------------------------------------------------------------- */

static hssize_t count_elements(hid_t space) {
    hssize_t count = H5Sget_simple_extent_npoints(space);
    H5Sclose(space);
    return count;
}

/* To be released with free(); NULL if there is no such string. */
static char *read_text(hid_t object, const char *name) {
    if (H5Aexists(object, name) <= 0)
        return NULL;
    hid_t attribute = H5Aopen(object, name, H5P_DEFAULT), type = H5Aget_type(attribute);
    bool is_text = H5Tget_class(type) == H5T_STRING && count_elements(H5Aget_space(attribute)) == 1;
    char *text = NULL, *held = NULL;
    if (is_text && H5Tis_variable_str(type) > 0) {
        text = H5Aread(attribute, type, &held) >= 0 && held ? strdup(held) : NULL;
        H5free_memory(held);
    } else if (is_text && H5Tget_size(type) < MOST_TEXT) {
        text = calloc(1, H5Tget_size(type) + 1);
        if (text)
            H5Aread(attribute, type, text);
    }
    H5Tclose(type);
    H5Aclose(attribute);
    return text;
}

static bool read_numbers(hid_t object, const char *name, double *numbers, int count) {
    if (H5Aexists(object, name) <= 0)
        return false;
    hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
    bool found = count_elements(H5Aget_space(attribute)) == count &&
                 H5Aread(attribute, H5T_NATIVE_DOUBLE, numbers) >= 0;
    H5Aclose(attribute);
    return found;
}

/* ---- Types and axes ------------------------------------------------------------------------- */

/* Even to ask for the shape of a virtual dataset may open the files behind it. */
static bool is_elsewhere(hid_t dataset) {
    hid_t properties = H5Dget_create_plist(dataset);
    bool elsewhere =
        H5Pget_layout(properties) == H5D_VIRTUAL || H5Pget_external_count(properties) != 0;
    H5Pclose(properties);
    return elsewhere;
}

/* h5py's booleans are an enumeration. */
static bool find_type(hid_t dataset, struct sample_type *type) {
    hid_t stored = H5Dget_type(dataset);
    hid_t base = H5Tget_class(stored) == H5T_ENUM ? H5Tget_super(stored) : H5Tcopy(stored);
    H5T_class_t class = H5Tget_class(base);
    size_t size = H5Tget_size(base);
    *type = (struct sample_type){SAMPLE_FLOAT, size <= 4 ? 32 : 64, SAMPLE_HOST_BIG_ENDIAN};
    if (class == H5T_INTEGER) {
        type->kind = H5Tget_sign(base) == H5T_SGN_NONE ? SAMPLE_UNSIGNED : SAMPLE_SIGNED;
        type->bits = size <= 2 ? 8 * (unsigned)size : type->bits;
    }
    H5Tclose(base);
    H5Tclose(stored);
    return (class == H5T_INTEGER || class == H5T_FLOAT) && sample_type_supported(*type);
}

static bool holds_matlab_numbers(hid_t dataset) {
    char *class = read_text(dataset, "MATLAB_class");
    bool numeric = class && H5Aexists(dataset, "MATLAB_empty") <= 0 &&
                   words_index("logical, double, single, int8, uint8, int16, uint16, int32, "
                               "uint32, int64, uint64",
                               class) >= 0;
    free(class);
    return numeric;
}

/* ilastik says which axis is which: {"axes": [{"key": "z", "resolution": 0}, ...]}. */
static void read_tags(struct hdf5_array *array, char keys[HDF5_MAX_AXES]) {
    char *text = read_text(array->dataset, "axistags");
    json_t *tags = json_read_text(text);
    const json_t *axes = json_object_get(tags, "axes");
    for (int i = 0; json_array_size(axes) == (size_t)array->rank && i < array->rank; i++) {
        const json_t *axis = json_array_get(axes, (size_t)i);
        const char *key = json_string_value(json_object_get(axis, "key"));
        if (key)
            keys[i] = key[0];
        array->resolution[i] = json_number_value(json_object_get(axis, "resolution"));
    }
    json_decref(tags);
    free(text);
}

/* Leaves out channels and time, and then what else is 1 long, until three axes remain. DREAM.3D
 * ends every array with its components. */
static void choose_axes(struct hdf5_array *array, bool is_matlab) {
    char keys[HDF5_MAX_AXES] = {0};
    read_tags(array, keys);
    int order[HDF5_MAX_AXES], count = 0;
    for (int i = 0; i < array->rank; i++) {
        int axis = is_matlab ? array->rank - 1 - i : i;
        hsize_t length = array->dims[axis];
        bool is_last = i == array->rank - 1 && count >= 3;
        bool is_channels = keys[axis] ? keys[axis] == 'c' && length <= MOST_CHANNELS
                                      : is_last && length <= MOST_UNTAGGED_CHANNELS;
        if (is_channels && length > 1 && array->channel_axis < 0)
            array->channel_axis = axis;
        else if (length != 1 || !(is_channels || keys[axis] == 't'))
            order[count++] = axis;
    }
    for (int i = 0, surplus = count - 3; i < count; i++) {
        if (array->dims[order[i]] == 1 && surplus-- > 0)
            continue;
        array->axes[array->axis_count] = order[i];
        array->sides[array->axis_count++] = array->dims[order[i]];
    }
}

bool hdf5_array_describe(hid_t dataset, bool is_matlab, struct hdf5_array *array) {
    *array = (struct hdf5_array){.dataset = dataset, .channel_axis = -1};
    if (!find_type(dataset, &array->type) || (is_matlab && !holds_matlab_numbers(dataset)))
        return false;
    array->is_elsewhere = is_elsewhere(dataset);
    if (array->is_elsewhere)
        return true;
    hid_t space = H5Dget_space(dataset);
    array->rank = H5Sget_simple_extent_ndims(space);
    bool ok = array->rank >= 1 && array->rank <= HDF5_MAX_AXES &&
              H5Sget_simple_extent_dims(space, array->dims, NULL) >= 0;
    H5Sclose(space);
    if (ok)
        choose_axes(array, is_matlab);
    return ok;
}

/* ---- Voxel sizes ---------------------------------------------------------------------------- */

/* An array lies in GEOMETRY/CellData/. DREAM3D-NX gives x, y and z in an attribute of that group,
 * and DREAM.3D 6 in a dataset below it. */
static bool read_geometry(hid_t file, const char *path, hid_t access, double sides[3]) {
    char name[2 * IMAGE_DATASET_SIZE];
    snprintf(name, sizeof name, "/%s", path);
    for (int level = 0; level < 2; level++) {
        char *slash = strrchr(name, '/');
        if (!slash || slash == name)
            return false;
        *slash = '\0';
    }
    hid_t group = H5Oopen(file, name, access);
    hid_t spacing = H5Dopen2(group, "_SIMPL_GEOMETRY/SPACING", access);
    bool found =
        read_numbers(group, "_SPACING", sides, 3) ||
        (spacing >= 0 && !is_elsewhere(spacing) && count_elements(H5Dget_space(spacing)) == 3 &&
         H5Dread(spacing, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, sides) >= 0);
    H5Dclose(spacing);
    H5Oclose(group);
    return found;
}

void hdf5_array_calibrate(const struct hdf5_array *array, hid_t file, const char *path,
                          hid_t access, struct reader *reader) {
    double sides[3] = {0}, slowest_first[3];
    int count = array->axis_count;
    if (read_numbers(array->dataset, "element_size_um", slowest_first, 3))
        for (int i = 0; i < 3; i++)
            sides[i] = slowest_first[2 - i];
    else if (!read_geometry(file, path, access, sides))
        for (int i = 0; i < count; i++)
            sides[i] = array->resolution[array->axes[count - 1 - i]];
    calibration_set(reader, sides, 3);
}
