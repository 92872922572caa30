/* The agent's rounds; see agent.h. */
#include "slurm/agent.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/clock.h"
#include "base/log.h"

/* Slurm is asked often just after something has happened, then less and less. */
#define SHORTEST_LISTING_SECONDS 1.0
#define LONGEST_LISTING_SECONDS 30.0
#define ROUNDS_PER_LISTING 4
#define STOP_SECONDS 2

struct agent {
    struct controller controller;
    pthread_t thread;

    pthread_mutex_t lock;
    pthread_cond_t alarm;
    bool alerted;
    struct campaign *arrivals;

    /* The thread's own. */
    struct campaign *campaigns; /* oldest first */
    double stirred_at;          /* the last start, stop or loss */
    double listed_at;           /* when the last squeue ended */
    bool unreachable;           /* that squeue failed */
    bool trusted;               /* no command has failed since one succeeded */
};

static void append(struct campaign **list, struct campaign *more) {
    while (*list)
        list = &(*list)->next;
    *list = more;
}

/* The oldest campaign of that name. Only it may use the folder; later ones wait their turn. */
static struct campaign *find(const struct agent *agent, const char *name) {
    struct campaign *campaign = agent->campaigns;
    while (campaign && strcmp(campaign->name, name) != 0)
        campaign = campaign->next;
    return campaign;
}

static bool is_running(const struct campaign *campaign) {
    return campaign->orders.wish == WISH_RUN;
}

static bool is_stopping(const struct agent *agent) {
    return atomic_load(&agent->controller.stop);
}

static double listing_interval(const struct agent *agent) {
    double calm = clock_seconds() - agent->stirred_at;
    return fmin(fmax(calm / 10, SHORTEST_LISTING_SECONDS), LONGEST_LISTING_SECONDS);
}

/* ---- Asking Slurm --------------------------------------------------------------------------- */

static void note_progress(struct campaign *campaign, const struct sighting *sighting) {
    if (campaign->begun)
        return;
    if (sighting->state == SIGHTING_RUNNING) {
        campaign->begun = true;
        mailbox_post_begun(&campaign->mailbox);
    } else if (sighting->state == SIGHTING_PENDING && strcmp(sighting->reason, "None") != 0 &&
               !campaign->waiting) {
        campaign->waiting = true;
        log_info("slurm: %s: pending, reason %s", campaign->name, sighting->reason);
    }
}

static void take_in(struct agent *agent, char *listing, struct cancellation *cancellation) {
    double now = clock_seconds();
    for (struct campaign *campaign = agent->campaigns; campaign; campaign = campaign->next)
        campaign->alive = 0;

    for (struct sighting sighting; controller_next_sighting(&listing, &sighting);) {
        struct campaign *campaign = find(agent, sighting.owner);
        if (!campaign)
            continue;
        bool alive = sighting.state != SIGHTING_COMPLETED && sighting.state != SIGHTING_FAILED;
        if (alive && (!is_running(campaign) || sighting.state == SIGHTING_HOPELESS))
            cancellation_add(cancellation, &sighting, !is_running(campaign));
        campaign->alive += alive;
        roster_sight(&campaign->roster, &sighting, now);
        note_progress(campaign, &sighting);
    }

    for (struct campaign *campaign = agent->campaigns; campaign; campaign = campaign->next)
        roster_end_listing(&campaign->roster, now);
}

/* Learns who is alive, and cancels who should not be. Without an answer, nobody is presumed dead:
 * tasks run on while the controller is away. */
static bool survey(struct agent *agent) {
    struct buffer listing = {0};
    struct cancellation cancellation = {0};
    struct problem problem;
    bool listed = controller_list(&agent->controller, &listing, &problem);
    if (listed) {
        if (agent->unreachable)
            log_info("slurm: the controller answers again");
        take_in(agent, listing.data, &cancellation);
        if (!controller_cancel(&agent->controller, &cancellation, &problem))
            log_warning("slurm: %s", problem.detail);
    } else if (!agent->unreachable && !is_stopping(agent)) {
        log_warning("slurm: waiting for the controller: %s", problem.detail);
    }
    buffer_free(&listing);
    agent->unreachable = !listed;
    agent->trusted = listed;
    agent->listed_at = clock_seconds();
    return listed;
}

/* ---- A round -------------------------------------------------------------------------------- */

/* Frees the campaigns that are over. Only a fresh listing shows that their tasks are gone, and it
 * shows that for all campaigns of one name. */
static void release(struct agent *agent, bool listed) {
    for (struct campaign **link = &agent->campaigns; *link;) {
        struct campaign *campaign = *link;
        if (campaign->orders.wish == WISH_LEAVE ||
            (listed && !is_running(campaign) && campaign->alive == 0 &&
             find(agent, campaign->name) == campaign && campaign_finish(campaign))) {
            *link = campaign->next;
            campaign_free(campaign);
        } else {
            link = &campaign->next;
        }
    }
}

