/* Searching names in any letter case, which SQLite's LIKE does for ASCII only. Safe on any thread.
 */
#ifndef PERCWALK_STORE_SEARCH_H
#define PERCWALK_STORE_SEARCH_H

/* A GLOB pattern for whatever contains `text`, which is UTF-8 and has no wildcards of its own.
 * Release it with free(). NULL for no memory. */
char *search_pattern(const char *text);

#endif
