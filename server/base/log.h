/* The log: one line an event on standard error, as "TIME LEVEL message".
 *
 * Control characters, backslashes and malformed bytes in a message are escaped, so users' text
 * can be passed as it is and can neither forge a line nor drive a terminal. A line goes out in
 * one write and needs no allocation: safe on any thread, and when memory has run out.
 */
#ifndef PERCWALK_BASE_LOG_H
#define PERCWALK_BASE_LOG_H

#include <stddef.h>

void log_info(const char *format, ...) __attribute__((format(printf, 1, 2)));
void log_warning(const char *format, ...) __attribute__((format(printf, 1, 2)));
void log_error(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Copies as much of `text` as fits, escaped as in the log. Returns the length of the copy. */
size_t log_escape(char *out, size_t capacity, const char *text);

#endif
