/* The records of uploaded images, whose files are in the uploads folder (media/uploads.h).
 *
 * A file is stored before its record is added, and removed after its record is: so a record always
 * has a file, and a crash leaves at most a file for the sweep. Use from the store's thread.
 */
#ifndef PERCWALK_STORE_MEDIA_H
#define PERCWALK_STORE_MEDIA_H

#include "media/summary.h"
#include "store/store.h"

#define MEDIA_MAX_LISTED_VALUES 256

struct media_record {
    int64_t number;   /* orders records by arrival */
    const char *name; /* may be NULL */
    const char *owner;
    int64_t created_at;           /* milliseconds since 1970 */
    struct image_summary summary; /* with its values only when it is being added */
    const char *value_list;       /* JSON; in a list, NULL past MEDIA_MAX_LISTED_VALUES */
};

/* The record lasts only for the call, which must not use the store. */
typedef void media_visitor(void *context, const struct media_record *record);

bool store_media_add(struct store *store, const struct media_record *record,
                     struct problem *problem);

/* `visit` may be NULL. This and the next fail with 404 if there is no such image. */
bool store_media_get(struct store *store, const char *id, media_visitor *visit, void *context,
                     struct problem *problem);

/* Release the summary with summary_free. */
bool store_media_summary(struct store *store, const char *id, struct image_summary *summary,
                         struct problem *problem);

/* Up to `limit` records with numbers below `before`, newest first. */
bool store_media_list(struct store *store, int64_t before, size_t limit, media_visitor *visit,
                      void *context, struct problem *problem);

/* Removes the record and the file; 409 while a job that has not ended needs them. */
bool store_media_delete(struct store *store, const char *id, struct problem *problem);

/* Adds what its file says to a record that an older release made. Others stay as they are. */
bool store_media_note(struct store *store, const char *id, const struct image_notes *notes,
                      struct problem *problem);

/* Reads the notes that an older release's records lack. Call it as the daemon starts. */
void store_media_read_notes(struct store *store);

#endif
