/* UTF-8, as strictly as RFC 3629 defines it. Safe on any thread. */
#ifndef PERCWALK_BASE_UTF8_H
#define PERCWALK_BASE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The length of the character that starts `text`, or 0 if it is malformed. `code` may be NULL. */
size_t utf8_decode(const char *text, size_t size, uint32_t *code);

/* Writes a character and returns its length. (A static Jansson takes the name utf8_encode.) */
size_t utf8_write(uint32_t code, char bytes[4]);

bool utf8_valid(const char *text, size_t size);

/* How many characters a valid string has. */
size_t utf8_length(const char *text);

/* Replaces each malformed byte of a string with '?'. */
void utf8_repair(char *text);

#endif
