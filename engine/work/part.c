#include "work/part.h"

#include <stdlib.h>
#include <string.h>

#include "model/model.h"
#include "model/rows.h"

enum { PART_MAGIC = 0x70617274, PART_FORMAT = 1 };

/* The marks are the numbers with two significant digits: 1 to 100, 110 to 1000, and so on. */
enum { MARKS_PER_DECADE = 90 };

uint32_t pw_series_span(uint64_t cluster) {
    uint32_t span = 0;
    for (; cluster >= 100; cluster /= 10)
        span += MARKS_PER_DECADE;
    return span + (uint32_t)cluster;
}

uint64_t pw_series_mark(uint32_t span) {
    uint64_t scale = 1;
    for (; span >= 100; span -= MARKS_PER_DECADE)
        scale *= 10;
    return (span + 1) * scale;
}

void pw_series_sum_add(struct series_sum *sum, const struct series_sum *other) {
    sum->units += other->units;
    sum->n_pc += other->n_pc;
    sum->n_fc += other->n_fc;
    sum->sum += other->sum;
    sum->squares += other->squares;
}

void pw_series_sum_write(const struct series_sum *sum, struct writer *writer) {
    pw_write_u64(writer, sum->units);
    pw_write_u64(writer, sum->n_pc);
    pw_write_u64(writer, sum->n_fc);
    pw_write_fixed(writer, sum->sum);
    pw_write_fixed(writer, sum->squares);
}

struct series_sum pw_series_sum_read(struct reader *reader) {
    struct series_sum sum;
    sum.units = pw_read_u64(reader);
    sum.n_pc = pw_read_u64(reader);
    sum.n_fc = pw_read_u64(reader);
    sum.sum = pw_read_fixed(reader);
    sum.squares = pw_read_fixed(reader);
    return sum;
}

static size_t sum_count(const pw_part *part) {
    return (size_t)part->span_count * part->sets;
}

bool pw_chunk_fits(const pw_plan *plan, pw_chunk chunk) {
    const uint64_t most = PW_MAX_CLUSTERS * PW_MAX_SETS;
    if (chunk.count == 0 || chunk.count > most || chunk.first > most - chunk.count)
        return false;
    if (!pw_plan_searches(plan))
        return chunk.stage == 0 && chunk.walk_time == plan->walk_time;
    return chunk.walk_time >= PW_MIN_WALK_TIME && chunk.walk_time <= PW_MAX_WALK_TIME;
}

pw_part *pw_part_new(const pw_plan *plan, pw_chunk chunk) {
    pw_part *part = malloc(sizeof *part);
    if (!part)
        return NULL;
    uint32_t first = pw_series_span(chunk.first / plan->sets);
    uint32_t last = pw_series_span((chunk.first + chunk.count - 1) / plan->sets);
    struct tally_shape rows = pw_plan_rows(plan, chunk.walk_time);
    *part = (pw_part){.chunk = chunk,
                      .stream = (uint64_t)pw_stream(),
                      .fingerprint = pw_plan_fingerprint(plan),
                      .sets = plan->sets,
                      .first_span = first,
                      .span_count = last - first + 1,
                      .tally = pw_tally_new(&rows)};
    part->spans = calloc(sum_count(part), sizeof *part->spans);
    if (!part->spans || !part->tally) {
        pw_part_free(part);
        return NULL;
    }
    return part;
}

pw_part *pw_part_new_report(const pw_plan *plan, pw_chunk chunk, size_t iterations) {
    pw_part *part = malloc(sizeof *part);
    struct axis_report *report = calloc(1, sizeof *report + iterations * sizeof *report->history);
    if (!part || !report) {
        free(report);
        free(part);
        return NULL;
    }
    *part = (pw_part){.chunk = chunk,
                      .stream = (uint64_t)pw_stream(),
                      .fingerprint = pw_plan_fingerprint(plan),
                      .report = report};
    return part;
}

void pw_part_free(pw_part *part) {
    if (!part)
        return;
    free(part->report);
    free(part->tally);
    free(part->spans);
    free(part);
}

pw_chunk pw_part_chunk(const pw_part *part) {
    return part->chunk;
}

