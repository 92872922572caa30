/* A library for LD_PRELOAD that makes one allocation in FAIL_ONE_IN fail, on any thread.
 * SIGUSR1 turns the faults on and SIGUSR2 turns them off. */
#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *memory, size_t size);
void *__libc_memalign(size_t alignment, size_t size);

static atomic_bool is_on;
static _Atomic uint64_t calls;
static uint64_t one_in;

static void on_signal(int number) {
    is_on = number == SIGUSR1;
}

__attribute__((constructor)) static void set_up(void) {
    const char *text = getenv("FAIL_ONE_IN");
    one_in = text ? strtoull(text, NULL, 10) : 1;
    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigaction(SIGUSR1, &action, NULL);
    sigaction(SIGUSR2, &action, NULL);
}

/* The count is scrambled, so that the faults do not fall into step with a repeated request. */
static bool fails(void) {
    if (!is_on)
        return false;
    uint64_t bits = ++calls * UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ bits >> 31) * UINT64_C(0xbf58476d1ce4e5b9);
    if ((bits >> 32) % one_in != 0)
        return false;
    errno = ENOMEM;
    return true;
}

void *malloc(size_t size) {
    return fails() ? NULL : __libc_malloc(size);
}

void *calloc(size_t nmemb, size_t size) {
    return fails() ? NULL : __libc_calloc(nmemb, size);
}

void *realloc(void *ptr, size_t size) {
    return fails() ? NULL : __libc_realloc(ptr, size);
}

void *aligned_alloc(size_t alignment, size_t size) {
    return fails() ? NULL : __libc_memalign(alignment, size);
}
