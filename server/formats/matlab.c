/* MATLAB's files up to version 7, through libmatio. Axes are MATLAB's own, as SciPy also has them:
 * the first is fastest in the file. Use from one thread at a time. */
#include <matio.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "formats/datasets.h"
#include "formats/input/input.h"

enum { HEADER_SIZE = 128, TAG_SIZE = 8, MAX_AXES = 8, MAX_DEPTH = 8, MOST_ARRAYS = 4096 };

/* libmatio unpacks a variable from its start for every slab, so they should be few. */
#define SLAB_BYTES ((uint64_t)128 << 20)

struct matlab {
    mat_t *file;
    matvar_t *variables[MOST_ARRAYS], *arrays[MOST_ARRAYS]; /* the arrays lie within those */
    size_t variable_count, array_count;
    size_t owners[MOST_ARRAYS]; /* the number of each array's variable */
    matvar_t *chosen;
    size_t chosen_owner;
};

/* libmatio has one handler for the whole process, and gives it no context. */
static char complaint[200];

static void on_log(int level, char *message) { /* NOLINT(readability-non-const-parameter) */
    if (level <= MATIO_LOG_LEVEL_CRITICAL && !complaint[0])
        snprintf(complaint, sizeof complaint, "%s", message);
}

static bool damaged(const char *reason, struct problem *problem) {
    return problem_set(problem, 422, NULL, "the MATLAB file is truncated or damaged: %s",
                       complaint[0] ? complaint : reason);
}

static bool check_sum(const struct reader *reader, uint64_t offset, uint64_t end,
                      struct problem *problem) {
    struct input *input = input_inflate(input_file(reader, offset, end, problem));
    uint64_t size = 0;
    for (; input && size <= UINT32_MAX && input_waiting(input); input->at = input->size)
        size += input->size;
    bool sound = input && !input_failed(input) &&
                 (size <= UINT32_MAX || damaged("a variable is longer than it can be", problem));
    input_free(input);
    return sound;
}

/* libmatio looks neither for a file's end nor at its checksums, and would open a file of version
 * 7.3 with all of HDF5's ways out. Only the checksum of variable number `chosen` is tested. */
static bool check_file(const struct reader *reader, size_t chosen, struct problem *problem) {
    uint8_t mark[4], tag[TAG_SIZE];
    if (!reader_fetch(reader, HEADER_SIZE - sizeof mark, mark, sizeof mark, problem))
        return false;
    struct sample_type word = {SAMPLE_UNSIGNED, 32, !memcmp(mark, "\1\0MI", sizeof mark)};
    if (!word.big_endian && memcmp(mark, "\0\1IM", sizeof mark) != 0)
        return damaged("its version is unknown", problem);
    size_t number = 0;
    for (uint64_t offset = HEADER_SIZE, end; offset + TAG_SIZE <= reader->bytes; offset = end) {
        double type_and_size[2];
        if (!reader_fetch(reader, offset, tag, sizeof tag, problem))
            return false;
        sample_decode(word, (struct sample_span){tag, 0, 1, 2}, type_and_size);
        end = offset + TAG_SIZE + (uint64_t)type_and_size[1];
        if (end > reader->bytes || type_and_size[1] == 0)
            return damaged("it ends within a variable", problem);
        if (number++ == chosen && type_and_size[0] == MAT_T_COMPRESSED &&
            !check_sum(reader, offset + TAG_SIZE, end, problem))
            return false;
    }
    return true;
}

static bool find_type(const matvar_t *array, struct sample_type *type) {
    static const char *const names[] = {
        [MAT_C_DOUBLE] = "float64", [MAT_C_SINGLE] = "float32", [MAT_C_INT8] = "int8",
        [MAT_C_UINT8] = "uint8",    [MAT_C_INT16] = "int16",    [MAT_C_UINT16] = "uint16",
        [MAT_C_INT32] = "int32",    [MAT_C_UINT32] = "uint32",  [MAT_C_INT64] = "int64",
        [MAT_C_UINT64] = "uint64"};
    if (array->class_type < MAT_C_DOUBLE || array->class_type > MAT_C_UINT64 || array->isComplex)
        return false;
    sample_type_parse(names[array->class_type], type);
    type->big_endian = SAMPLE_HOST_BIG_ENDIAN;
    return true;
}

static int find_sides(const matvar_t *array, uint64_t sides[MAX_AXES]) {
    for (int axis = 0; axis < array->rank; axis++)
        sides[axis] = array->dims[axis];
    return array->rank;
}

