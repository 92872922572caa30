/* The search for a walk time: trials of growing length, until one shows how long walks must be. */
#ifndef ENGINE_SEARCH_H
#define ENGINE_SEARCH_H

#include "estimate/levelling.h"

/* How the search starts: with a first trial, or with none where there is no bias to look for. */
struct verdict pw_judge_model(const pw_model *model, double bias_limit);

/* What a trial has shown. With `last_look`, never VERDICT_MORE_WALKS. */
struct verdict pw_judge_trial(const struct evidence *evidence, double bias_limit, bool last_look);

/* The walk time that the search is likely to end with, judging by a trial of this length. */
double pw_likely_walk_time(const pw_plan *plan, double trial_time, double bias_limit);

#endif
