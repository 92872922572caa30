/* The folder `fields` in a data folder has an .npy file for each field that a job keeps, named
 * JOB-QUANTITY-AXIS.npy. Such a file is whole, synced and never changed.
 *
 * Calls are safe on any thread.
 */
#ifndef PERCWALK_FIELDS_STORED_H
#define PERCWALK_FIELDS_STORED_H

#include "base/random.h"
#include "fields/writer.h"

#define FIELDS_FOLDER "fields"

/* Where a job's fields go. It makes the folder, durably. */
bool fields_prepare(const char *data_folder, const char *job, struct fields_target *target,
                    struct problem *problem);

/* Opens the file for the axis and quantity in `array`, and fills in its shape. The values start at
 * FIELDS_NPY_HEAD. -1 with the status 404 if there is none. */
int fields_open(const char *data_folder, const char *job, struct fields_array *array,
                struct problem *problem);

/* The bytes of all a job's files. */
uint64_t fields_size(const char *data_folder, const char *job);

void fields_remove(const char *data_folder, const char *job);

/* False for a name in the folder that is not that of a whole field. */
bool fields_find_job(const char *name, char job[RANDOM_ID_SIZE]);

/* Whether a name is that of a draft that an earlier process left. */
bool fields_is_abandoned(const char *name);

/* Calls `visit` with each whole field's job and name, until it returns false. */
bool fields_list(const char *data_folder,
                 bool (*visit)(void *context, const char *job, const char *name), void *context,
                 struct problem *problem);

#endif
