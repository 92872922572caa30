/* The folder `fields` in a data folder has an .npy file for each field that a job keeps, named
 * JOB-QUANTITY-AXIS.npy. Such a file is whole, synced and never changed.
 *
 * All calls touch the disk, and all but fields_remove are safe on any thread.
 */
#ifndef PERCWALK_FIELDS_STORED_H
#define PERCWALK_FIELDS_STORED_H

#include <uv.h>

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

/* A job's files are gone when it returns. Their space is freed on the loop's work threads. */
void fields_remove(uv_loop_t *loop, const char *data_folder, const char *job);

/* Calls `visit` with each file's job and its name in the folder, until it returns false. The job
 * is NULL for a draft. */
bool fields_list(const char *data_folder,
                 bool (*visit)(void *context, const char *job, const char *name), void *context,
                 struct problem *problem);

/* Removes what a crash left behind: drafts, and the files of jobs that `wanted` disowns. Call it
 * while no job runs. */
void fields_sweep(const char *data_folder, bool (*wanted)(void *context, const char *job),
                  void *context);

#endif
