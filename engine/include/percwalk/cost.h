/* What a plan will cost, before it runs and while it does. Part of <percwalk.h>. */
#ifndef PERCWALK_COST_H
#define PERCWALK_COST_H

#include "job.h"

/* An image that is not at hand in full. The plan's medium is then a piece of it, or NULL. */
typedef struct pw_whole_image {
    pw_medium_layout layout;
    pw_medium_use use;
    uint64_t conducting_voxels;
} pw_whole_image;

/* The caller's clock: CPU seconds of this thread, or INFINITY to end the timing at once. */
typedef struct pw_clock {
    double (*read)(void *context);
    void *context;
} pw_clock;

typedef struct pw_cost_options {
    pw_cpu cpu;
    int threads; /* that the job will have */
    const pw_whole_image *image;

    pw_clock clock;
    double seconds; /* to spend on timing real work, scaled down; with 0 no clock is needed */
} pw_cost_options;

/* One thread, and no timing. */
pw_cost_options pw_cost_options_default(void);

/* What a cost cannot know, in rising order of weight. */
typedef enum pw_doubt {
    PW_DOUBT_NONE,
    PW_DOUBT_COUNT,     /* how many units target_error takes */
    PW_DOUBT_SCALE,     /* the speed of units far larger than those that were timed */
    PW_DOUBT_PIECE,     /* the rest of the image */
    PW_DOUBT_WALK_TIME, /* what PW_AUTO will choose */
    PW_DOUBT_SPEED,     /* that of this CPU: nothing was timed */
    PW_DOUBT_IMAGE,     /* the image's structure: no useful piece was seen */
    PW_DOUBT_LEVELLING, /* when diffusion in an image levels off */
    PW_DOUBT_SURVIVAL   /* how rare the clusters are that outlast a walk */
} pw_doubt;

typedef struct pw_cost {
    double seconds, least, most; /* of CPU; `most` is INFINITY if only a lower bound is known */
    pw_doubt doubt;              /* the weightiest */
    double walk_time, units;     /* that the measurement is likely to have */
    double memory;               /* bytes of all workers, unless they solve an image */
    double unit_memory;          /* the least of that with which a unit can be done */
} pw_cost;

/* Scaling laws, fitted to this CPU and this medium by the timing. It fails as pw_job_new does. */
pw_status pw_plan_cost(const pw_plan *plan, const pw_cost_options *options, pw_cost *cost);

/* A job's work, in seconds of a typical CPU. Its pace turns that into a time left. */
typedef struct pw_outlook {
    uint32_t stage;
    uint64_t units; /* added up in this stage */
    double done;    /* in this stage */
    double in_hand; /* at most so much more may be done already, in units that have not ended */
    double left;    /* after `done`, to the job's likely end */
} pw_outlook;

pw_outlook pw_job_outlook(const pw_job *job);

#endif
