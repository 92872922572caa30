/* The data folder and its one SQLite connection.
 *
 * Use a store from one thread: in the daemon, the loop's. A folder has at most one daemon, and
 * any number of guests beside it. A database that is damaged, foreign or from a newer release is
 * refused and left as it was found, but damage deep in a large one is found later (upkeep.h).
 */
#ifndef PERCWALK_STORE_STORE_H
#define PERCWALK_STORE_STORE_H

#include <stdint.h>

#include "base/problem.h"

#define STORE_DEFAULT_FOLDER "percwalk-data"
#define STORE_DATABASE "percwalk.db" /* in the data folder */

struct store;

enum store_role {
    STORE_DAEMON, /* locks out other daemons, and makes or migrates the database */
    STORE_GUEST,  /* a short command; makes the store if there is none, and may write to it */
    STORE_READER  /* the store must exist, and is not changed */
};

struct store *store_open(const char *folder, enum store_role role, struct problem *problem);
void store_close(struct store *store);

/* The data folder, as an absolute path. */
const char *store_folder(const struct store *store);

/* Whether the last attempt to write found the disk full. */
bool store_is_full(const struct store *store);

/* The damage that has been found since it was opened, or NULL. A damaged store takes no writes. */
const struct problem *store_damage(const struct store *store);

/* The rows written since it was opened: while this stays the same, so does every job. */
uint64_t store_changes(const struct store *store);

/* Copies the store as it was at one instant, media and fields included, into `target`: a folder
 * that is new or empty. If that fails, nothing is left of the copy. */
bool store_backup(struct store *store, const char *target, struct problem *problem);

#endif
