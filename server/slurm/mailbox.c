/* Orders and news between two threads; see mailbox.h. */
#include "slurm/mailbox.h"

#include <stdio.h>

void mailbox_init(struct mailbox *mailbox, uv_async_t *wake, const pw_plan *plan,
                  struct orders orders) {
    *mailbox = (struct mailbox){.lock = PTHREAD_MUTEX_INITIALIZER,
                                .emptied = PTHREAD_COND_INITIALIZER,
                                .wake = wake,
                                .plan = plan,
                                .orders = orders};
}

void mailbox_destroy(struct mailbox *mailbox) {
    for (size_t i = 0; i < mailbox->news.count; i++)
        pw_part_free(mailbox->news.parts[i]);
    pthread_cond_destroy(&mailbox->emptied);
    pthread_mutex_destroy(&mailbox->lock);
}

struct orders mailbox_orders(struct mailbox *mailbox) {
    pthread_mutex_lock(&mailbox->lock);
    struct orders orders = mailbox->orders;
    pthread_mutex_unlock(&mailbox->lock);
    return orders;
}

void mailbox_order(struct mailbox *mailbox, struct orders orders) {
    pthread_mutex_lock(&mailbox->lock);
    mailbox->orders = orders;
    pthread_cond_signal(&mailbox->emptied);
    pthread_mutex_unlock(&mailbox->lock);
}

void mailbox_take(struct mailbox *mailbox, struct news *news) {
    pthread_mutex_lock(&mailbox->lock);
    *news = mailbox->news;
    mailbox->news = (struct news){0};
    pthread_cond_signal(&mailbox->emptied);
    pthread_mutex_unlock(&mailbox->lock);
}

static void ring_and_unlock(struct mailbox *mailbox) {
    if (mailbox->orders.action == ACTION_RUN)
        uv_async_send(mailbox->wake);
    pthread_mutex_unlock(&mailbox->lock);
}

static bool add_part_file(struct mailbox *mailbox, const struct part_file *file, struct range units,
                          double walk_time, struct problem *problem) {
    pw_part *part = part_file_open(file, mailbox->plan, problem);
    if (!part)
        return false;
    struct range held = part_file_units(part);
    if (held.first != units.first || held.end != units.end ||
        pw_part_chunk(part).walk_time != walk_time) {
        pw_part_free(part);
        return problem_set(problem, 422, NULL, "it holds other units than its name says");
    }
    mailbox->news.parts[mailbox->news.count++] = part;
    mailbox->news.cpu_seconds += file->label.cpu_seconds;
    return true;
}

bool mailbox_post_part_file(struct mailbox *mailbox, const struct part_file *file,
                            struct range units, double walk_time, struct problem *problem) {
    pthread_mutex_lock(&mailbox->lock);
    while (mailbox->orders.action == ACTION_RUN && mailbox->news.count == MAILBOX_PARTS)
        pthread_cond_wait(&mailbox->emptied, &mailbox->lock);
    bool posted = mailbox->orders.action == ACTION_RUN
                      ? add_part_file(mailbox, file, units, walk_time, problem)
                      : problem_set(problem, 410, NULL, "the job has stopped");
    ring_and_unlock(mailbox);
    return posted;
}

void mailbox_post_begun(struct mailbox *mailbox) {
    pthread_mutex_lock(&mailbox->lock);
    mailbox->news.begun = true;
    ring_and_unlock(mailbox);
}

void mailbox_post_wait(struct mailbox *mailbox, const char *reason) {
    pthread_mutex_lock(&mailbox->lock);
    mailbox->news.wait_changed = true;
    snprintf(mailbox->news.waiting_for, sizeof mailbox->news.waiting_for, "%s", reason);
    ring_and_unlock(mailbox);
}

void mailbox_post_failure(struct mailbox *mailbox, const char *message) {
    pthread_mutex_lock(&mailbox->lock);
    snprintf(mailbox->news.failure, sizeof mailbox->news.failure, "%s", message);
    ring_and_unlock(mailbox);
}
