/* Ids and seeds from the system's random source. Safe on any thread. */
#ifndef PERCWALK_BASE_RANDOM_H
#define PERCWALK_BASE_RANDOM_H

#include <stdint.h>

#define RANDOM_ID_SIZE 17 /* with the terminator */

/* A letter and 15 lower-case letters or digits: 79 bits, and never mistaken for a number. */
void random_id(char id[RANDOM_ID_SIZE]);

/* Spreadsheets and R keep only 15 digits of a number, so the seeds that we choose have no more. */
#define RANDOM_SEED_LIMIT UINT64_C(1000000000000000)

uint64_t random_seed(void);

#endif
