/* The folder `media` in a data folder has one file per uploaded image, named by its id.
 *
 * A stored file is complete, synced and never changed, and describes itself: raw voxels get a
 * NumPy header as they arrive. So `(struct image_source){.path = path}` loads it, with the
 * record's dataset, and a copy or a hard link of it is a backup. Calls are safe on any thread. All
 * touch the disk, but only upload_file_finish takes longer for a larger image.
 */
#ifndef PERCWALK_MEDIA_UPLOADS_H
#define PERCWALK_MEDIA_UPLOADS_H

#include <limits.h>

#include "base/problem.h"
#include "media/summary.h"

#define UPLOADS_FOLDER "media"

/* Whether text has the form of an image's id. */
bool uploads_is_id(const char *text);

/* Where an image is, or would be. It fails with 404 if `id` is not of the form of one. */
bool uploads_path(const char *data_folder, const char *id, char path[PATH_MAX],
                  struct problem *problem);

/* Removes an image's file, if it is there. */
void uploads_remove(const char *data_folder, const char *id);

/* Whether a name in the folder is that of an upload that an earlier process left unfinished. */
bool uploads_is_abandoned(const char *name);

/* An image on its way in: begin, write, finish and keep it, then free it. */
struct upload_file;

/* `shape` and `type` are as in image_source. `size` is the body's, or 0 if not known. What can be
 * refused before the first byte is refused here. */
struct upload_file *upload_file_begin(const char *data_folder, const char *shape, const char *type,
                                      uint64_t size, struct problem *problem);

bool upload_file_write(struct upload_file *upload, const void *data, size_t size,
                       struct problem *problem);

/* The slow step: summarises the file and syncs it. The two options are as in image_source. */
bool upload_file_finish(struct upload_file *upload, const char *dataset, uint64_t max_unpacked,
                        const struct image_stop *stop, struct image_summary *summary,
                        struct problem *problem);

/* Puts a finished upload in its place, durably. */
bool upload_file_keep(struct upload_file *upload, const char *id, struct problem *problem);

/* Unless the upload was kept, nothing of it remains. Safe on NULL. */
void upload_file_free(struct upload_file *upload);

#endif
