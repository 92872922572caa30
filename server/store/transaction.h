/* Transactions: several calls into the store that happen together or not at all.
 *
 *     bool done = transaction_begin(store, TRANSACTION_DURABLE, problem) && first() && second();
 *     return transaction_end(store, done, problem);
 *
 * They do not nest, and must end before the loop turns. On a full disk, only those that stop or
 * delete something can commit: some space is kept in reserve for them.
 */
#ifndef PERCWALK_STORE_TRANSACTION_H
#define PERCWALK_STORE_TRANSACTION_H

#include "store/store.h"

struct sql_value;

enum transaction_kind {
    TRANSACTION_DURABLE, /* synced: for whatever is acknowledged to a client */
    TRANSACTION_REDOABLE /* outlives the process, but a power cut may undo it as a whole */
};

bool transaction_begin(struct store *store, enum transaction_kind kind, struct problem *problem);

/* Within a transaction: lets it use most of the reserve, as one that stops a job may. */
void transaction_use_reserve(struct store *store);

/* Commits if `succeeded`, else rolls back and leaves `problem` alone. True if it committed. */
bool transaction_end(struct store *store, bool succeeded, struct problem *problem);

/* For the files of server/store: runs a statement that writes. Outside a transaction it makes a
 * durable one of its own. */
bool transaction_write(struct store *store, struct problem *problem, const char *sql,
                       const struct sql_value *values);

/* The same for one that deletes. Its transaction may use all of the reserve, and at its end the
 * space that it freed goes back to the file system. */
bool transaction_delete(struct store *store, struct problem *problem, const char *sql,
                        const struct sql_value *values);

#endif