/* Lists an array of numbers, or those among the fields of a struct. */
static void list_arrays(struct matlab *matlab, matvar_t *variable, const char *path, int depth,
                        struct datasets *list) {
    if (!variable || !variable->dims || variable->rank < 1 || variable->rank > MAX_AXES)
        return;
    struct sample_type type;
    uint64_t sides[MAX_AXES];
    int count = find_sides(variable, sides), rank = datasets_rank(sides, count);
    list->failed |= matlab->array_count == MOST_ARRAYS;
    if (find_type(variable, &type) && !list->failed) {
        datasets_add(list, path, sides, count, rank, matlab->array_count);
        matlab->owners[matlab->array_count] = matlab->variable_count - 1;
        matlab->arrays[matlab->array_count++] = variable;
    }
    if (variable->class_type != MAT_C_STRUCT || rank > 0 || sides[0] == 0 || depth == MAX_DEPTH)
        return;
    char *const *names = Mat_VarGetStructFieldnames(variable);
    for (size_t i = 0; names && i < Mat_VarGetNumberOfFields(variable); i++) {
        char name[IMAGE_DATASET_SIZE];
        snprintf(name, sizeof name, "%.180s.%.63s", path, names[i] ? names[i] : "");
        list_arrays(matlab, Mat_VarGetStructFieldByIndex(variable, i, 0), name, depth + 1, list);
    }
}

static bool choose_array(struct reader *reader, struct problem *problem) {
    struct matlab *matlab = reader->state;
    struct datasets list = {0};
    for (matvar_t *variable; !list.failed && (variable = Mat_VarReadNextInfo(matlab->file));) {
        matlab->variables[matlab->variable_count++] = variable;
        list.failed = matlab->variable_count == MOST_ARRAYS;
        if (variable->name && variable->name[0]) /* one with none holds MATLAB's own objects */
            list_arrays(matlab, variable, variable->name, 0, &list);
    }
    const struct dataset *chosen = complaint[0] ? NULL : datasets_choose(&list, reader, problem);
    matlab->chosen = chosen ? matlab->arrays[chosen->place] : NULL;
    matlab->chosen_owner = chosen ? matlab->owners[chosen->place] : 0;
    datasets_free(&list);
    if (complaint[0])
        damaged("", problem);
    return matlab->chosen;
}

static bool open_matlab(struct reader *reader, struct problem *problem) {
    struct matlab *matlab = reader->state = calloc(1, sizeof *matlab);
    if (!matlab)
        return problem_no_memory(problem);
    complaint[0] = '\0';
    Mat_LogInitFunc("libmatio", on_log);
    if (!check_file(reader, SIZE_MAX, problem))
        return false;
    matlab->file = Mat_Open(reader_path(reader).text, MAT_ACC_RDONLY);
    if (!matlab->file)
        return damaged("it cannot be opened", problem);
    uint64_t sides[MAX_AXES];
    return choose_array(reader, problem) && check_file(reader, matlab->chosen_owner, problem) &&
           find_type(matlab->chosen, &reader->form.type) &&
           shape_make(sides, find_sides(matlab->chosen, sides), &reader->form.shape, problem);
}

/* A slab is whole planes across the last axis, which is the slowest in the file. */
static bool read_matlab(struct reader *reader, struct stream *stream, struct problem *problem) {
    const struct matlab *matlab = reader->state;
    const struct image_shape *shape = &reader->form.shape;
    int last = shape->dimension - 1;
    struct stream_box box = {.type = reader->form.type, .stride = {1}};
    for (int axis = 0; axis < last; axis++) {
        box.count[axis] = shape->sides[axis];
        box.stride[axis + 1] = box.stride[axis] * shape->sides[axis];
    }
    uint64_t plane = box.stride[last], plane_bytes = plane * (box.type.bits / 8);
    uint64_t planes = plane_bytes < SLAB_BYTES ? SLAB_BYTES / plane_bytes : 1;
    planes = planes < shape->sides[last] ? planes : shape->sides[last];
    uint8_t *data = reader_allocate_block(planes * plane_bytes, problem);
    box.data = data;
    bool ok = data;
    for (uint64_t *first = &box.start[last]; ok && *first < shape->sides[last]; *first += planes) {
        box.count[last] =
            shape->sides[last] - *first < planes ? shape->sides[last] - *first : planes;
        ok = ((Mat_VarReadDataLinear(matlab->file, matlab->chosen, data, (int)(*first * plane), 1,
                                     (int)(box.count[last] * plane)) == 0 &&
               !complaint[0]) ||
              damaged("its values cannot be read", problem)) &&
             stream_put_box(stream, shape, &box, problem);
    }
    free(data);
    return ok;
}

static void close_matlab(void *state) {
    struct matlab *matlab = state;
    for (size_t i = 0; i < matlab->variable_count; i++)
        Mat_VarFree(matlab->variables[i]);
    if (matlab->file)
        Mat_Close(matlab->file);
    free(matlab);
}

const struct reader_format matlab_format = {"matlab", open_matlab, read_matlab, close_matlab};
