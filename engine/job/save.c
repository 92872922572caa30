/* The stored form of a job. Later releases must go on reading it: to change it, raise FORMAT and
 * keep a way to read the formats before.
 *
 * It holds what has been added up, and none of the decisions that follow from that. Loading takes
 * them again under the plan that it is given, which is all there is to extending a job.
 */
#include "job/job.h"

#include "model/model.h"

enum { MAGIC = 0x4a57, FORMAT = 1 };

pw_status pw_job_save(const pw_job *job, pw_bytes *bytes) {
    struct writer writer = {0};
    pw_write_u64(&writer, MAGIC);
    pw_write_u64(&writer, FORMAT);
    pw_write_u64(&writer, (uint64_t)pw_stream());
    pw_write_u64(&writer, job->mixed_streams);
    pw_write_u64(&writer, job->fingerprint);
    pw_write_u64(&writer, job->stage);
    pw_write_double(&writer, job->walk_time);
    pw_write_u64(&writer, job->done);
    pw_series_write(&job->series, &writer);
    pw_tally_write(job->tally, &writer);
    if (pw_plan_solves_image(&job->plan))
        pw_axes_write(&job->axes, &writer);
    return pw_writer_finish(&writer, bytes);
}

static pw_status read_origin(pw_job *job, struct reader *reader) {
    if (pw_read_u64(reader) != MAGIC)
        return PW_DAMAGED;
    if (pw_read_u64(reader) != FORMAT)
        return PW_FOREIGN;
    bool other_stream = pw_read_u64(reader) != (uint64_t)pw_stream();
    job->mixed_streams = pw_read_u64(reader) != 0 || other_stream;
    return pw_read_u64(reader) == job->fingerprint ? PW_OK : PW_FOREIGN;
}

static pw_status read_stage(pw_job *job, struct reader *reader) {
    const pw_plan *plan = &job->plan;
    uint64_t stage = pw_read_u64(reader);
    double walk_time = pw_read_double(reader);
    uint64_t done = pw_read_u64(reader);
    bool in_range = walk_time >= PW_MIN_WALK_TIME && walk_time <= PW_MAX_WALK_TIME;
    if (stage >= UINT32_MAX || (plan->method == PW_WALK && !in_range))
        return PW_DAMAGED;
    if (!pw_plan_searches(plan) && (stage > 0 || walk_time != plan->walk_time))
        return PW_FOREIGN;
    if (done > pw_stage_limit(plan, (uint32_t)stage))
        return PW_INVALID;

    pw_status status = pw_job_begin(job, (uint32_t)stage, walk_time);
    if (status != PW_OK)
        return status;
    job->done = done;
    pw_ranges_add(&job->taken, (struct range){0, done});
    pw_series_read(&job->series, reader);
    pw_tally_read(job->tally, reader);
    if (pw_plan_solves_image(plan))
        pw_axes_read(&job->axes, reader);
    return pw_reader_finish(reader);
}

pw_status pw_job_load(const pw_plan *plan, const uint8_t *data, size_t size, pw_job **job) {
    *job = NULL;
    if (!pw_plan_check(plan, NULL))
        return PW_INVALID;
    struct reader reader = pw_reader_open(data, size);
    pw_job *loaded = pw_job_allocate(plan);
    pw_status status = loaded ? read_origin(loaded, &reader) : PW_NO_MEMORY;
    if (status == PW_OK)
        status = read_stage(loaded, &reader);
    if (status == PW_OK)
        status = pw_job_decide(loaded);
    if (status == PW_OK)
        *job = loaded;
    else
        pw_job_free(loaded);
    return status;
}
