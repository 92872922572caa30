/* Long polls: calls that wait, at no cost, for their job or study to change. On the loop's thread.
 *
 * A poll is answered with things as they stand: when it is ready, when its time is up, and
 * when the server stops. But one that must give way to another client gets a 429.
 */
#ifndef PERCWALK_API_POLLS_H
#define PERCWALK_API_POLLS_H

#include "api/call.h"

#define POLLS_MAX_SECONDS 3600

/* NULL for no memory. */
struct polls *polls_open(uv_loop_t *loop, struct jobs *jobs, unsigned most);

/* None may be waiting. It is freed on the loop's next turn. */
void polls_close(struct polls *polls);

unsigned polls_waiting(const struct polls *polls);

/* Calls `answer` once `ready` is true, or after the seconds of the parameter `wait`. `ready` is
 * asked now, and whenever the call's id has changed; on failure it should say true, and leave the
 * report to `answer`. */
void polls_answer(struct call *call, bool (*ready)(struct call *), void (*answer)(struct call *));

#endif
