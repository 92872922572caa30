/* A job's folder on shared storage: all that the daemon and the tasks tell each other.
 *
 *     spec.json, image   what to run
 *     task.sh            the batch script, the same for every job
 *     ID.array           the units of each task of one array, written before it is submitted
 *     ID-INDEX.log       a task's output
 *     FIRST-END.part     finished units, as a part file
 *
 * All but the logs appear by an atomic rename. These calls block, and are safe on any thread.
 */
#ifndef PERCWALK_SLURM_FOLDER_H
#define PERCWALK_SLURM_FOLDER_H

#include <limits.h>

#include "base/problem.h"
#include "engine/base/ranges.h"

#define FOLDER_SPEC "spec.json"
#define FOLDER_IMAGE "image"
#define FOLDER_SCRIPT "task.sh"
#define FOLDER_LOG_PATTERN "%s-%%a.log" /* given an array's id, sbatch's name for the logs */
#define FOLDER_MAX_PATH                                                                            \
    (PATH_MAX - 256) /* of a folder, so that the path of any file in it fits                       \
                      */

#define ARRAY_ID_SIZE 9
#define ARRAY_MAX_TASKS 1000 /* within Slurm's default MaxArraySize */

struct array {
    char id[ARRAY_ID_SIZE];
    double walk_time;
    double save_seconds; /* the longest that a task works without saving */
    size_t mebibytes;    /* of memory that each task asks for, or 0; not in the array's file */
    size_t count;
    struct range tasks[ARRAY_MAX_TASKS];
};

struct folder_path {
    char text[PATH_MAX];
};

/* Makes the folder, or brings it up to date. `image` is a file to copy, or NULL. */
bool folder_prepare(const char *folder, const char *spec, const char *image,
                    struct problem *problem);

/* Removes the folder and its files. It is no error if it is not there. */
bool folder_remove(const char *folder, struct problem *problem);

/* Calls `visit` with each name in a folder, until that fails. */
typedef bool (*folder_visitor)(void *context, const char *name, struct problem *problem);
bool folder_list(const char *folder, folder_visitor visit, void *context, struct problem *problem);

struct folder_path folder_part(const char *folder, struct range units);

/* The units that the names of the part files claim, lowest first. Release `*parts` with free(). */
bool folder_list_parts(const char *folder, struct range **parts, size_t *count,
                       struct problem *problem);

bool folder_write_array(const char *folder, const struct array *array, struct problem *problem);
bool folder_read_array(const char *folder, const char *id, struct array *array,
                       struct problem *problem);

/* Whether a file's name is that of an array, and if so its id. */
bool folder_names_array(const char *name, char id[ARRAY_ID_SIZE]);

void folder_remove_array(const char *folder, const char *id);
void folder_remove_log(const char *folder, const char *id, unsigned index);

/* As much of the end of a task's log as fits; "" if there is none. */
void folder_read_log(const char *folder, const char *id, unsigned index, char *tail,
                     size_t capacity);

#endif
