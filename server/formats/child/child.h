/* Decoding in a child process, so that a library's crash, hang or appetite costs one reading.
 *
 * The child is this program, started afresh: a bare fork of a process with threads could inherit
 * a held lock. It has limits on memory and time, none of the parent's settings, and only the
 * image's file open. The parent believes nothing that it says without checking.
 */
#ifndef PERCWALK_FORMATS_CHILD_CHILD_H
#define PERCWALK_FORMATS_CHILD_CHILD_H

#include "formats/reader.h"

#define CHILD_ARGUMENT "--decode-image"
#define CHILD_MAX_MEMORY ((uint64_t)2 << 30)
#define CHILD_MAX_CPU_SECONDS 1800
#define CHILD_MAX_SILENCE_SECONDS 30 /* ten times that for an image that was accepted before */

/* From now on, readers use a child. `program` must run child_main when given CHILD_ARGUMENT. Call
 * it before there are threads. Without it, as in tests, images are decoded in this process. */
void child_set_up(const char *program);
bool child_is_set_up(void);

/* As detect_open, in a child that lasts until the reader is closed. Safe on any thread. */
bool child_open(struct reader *reader, struct problem *problem);

/* The child's whole life. Returns its exit status. */
int child_main(void);

#endif
