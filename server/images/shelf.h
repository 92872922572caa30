/* The shelf is the folder `media` in a data folder: one file per uploaded image, named by its id.
 *
 * A shelved file is complete, synced and never changed, and describes itself: raw voxels get a
 * NumPy header as they arrive. So `(struct image_source){.path = path}` loads it, and a copy or a
 * hard link of it is a backup. Calls are safe on any thread. All touch the disk, but only
 * shelf_upload_finish takes longer for a larger image.
 */
#ifndef PERCWALK_IMAGES_SHELF_H
#define PERCWALK_IMAGES_SHELF_H

#include <limits.h>

#include "base/problem.h"
#include "images/survey.h"

#define SHELF_FOLDER "media"

/* Whether text has the form of an image's id. */
bool shelf_is_id(const char *text);

/* Where an image is, or would be. It fails with 404 if `id` is not of the form of one. */
bool shelf_path(const char *data_folder, const char *id, char path[PATH_MAX],
                struct problem *problem);

/* Removes an image's file, if it is there. */
void shelf_remove(const char *data_folder, const char *id);

/* Removes what a crash left behind: unfinished uploads, and images that `wanted` disowns. Call it
 * while no upload is under way. */
void shelf_sweep(const char *data_folder, bool (*wanted)(void *context, const char *id),
                 void *context);

/* An image on its way to the shelf: begin, write, finish and keep it, then free it. */
struct shelf_upload;

/* `shape` and `type` are as in image_source. `size` is the body's, or 0 if not known. What can be
 * refused before the first byte is refused here. */
struct shelf_upload *shelf_upload_begin(const char *data_folder, const char *shape,
                                        const char *type, uint64_t size, struct problem *problem);

bool shelf_upload_write(struct shelf_upload *upload, const void *data, size_t size,
                        struct problem *problem);

/* The slow step: surveys the file and syncs it. */
bool shelf_upload_finish(struct shelf_upload *upload, const struct image_stop *stop,
                         struct survey *survey, struct problem *problem);

/* Puts a finished upload on the shelf, durably. */
bool shelf_upload_keep(struct shelf_upload *upload, const char *id, struct problem *problem);

/* Unless the upload was kept, nothing of it remains. Safe on NULL. */
void shelf_upload_free(struct shelf_upload *upload);

#endif
