/* Files as inputs, and the taking of bytes and lines from any input. */
#include "formats/input/input.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

struct file_input {
    struct input input;
    const struct reader *reader;
    uint64_t offset, end; /* of what is not yet in the buffer */
};

static size_t fill_from_file(struct input *input) {
    struct file_input *file = (struct file_input *)input;
    uint64_t left = file->offset < file->end ? file->end - file->offset : 0;
    size_t size = left < INPUT_BUFFER ? (size_t)left : INPUT_BUFFER;
    input->failed = !stream_may_continue(file->reader->stop, input->problem) ||
                    !reader_fetch(file->reader, file->offset, input->buffer, size, input->problem);
    file->offset += size;
    return input->failed ? 0 : size;
}

struct input *input_file(const struct reader *reader, uint64_t offset, uint64_t end,
                         struct problem *problem) {
    struct file_input *file = calloc(1, sizeof *file);
    if (!file) {
        problem_no_memory(problem);
        return NULL;
    }
    file->input.fill = fill_from_file;
    file->input.problem = problem;
    file->reader = reader;
    file->offset = offset;
    file->end = end < reader->bytes ? end : reader->bytes;
    return &file->input;
}

uint64_t input_offset(const struct input *file) {
    return ((const struct file_input *)file)->offset - (file->size - file->at);
}

void input_seek(struct input *file, uint64_t offset) {
    ((struct file_input *)file)->offset = offset;
    file->at = file->size = 0;
    file->ended = file->failed;
}

void *input_new(size_t size, size_t (*fill)(struct input *input), struct input *below) {
    struct input *input = below ? calloc(1, size) : NULL;
    if (!input) {
        if (below)
            problem_no_memory(below->problem);
        input_free(below);
        return NULL;
    }
    input->fill = fill;
    input->below = below;
    input->problem = below->problem;
    return input;
}

void input_free(struct input *input) {
    if (!input)
        return;
    if (input->release)
        input->release(input);
    input_free(input->below);
    free(input);
}

bool input_failed(const struct input *input) {
    return input && (input->failed || input_failed(input->below));
}

size_t input_damaged(struct input *input, const char *reason) {
    if (!input_failed(input))
        problem_set(input->problem, 422, NULL, "the image file is truncated or damaged: %s",
                    reason);
    input->failed = true;
    return 0;
}

bool input_cut_short(struct input *input) {
    input_damaged(input, "it holds less than it declares");
    return false;
}

size_t input_waiting(struct input *input) {
    if (input->at == input->size && !input->ended) {
        input->at = 0;
        input->size = input->fill(input);
        input->ended = input->size == 0 || input->failed;
    }
    return input->size - input->at;
}

bool input_read(struct input *input, void *data, uint64_t size) {
    for (uint64_t done = 0; done < size;) {
        size_t part = input_waiting(input);
        if (part == 0)
            return input_cut_short(input);
        part = size - done < part ? (size_t)(size - done) : part;
        if (data)
            memcpy((uint8_t *)data + done, input->buffer + input->at, part);
        input->at += part;
        done += part;
    }
    return true;
}

bool input_line(struct input *input, char *line, size_t capacity) {
    size_t length = 0;
    int byte = input_byte(input);
    bool found = byte >= 0;
    for (; byte >= 0 && byte != '\n'; byte = input_byte(input))
        if (length + 1 < capacity && (length > 0 || !isspace(byte)))
            line[length++] = (char)byte;
    while (length > 0 && isspace((unsigned char)line[length - 1]))
        length--;
    line[length] = '\0';
    return found;
}

static bool is_gap(int byte) {
    return byte == ' ' || byte == ',' || (byte >= '\t' && byte <= '\r');
}

bool input_word(struct input *input, char *word, size_t capacity) {
    int byte = input_byte(input);
    while (is_gap(byte))
        byte = input_byte(input);
    size_t length = 0;
    for (; byte >= 0 && !is_gap(byte) && !(byte == '<' && length > 0); byte = input_byte(input))
        if (length + 1 < capacity)
            word[length++] = (char)byte;
    input->at -= byte >= 0;
    word[length] = '\0';
    return length > 0;
}
