/* Slurm's words, from release 22.05 to 24.11; see reasons.h. */
#include "slurm/reasons.h"

#include <fnmatch.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define SECOND_LOOK_SECONDS 1
#define BACKFILL_SECONDS 45 /* past Slurm's next backfill pass, which is every 30 s by default */

double reason_patience(const char *reason) {
    /* The patterns take in the limits of an association or a QOS on what one job may ask for. */
    static const char *const dead_ends[] = {"*PerJob",
                                            "*PerJobLimit",
                                            "*Max*PerNode",
                                            "QOSMin*",
                                            "AccountNotAllowed",
                                            "BadConstraints",
                                            "DependencyNeverSatisfied",
                                            "InvalidQOS",
                                            "MaxMemPerLimit",
                                            "PartitionConfig",
                                            "PartitionNodeLimit",
                                            "PartitionTimeLimit",
                                            "QOSNotAllowed",
                                            "ReservationDeleted",
                                            "ReservationInvalid"};
    /* A controller with no accounting may say this of a job that backfill then starts. */
    if (strcmp(reason, "InvalidAccount") == 0)
        return BACKFILL_SECONDS;
    for (size_t i = 0; i < sizeof dead_ends / sizeof *dead_ends; i++)
        if (fnmatch(dead_ends[i], reason, 0) == 0)
            return SECOND_LOOK_SECONDS;
    return INFINITY;
}

bool reason_is_requeue_hold(const char *state, const char *reason) {
    if (strcmp(state, "PENDING") != 0)
        return strcmp(state, "REQUEUE_HOLD") == 0 || strcmp(state, "SPECIAL_EXIT") == 0;
    return strcmp(reason, "JobHoldMaxRequeue") == 0 ||
           fnmatch("*requeued?*held*", reason, FNM_CASEFOLD) == 0;
}

/* sbatch names the limit of an association or a QOS on a line of its own. */
static enum refusal find_named_limit(const char *text, char limit[EXECUTOR_REASON_SIZE]) {
    static const char letters[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    for (size_t length; *text; text += length > 0 ? length : 1) {
        length = strspn(text, letters);
        snprintf(limit, EXECUTOR_REASON_SIZE, "%.*s", (int)length, text);
        if (isfinite(reason_patience(limit)))
            return REFUSAL_FINAL;
        if (strstr(limit, "SubmitJob"))
            return strstr(limit, "Grp") || strstr(limit, "PerAccount") ? REFUSAL_SHARED_QUOTA
                                                                       : REFUSAL_USER_QUOTA;
    }
    return REFUSAL_UNCLEAR;
}

enum refusal reason_for_refusal(const char *complaint, char limit[EXECUTOR_REASON_SIZE]) {
    static const struct {
        const char *phrase;
        enum refusal refusal;
    } phrases[] = {
        {"Socket timed out", REFUSAL_UNCLEAR},
        {"Invalid job array specification", REFUSAL_ARRAY_SIZE},
        {"job submit limit", REFUSAL_USER_QUOTA},
        {"submission failed: Resource temporarily unavailable", REFUSAL_SHARED_QUOTA},
        {"Memory specification can not be satisfied", REFUSAL_MEMORY},
        {"--mem", REFUSAL_MEMORY}, /* a site's filter that forbids the flag */
        {"Invalid account", REFUSAL_FINAL},
        {"Invalid partition name", REFUSAL_FINAL},
        {"Invalid qos", REFUSAL_FINAL},
        {"Requested node configuration is not available", REFUSAL_FINAL},
        {"Requested time limit is invalid", REFUSAL_FINAL},
    };
    enum refusal named = find_named_limit(complaint, limit);
    if (named != REFUSAL_UNCLEAR)
        return named;
    snprintf(limit, EXECUTOR_REASON_SIZE, "room in Slurm's queue");
    for (size_t i = 0; i < sizeof phrases / sizeof *phrases; i++)
        if (strstr(complaint, phrases[i].phrase))
            return phrases[i].refusal;
    return REFUSAL_UNCLEAR;
}
