/* Parts as files; see part_file.h. */
#include "slurm/part_file.h"

#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/json.h"

#define FORMAT 1
#define MAX_BYTES ((size_t)256 << 20) /* a part with the series of 100 sets is far smaller */

static bool damaged(struct problem *problem) {
    return problem_set(problem, 422, NULL, "it is truncated or damaged, or is not a part");
}

static bool foreign(struct problem *problem) {
    return problem_set(problem, 422, NULL,
                       "it is foreign: it comes from another spec, seed, image or engine stream");
}

static json_t *encode_tally(const pw_part *part) {
    pw_bytes bytes;
    if (pw_part_save(part, &bytes) != PW_OK)
        return NULL;
    json_t *tally = json_from_bytes(bytes);
    free(bytes.data);
    return tally;
}

bool part_file_write(struct buffer *out, const struct part_file_label *label, const pw_part *part,
                     struct problem *problem) {
    json_t *root = json_pack("{si si}", "percwalk_part", FORMAT, "stream", pw_stream());
    bool written =
        (!label->spec || (json_put(root, "shard", json_integer((json_int_t)label->shard)) &&
                          json_put(root, "shards", json_integer((json_int_t)label->shards)) &&
                          json_put(root, "spec", json_read_text(label->spec)))) &&
        json_put(root, "seconds", json_from_double(label->seconds)) &&
        json_put(root, "cpu_seconds", json_from_double(label->cpu_seconds)) &&
        json_put(root, "tally", encode_tally(part)) && json_write(out, root, JSON_LAYOUT_COMPACT) &&
        buffer_append_char(out, '\n');
    json_decref(root);
    return written || problem_no_memory(problem);
}

bool part_file_save(const char *path, const struct part_file_label *label, const pw_part *part,
                    struct problem *problem) {
    struct buffer text = {0};
    bool saved = part_file_write(&text, label, part, problem) &&
                 file_write_atomic(path, text.data, text.size, 0666, problem);
    buffer_free(&text);
    return saved;
}

static bool decode(json_t *root, struct part_file *file, struct problem *problem) {
    struct part_file_label *label = &file->label;
    json_int_t format = 0, shard = 0, shards = 0;
    json_t *spec = NULL, *tally = NULL;

    if (json_unpack(root, "{sI}", "percwalk_part", &format) != 0)
        return damaged(problem);
    if (format != FORMAT)
        return foreign(problem);
    if (json_unpack(root, "{s?I s?I s?o sF sF so}", "shard", &shard, "shards", &shards, "spec",
                    &spec, "seconds", &label->seconds, "cpu_seconds", &label->cpu_seconds, "tally",
                    &tally) != 0 ||
        shard < 0 || shard > shards || label->seconds < 0 || label->cpu_seconds < 0 ||
        (spec && !json_is_object(spec)))
        return damaged(problem);
    label->shard = (uint64_t)shard;
    label->shards = (uint64_t)shards;

    label->spec = spec ? json_to_text(spec) : NULL;
    pw_status status = json_to_bytes(tally, &file->tally);
    if ((spec && !label->spec) || status == PW_NO_MEMORY)
        return problem_no_memory(problem);
    return status == PW_OK || damaged(problem);
}

bool part_file_parse(const char *text, size_t size, struct part_file *file,
                     struct problem *problem) {
    *file = (struct part_file){0};
    json_error_t error;
    json_t *root = json_read(text, size, 0, &error);
    if (!root)
        return json_error_code(&error) == json_error_out_of_memory ? problem_no_memory(problem)
                                                                   : damaged(problem);
    bool parsed = decode(root, file, problem);
    json_decref(root);
    if (!parsed)
        part_file_free(file);
    return parsed;
}

bool part_file_read(const char *path, struct part_file *file, struct problem *problem) {
    struct buffer text = {0};
    bool parsed = file_read(path, MAX_BYTES, &text, problem) &&
                  part_file_parse(buffer_text(&text), text.size, file, problem);
    buffer_free(&text);
    return parsed;
}

void part_file_free(struct part_file *file) {
    free(file->tally.data);
    free(file->label.spec);
    *file = (struct part_file){0};
}

pw_part *part_file_open(const struct part_file *file, const pw_plan *plan,
                        struct problem *problem) {
    pw_part *part = NULL;
    pw_status status = pw_part_load(plan, file->tally.data, file->tally.size, &part);
    if (status == PW_OK) {
        struct range units = part_file_units(part);
        if (pw_part_chunk(part).stage == 0 && units.end <= pw_plan_chunk_end(plan, 0, units.first))
            return part;
        pw_part_free(part);
    }
    if (status == PW_NO_MEMORY)
        problem_no_memory(problem);
    else if (status == PW_DAMAGED)
        damaged(problem);
    else
        foreign(problem);
    return NULL;
}

struct range part_file_units(const pw_part *part) {
    pw_chunk chunk = pw_part_chunk(part);
    return (struct range){chunk.first, chunk.first + chunk.count};
}
