/* The names in the echoes of jobs and studies. "" stands for no name. Safe on any thread. */
#ifndef PERCWALK_SPEC_NAME_H
#define PERCWALK_SPEC_NAME_H

#include "spec/spec.h"

/* Reads the body of a request to rename, {"name": "..."}. */
bool name_parse(const char *text, size_t size, char name[SPEC_NAME_SIZE], struct problem *problem);

const char *name_get(const json_t *echo);

/* This and the next return false for no memory. */
bool name_set(json_t *echo, const char *name);

/* A study's spec is renamed with it, unless that has a name of its own. */
bool name_set_study(json_t *echo, const char *name);

/* What a study calls one of its jobs: its spec's name or else its own, and if there is room, which
 * point the job is, as in "cubic (r = 0.1)". */
void name_of_member(const json_t *echo, size_t index, char name[SPEC_NAME_SIZE]);

#endif
