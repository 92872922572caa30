/* Versions, limits and errors. Part of <percwalk.h>. */
#ifndef PERCWALK_BASE_H
#define PERCWALK_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

const char *pw_version(void);

/* Goes up when a release changes which random walks a seed stands for. */
int pw_stream(void);

#define PW_MAX_DIMENSION 6
#define PW_MAX_LEVEL 20
#define PW_MAX_SETS 100
#define PW_MAX_PHASES 256
#define PW_MAX_LAPS 64
#define PW_MAX_TIMES 37
#define PW_MAX_SIZES 32
#define PW_MAX_SAMPLE_SITES (UINT32_C(1) << 30)
#define PW_MAX_WARNINGS 8
#define PW_MAX_CLUSTERS UINT64_C(1000000000000)
#define PW_MIN_WALK_TIME 0.01
#define PW_MAX_WALK_TIME 1e12
#define PW_MIN_IMAGE_ERROR 1e-10 /* the smallest target_error of a solved image */
#define PW_MIN_R 1e-12 /* the smallest r above 0, and the widest contrast between phases */

typedef enum pw_status {
    PW_OK,
    PW_INVALID,      /* an argument makes no sense; for a plan, pw_plan_check says why */
    PW_NO_MEMORY,    /* an allocation failed */
    PW_MEMORY_LIMIT, /* one walk alone needs more than the walker's memory limit */
    PW_NO_SURVIVORS, /* almost every cluster is finite, so the job would never end */
    PW_DAMAGED,      /* bytes that are truncated or altered */
    PW_FOREIGN,      /* bytes that belong to another plan, or to a newer stream or format */
    PW_STOPPED,      /* the caller asked to stop */
    PW_TOO_LARGE,    /* solving an image needs more than the worker's memory limit */
    PW_FIELDS_LOST,  /* the sink for an image's fields refused them */
    PW_SURPLUS       /* no error: other threads hold all the work that a shared worker has */
} pw_status;

/* A sentence for users: the cause and, where there is one, the remedy. */
const char *pw_status_message(pw_status status);

/* Whether to sample the walker's diffusion, or to solve Kirchhoff's equations for it. */
typedef enum pw_method { PW_WALK, PW_SOLVE } pw_method;

/* Bytes that the caller releases with free(). */
typedef struct pw_bytes {
    uint8_t *data;
    size_t size;
} pw_bytes;

#endif
