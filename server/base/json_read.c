/* Parsing JSON so that running out of memory is an error and no more.
 *
 * Jansson 2.14's lexer ignores a failure to grow its buffer, and then aborts or reads past the
 * end. So it never gets to see one: while a thread parses, its allocations go on a list, and a
 * failure jumps out of the parser and frees the list. The value is copied off the list afterwards,
 * by code that does check. At all other times the allocator is plain malloc and free.
 */
#include <setjmp.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"

struct block {
    struct block *next;
    max_align_t data[];
};

static _Thread_local jmp_buf *escape; /* set only while this thread parses */
static _Thread_local struct block *blocks;

static void *(*allocator)(size_t size) = malloc;

static void *allocate(size_t size) {
    if (!escape)
        return allocator(size);
    struct block *block = allocator(sizeof *block + size);
    if (!block)
        longjmp(*escape, 1);
    block->next = blocks;
    blocks = block;
    return block->data;
}

static void release(void *memory) {
    if (!escape)
        free(memory);
}

/* Before main, and so before there are other threads. */
__attribute__((constructor)) static void install(void) {
    json_set_alloc_funcs(allocate, release);
}

void json_use_allocator(void *(*replacement)(size_t size)) {
    allocator = replacement;
}

/* False if memory ran out. */
static bool parse_onto_list(const char *text, size_t size, size_t flags, json_t **value,
                            json_error_t *error) {
    jmp_buf here;
    if (setjmp(here) != 0) {
        escape = NULL;
        return false;
    }
    escape = &here;
    *value = json_loadb(text, size, flags, error);
    escape = NULL;
    return true;
}

json_t *json_read(const char *text, size_t size, size_t flags, json_error_t *error) {
    json_t *listed = NULL;
    bool finished = parse_onto_list(text, size, flags, &listed, error);
    json_t *value = listed ? json_deep_copy(listed) : NULL;
    if (error && (!finished || (listed && !value))) {
        *error = (json_error_t){.text = "out of memory"};
        error->text[JSON_ERROR_TEXT_LENGTH - 1] = json_error_out_of_memory; /* as Jansson does */
    }
    while (blocks) {
        struct block *next = blocks->next;
        free(blocks);
        blocks = next;
    }
    return value;
}

json_t *json_read_text(const char *text) {
    return text ? json_read(text, strlen(text), 0, NULL) : NULL;
}
