/* Bytes in order, through a buffer of fixed size: a stretch of a file, or another input decoded.
 *
 * An input lives within one call, and keeps that call's problem. Each constructor takes over the
 * input below it, and gives NULL if that is NULL or memory runs out. Use one from one thread.
 */
#ifndef PERCWALK_FORMATS_INPUT_INPUT_H
#define PERCWALK_FORMATS_INPUT_INPUT_H

#include "formats/reader.h"

#define INPUT_BUFFER ((size_t)1 << 16)

struct input {
    size_t (*fill)(struct input *input);  /* how much it put in the buffer; 0 ends the input */
    void (*release)(struct input *input); /* may be NULL */
    struct input *below;
    struct problem *problem;
    bool ended, failed;
    size_t at, size; /* what is left to take is the buffer from `at` to `size` */
    uint8_t buffer[INPUT_BUFFER];
};

/* ---- Kinds of input ------------------------------------------------------------------------- */

/* The file from `offset` to `end`, or to its own end if that comes first. */
struct input *input_file(const struct reader *reader, uint64_t offset, uint64_t end,
                         struct problem *problem);

/* Where in its file such an input stands, and a move to another place. */
uint64_t input_offset(const struct input *file);
void input_seek(struct input *file, uint64_t offset);

/* A zlib stream, or any number of gzip members; their checksums are checked as they end. */
struct input *input_inflate(struct input *below);

/* A bzip2 stream, or the first file of a zip. */
struct input *input_bzip2(struct input *below);
struct input *input_unzip(struct input *below);

/* Numbers in text, up to the first word that is none, as this machine's floats of 32 or 64 bits. */
struct input *input_numbers(struct input *below, unsigned bits);

/* Base64, perhaps in several padded stretches, up to the first character that is none. */
struct input *input_base64(struct input *below);

/* Frees an input and those below it. Safe on NULL. */
void input_free(struct input *input);

/* ---- Taking bytes --------------------------------------------------------------------------- */

/* How many bytes wait at `input->buffer + input->at`: 0 only at the end, or after a failure. */
size_t input_waiting(struct input *input);

/* The next byte, or -1. */
static inline int input_byte(struct input *input) {
    return input->at < input->size || input_waiting(input) ? input->buffer[input->at++] : -1;
}

/* Takes exactly `size` bytes, into `data` unless that is NULL. */
bool input_read(struct input *input, void *data, uint64_t size);

/* The next line, cut to fit, without its ending and the spaces around it. False at the end. */
bool input_line(struct input *input, char *line, size_t capacity);

/* The next word between spaces or commas, or before a "<", cut to fit. False at the end. */
bool input_word(struct input *input, char *word, size_t capacity);

/* Whether it, or one below it, has set the problem. */
bool input_failed(const struct input *input);

/* For one that ended too soon: false, and the file is truncated unless a failure says otherwise. */
bool input_cut_short(struct input *input);

/* ---- For the kinds of input ----------------------------------------------------------------- */

/* A zeroed struct of `size` bytes that starts with an input. */
void *input_new(size_t size, size_t (*fill)(struct input *input), struct input *below);

/* Fails with 422 and the reason, unless one below has failed. Returns 0, for `fill` to return. */
size_t input_damaged(struct input *input, const char *reason);

#endif
