/* Writing log lines. Each is shorter than PIPE_BUF, so lines of different threads never mix. */
#include "base/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/utf8.h"

enum { LONGEST_LINE = 2048 };

/* C0 and C1 controls, the separators that some readers take for line ends, and the marks that
 * reverse the text after them. */
static bool is_control(uint32_t code) {
    return code < ' ' || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069);
}

/* Writes the form of the first character of `text`; returns how many bytes that stands for. */
static size_t escape_character(const char *text, size_t size, char form[8]) {
    uint32_t code = 0;
    size_t length = utf8_decode(text, size, &code);
    if (length == 0) {
        (void)snprintf(form, 8, "\\x%02x", (unsigned char)*text);
        return 1;
    }
    if (code == '\\' || code == '\n')
        (void)snprintf(form, 8, "\\%c", code == '\n' ? 'n' : '\\');
    else if (is_control(code))
        (void)snprintf(form, 8, "\\u%04x", (uint16_t)code);
    else
        form[utf8_write(code, form)] = '\0';
    return length;
}

size_t log_escape(char *out, size_t capacity, const char *text) {
    size_t size = strlen(text);
    size_t used = 0;
    for (size_t at = 0; at < size;) {
        char form[8];
        at += escape_character(text + at, size - at, form);
        size_t length = strlen(form);
        if (used + length >= capacity)
            break;
        memcpy(out + used, form, length + 1);
        used += length;
    }
    out[used] = '\0';
    return used;
}

__attribute__((format(printf, 2, 0))) static void write_line(const char *level, const char *format,
                                                             va_list arguments) {
    char message[LONGEST_LINE];
    (void)vsnprintf(message, sizeof message, format, arguments);

    char line[LONGEST_LINE];
    size_t size =
        (size_t)snprintf(line, sizeof line, "%s %s ", clock_format(clock_now_ms()).text, level);
    size += log_escape(line + size, sizeof line - size, message);
    line[size++] = '\n';
    (void)file_write_all(STDERR_FILENO, line, size); /* there is nowhere to report a failure */
}

void log_info(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    write_line("info", format, arguments);
    va_end(arguments);
}

void log_warning(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    write_line("warning", format, arguments);
    va_end(arguments);
}

void log_error(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    write_line("error", format, arguments);
    va_end(arguments);
}
