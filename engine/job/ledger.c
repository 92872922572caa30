/* Hands out a job's chunks and takes in its parts.
 *
 * Parts are added up strictly in order, and none straddles a decision, so each decision sees the
 * same units however the work was cut. A part that comes early is held, joined to its neighbours:
 * memory grows with the number of gaps, never with the number of units.
 */
#include "job/job.h"

enum {
    /* Units handed out beyond a decision at least, so that no lane waits for it. */
    LOOK_AHEAD = 4096,
    /* With this many gaps, nothing is handed out but what fills them. */
    MOST_HELD = 1024
};

/* ---- Handing out ---------------------------------------------------------------------------- */

/* The end of the units worth starting now. Work past a decision is wasted if that ends the stage,
 * so we go only a little past the next one, or most of the way to the forecast. */
static uint64_t horizon(const pw_job *job) {
    if (job->finished)
        return 0;
    if (job->held.count >= MOST_HELD)
        return held_range(&job->held, job->held.count - 1).first;
    uint64_t next = pw_plan_chunk_end(&job->plan, job->stage, job->done);
    uint64_t likely = lesser(job->forecast / 4 * 3, 64 * next);
    uint64_t end = greater(next + greater(LOOK_AHEAD, next / 16), likely);
    return lesser(end, pw_stage_limit(&job->plan, job->stage));
}

uint64_t pw_job_available(const pw_job *job) {
    return pw_ranges_missing_below(&job->taken, horizon(job));
}

bool pw_job_next(pw_job *job, uint64_t most, pw_chunk *chunk) {
    struct range gap = pw_ranges_gap(&job->taken, EVERY_UNIT);
    gap.end = lesser(gap.end, horizon(job));
    gap.end = lesser(gap.end, pw_plan_chunk_end(&job->plan, job->stage, gap.first));
    if (most == 0 || gap.first >= gap.end)
        return false;
    *chunk = (pw_chunk){job->stage, job->walk_time, gap.first, lesser(most, gap.end - gap.first)};
    pw_ranges_add(&job->taken, range_of(*chunk));
    return true;
}

static bool is_current(const pw_job *job, pw_chunk chunk) {
    return !job->finished && chunk.stage == job->stage && chunk.count > 0;
}

pw_status pw_job_return(pw_job *job, pw_chunk chunk) {
    if (!is_current(job, chunk))
        return PW_OK;
    if (!pw_ranges_reserve(&job->taken, job->held.count + 1))
        return PW_NO_MEMORY;
    struct range range = range_of(chunk);
    range.first = greater(range.first, job->done);
    if (range.first >= range.end)
        return PW_OK;
    pw_ranges_remove(&job->taken, range);
    for (size_t i = 0; i < job->held.count && held_range(&job->held, i).first < range.end; i++)
        if (held_range(&job->held, i).end > range.first)
            pw_ranges_add(&job->taken, held_range(&job->held, i));
    return PW_OK;
}

/* ---- Taking in ------------------------------------------------------------------------------ */

/* Joining only saves memory, so its failure is no error. */
static void join_with_next(pw_job *job, size_t index) {
    if (index + 1 >= job->held.count)
        return;
    uint64_t seam = held_range(&job->held, index).end;
    if (seam == held_range(&job->held, index + 1).first &&
        !pw_decision_due(&job->plan, job->stage, seam) &&
        pw_part_join(job->held.parts[index], job->held.parts[index + 1]) == PW_OK)
        pw_held_drop(&job->held, index + 1);
}

static pw_status add_part(pw_job *job, const pw_part *part) {
    if (part->report)
        return pw_axes_add(&job->axes, &job->plan, part->report, &job->series);
    if (job->stage == 0) {
        if (!pw_series_reserve(&job->series, part->span_count))
            return PW_NO_MEMORY;
        pw_series_add(&job->series, part);
    }
    pw_tally_add(job->tally, part->tally);
    return PW_OK;
}

/* Adds up the held parts that follow on without a gap. */
static pw_status advance(pw_job *job) {
    pw_status status = PW_OK;
    while (status == PW_OK && job->held.count > 0 && held_range(&job->held, 0).first == job->done) {
        const pw_part *part = job->held.parts[0];
        status = add_part(job, part);
        if (status != PW_OK)
            break;
        job->mixed_streams |= part->stream != (uint64_t)pw_stream();
        job->done += part->chunk.count;
        pw_held_drop(&job->held, 0);
        status = pw_job_decide(job);
    }
    return status;
}

/* Where a range belongs among the held parts; false if it overlaps any unit that the job has. */
static bool find_place(const pw_job *job, struct range range, size_t *index) {
    *index = job->held.count;
    while (*index > 0 && held_range(&job->held, *index - 1).first >= range.end)
        --*index;
    return range.first >= (*index > 0 ? held_range(&job->held, *index - 1).end : job->done);
}

/* Keeps the part, and sets *kept, if the job needs all of it. */
static pw_status hold(pw_job *job, pw_part *part, bool *kept) {
    pw_chunk chunk = part->chunk;
    if (part->fingerprint != job->fingerprint)
        return PW_FOREIGN;
    if (!is_current(job, chunk) || chunk.first >= pw_stage_limit(&job->plan, job->stage))
        return PW_OK;
    if (chunk.walk_time != job->walk_time)
        return PW_FOREIGN;
    size_t index;
    if (!find_place(job, range_of(chunk), &index))
        return pw_job_return(job, chunk); /* what it alone covered must be done again */
    if (chunk.count > pw_plan_chunk_end(&job->plan, job->stage, chunk.first) - chunk.first)
        return PW_INVALID;
    if (!pw_held_reserve(&job->held) || !pw_ranges_reserve(&job->taken, 1))
        return PW_NO_MEMORY;

    pw_ranges_add(&job->taken, range_of(chunk));
    pw_held_insert(&job->held, index, part);
    *kept = true;
    join_with_next(job, index);
    if (index > 0)
        join_with_next(job, index - 1);
    return PW_OK;
}

pw_status pw_job_accept(pw_job *job, pw_part *part) {
    bool kept = false;
    pw_status status = hold(job, part, &kept);
    if (kept)
        return advance(job);
    if (status == PW_OK && part->chunk.count == 0 && part->chunk.first == job->done)
        status = add_part(job, part); /* the estimate so far of the axis that is next */
    pw_part_free(part);
    return status;
}
