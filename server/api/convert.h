/* Answers with a job, a study or a page of a list, in the format that the call has chosen.
 *
 * The store gives JSON text, and CSV and text are made from that. On the loop's thread.
 */
#ifndef PERCWALK_API_CONVERT_H
#define PERCWALK_API_CONVERT_H

#include "api/call.h"

/* As call_reply_or_fail with the status 200. A page that is not JSON gets a Link to the next. */
void convert_reply(struct call *call, bool made, struct buffer *json);

#endif
