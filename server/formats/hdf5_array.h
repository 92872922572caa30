/* One dataset of an HDF5 file as an image: its type, which of its axes are the image's, and the
 * voxel sizes that ilastik, DREAM.3D and Fiji keep near it. HDF5 is for one thread at a time. */
#ifndef PERCWALK_FORMATS_HDF5_ARRAY_H
#define PERCWALK_FORMATS_HDF5_ARRAY_H

#include <hdf5.h>

#include "formats/reader.h"

#define HDF5_MAX_AXES 8

struct hdf5_array {
    hid_t dataset;
    bool is_elsewhere; /* its values are in other files, so nothing more is known of it */
    struct sample_type type;
    int rank;
    hsize_t dims[HDF5_MAX_AXES];

    int axis_count;
    int axes[HDF5_MAX_AXES];          /* which of `dims` each axis of the image is */
    uint64_t sides[HDF5_MAX_AXES];    /* and how long */
    int channel_axis;                 /* -1 unless it holds several images along one of `dims` */
    double resolution[HDF5_MAX_AXES]; /* ilastik's, along each of `dims`; or 0 */
};

/* Describes an open dataset. False if it is no array of numbers. MATLAB stores axes in reverse. */
bool hdf5_array_describe(hid_t dataset, bool is_matlab, struct hdf5_array *array);

/* Gives the reader, whose shape is known, the sides of a voxel. `path` is the dataset's, and
 * `access` the property list with which to open others. */
void hdf5_array_calibrate(const struct hdf5_array *array, hid_t file, const char *path,
                          hid_t access, struct reader *reader);

#endif