void pw_part_record(pw_part *part, uint64_t unit, const struct outcome *outcome) {
    pw_tally_record(part->tally, unit, outcome);

    size_t span = pw_series_span(unit / part->sets) - part->first_span;
    struct series_sum *sum = &part->spans[span * part->sets + unit % part->sets];
    int last = part->tally->shape.row_count - 1;
    outcome_count(outcome, last, &sum->n_pc, &sum->n_fc);
    if (last < outcome->sampled) {
        double value = outcome->samples[last].value[TALLY_FOLLOWED];
        sum->units++;
        sum->sum += fixed_from(value);
        sum->squares += fixed_square_from(value);
    }
}

pw_status pw_part_join(pw_part *part, const pw_part *next) {
    if (next->fingerprint != part->fingerprint || next->chunk.stage != part->chunk.stage ||
        next->chunk.walk_time != part->chunk.walk_time)
        return PW_FOREIGN;
    if (part->report || next->chunk.first != part->chunk.first + part->chunk.count)
        return PW_INVALID;

    size_t offset = (size_t)(next->first_span - part->first_span) * part->sets;
    size_t before = sum_count(part), after = offset + sum_count(next);
    struct series_sum *spans = realloc(part->spans, after * sizeof *spans);
    if (!spans)
        return PW_NO_MEMORY;
    memset(spans + before, 0, (after - before) * sizeof *spans);
    for (size_t i = offset; i < after; i++)
        pw_series_sum_add(&spans[i], &next->spans[i - offset]);

    if (next->stream != part->stream)
        part->stream = MIXED_STREAMS;
    part->spans = spans;
    part->span_count = next->first_span + next->span_count - part->first_span;
    part->chunk.count += next->chunk.count;
    pw_tally_add(part->tally, next->tally);
    return PW_OK;
}

pw_status pw_part_save(const pw_part *part, pw_bytes *bytes) {
    if (part->report)
        return PW_INVALID;
    struct writer writer = {0};
    pw_write_u64(&writer, PART_MAGIC);
    pw_write_u64(&writer, PART_FORMAT);
    pw_write_u64(&writer, part->stream);
    pw_write_u64(&writer, part->fingerprint);
    pw_write_u64(&writer, part->chunk.stage);
    pw_write_double(&writer, part->chunk.walk_time);
    pw_write_u64(&writer, part->chunk.first);
    pw_write_u64(&writer, part->chunk.count);
    for (size_t i = 0; i < sum_count(part); i++)
        pw_series_sum_write(&part->spans[i], &writer);
    pw_tally_write(part->tally, &writer);
    return pw_writer_finish(&writer, bytes);
}

/* An earlier stream's units are as sound as this one's. What a later one's mean is not known. */
static pw_status read_header(const pw_plan *plan, struct reader *reader, uint64_t *stream,
                             pw_chunk *chunk) {
    if (pw_read_u64(reader) != PART_MAGIC)
        return PW_DAMAGED;
    if (pw_read_u64(reader) != PART_FORMAT)
        return PW_FOREIGN;
    *stream = pw_read_u64(reader);
    if (*stream > (uint64_t)pw_stream() || pw_read_u64(reader) != pw_plan_fingerprint(plan))
        return PW_FOREIGN;
    chunk->stage = (uint32_t)pw_read_u64(reader);
    chunk->walk_time = pw_read_double(reader);
    chunk->first = pw_read_u64(reader);
    chunk->count = pw_read_u64(reader);
    return pw_chunk_fits(plan, *chunk) ? PW_OK : PW_FOREIGN;
}

pw_status pw_part_load(const pw_plan *plan, const uint8_t *data, size_t size, pw_part **part) {
    if (!pw_plan_check(plan, NULL) || pw_plan_solves_image(plan))
        return PW_INVALID;
    struct reader reader = pw_reader_open(data, size);
    pw_chunk chunk;
    uint64_t stream;
    pw_status status = read_header(plan, &reader, &stream, &chunk);
    if (status != PW_OK)
        return status;

    pw_part *loaded = pw_part_new(plan, chunk);
    if (!loaded)
        return PW_NO_MEMORY;
    loaded->stream = stream;
    for (size_t i = 0; i < sum_count(loaded); i++)
        loaded->spans[i] = pw_series_sum_read(&reader);
    pw_tally_read(loaded->tally, &reader);
    status = pw_reader_finish(&reader);
    if (status == PW_OK)
        *part = loaded;
    else
        pw_part_free(loaded);
    return status;
}