struct census {
    size_t jobs, tasks;
    bool busy;
};

static struct census count(const struct agent *agent) {
    struct census census = {0};
    for (const struct campaign *each = agent->campaigns; each; each = each->next) {
        census.jobs += is_running(each);
        census.tasks += is_running(each) ? each->roster.count : each->alive;
        census.busy |= each->alive > 0;
    }
    return census;
}

/* Jobs share the operator's limit equally, and the oldest are served first. */
static void top_up(struct agent *agent, struct campaign *campaign) {
    struct census census = count(agent);
    size_t limit = agent->controller.options.tasks;
    size_t share = census.jobs > 1 ? (limit + census.jobs - 1) / census.jobs : limit;
    if (census.tasks >= limit || campaign->roster.count >= share)
        return;
    size_t vacant = limit - census.tasks, owed = share - campaign->roster.count;
    agent->trusted =
        campaign_submit(campaign, &agent->controller, share, vacant < owed ? vacant : owed);
}

static void run_round(struct agent *agent) {
    for (struct campaign *each = agent->campaigns; each; each = each->next)
        each->orders = mailbox_orders(&each->mailbox);
    release(agent, false);
    for (struct campaign *each = agent->campaigns; each && !is_stopping(agent); each = each->next)
        if (is_running(each) && find(agent, each->name) == each)
            campaign_open(each);

    if (agent->campaigns && clock_seconds() >= agent->listed_at + listing_interval(agent))
        release(agent, survey(agent));

    for (struct campaign *each = agent->campaigns; each && !is_stopping(agent); each = each->next) {
        if (!is_running(each) || !each->opened)
            continue;
        campaign_collect(each);
        if (campaign_judge(each, count(agent).busy))
            agent->stirred_at = clock_seconds();
        if (agent->trusted && each->opened)
            top_up(agent, each);
    }
}

/* ---- The thread ----------------------------------------------------------------------------- */

static struct timespec time_after(clockid_t clock, double seconds) {
    struct timespec time;
    clock_gettime(clock, &time);
    long nanoseconds = time.tv_nsec + lround(seconds * 1e9);
    time.tv_sec += nanoseconds / 1000000000;
    time.tv_nsec = nanoseconds % 1000000000;
    return time;
}

static void await_round(struct agent *agent) {
    struct timespec due = time_after(CLOCK_MONOTONIC, listing_interval(agent) / ROUNDS_PER_LISTING);
    pthread_mutex_lock(&agent->lock);
    for (int error = 0; !agent->alerted && !error;)
        error = agent->campaigns ? pthread_cond_timedwait(&agent->alarm, &agent->lock, &due)
                                 : pthread_cond_wait(&agent->alarm, &agent->lock);
    if (agent->alerted)
        agent->stirred_at = clock_seconds();
    agent->alerted = false;
    append(&agent->campaigns, agent->arrivals);
    agent->arrivals = NULL;
    pthread_mutex_unlock(&agent->lock);
}

static void *work(void *context) {
    struct agent *agent = context;
    for (await_round(agent); !is_stopping(agent); await_round(agent))
        run_round(agent);
    return NULL;
}

static void agent_free(struct agent *agent) {
    append(&agent->campaigns, agent->arrivals);
    while (agent->campaigns) {
        struct campaign *campaign = agent->campaigns;
        agent->campaigns = campaign->next;
        campaign_free(campaign);
    }
    pthread_cond_destroy(&agent->alarm);
    pthread_mutex_destroy(&agent->lock);
    free(agent);
}

struct agent *agent_start(const struct slurm_options *options) {
    struct agent *agent = calloc(1, sizeof *agent);
    if (!agent)
        return NULL;
    agent->controller.options = *options;
    pthread_mutex_init(&agent->lock, NULL);
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&agent->alarm, &monotonic);
    pthread_condattr_destroy(&monotonic);
    if (pthread_create(&agent->thread, NULL, work, agent) == 0)
        return agent;
    agent_free(agent);
    return NULL;
}

void agent_add(struct agent *agent, struct campaign *campaign) {
    pthread_mutex_lock(&agent->lock);
    append(&agent->arrivals, campaign);
    pthread_mutex_unlock(&agent->lock);
    agent_alert(agent);
}

void agent_alert(struct agent *agent) {
    pthread_mutex_lock(&agent->lock);
    agent->alerted = true;
    pthread_cond_signal(&agent->alarm);
    pthread_mutex_unlock(&agent->lock);
}

bool agent_stop(struct agent *agent) {
    atomic_store(&agent->controller.stop, true);
    agent_alert(agent);
    struct timespec deadline = time_after(CLOCK_REALTIME, STOP_SECONDS);
    if (pthread_timedjoin_np(agent->thread, NULL, &deadline) != 0)
        return false;
    agent_free(agent);
    return true;
}
