/* The routes for a solved image's fields: a whole one as a file, and a slice of one as JSON.
 *
 * A file is streamed from the loop's thread. A slice is cut, and turned into text, on another.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "api/handlers.h"
#include "api/resource.h"
#include "base/json.h"
#include "fields/slice.h"
#include "fields/stored.h"
#include "jobs/jobs.h"
#include "spec/spec.h"

enum { SLICE_SECONDS = 120, DEFAULT_SLICE_SIZE = 512 };

/* ---- Finding a field ------------------------------------------------------------------------ */

static bool choose_field(struct call *call, struct fields_array *array) {
    struct spec spec;
    if (!jobs_spec(call->api->jobs, call->id, &spec, NULL, &call->problem))
        return false;
    if (!spec.keeps_fields)
        return problem_set(&call->problem, 409, NULL,
                           "job %s keeps no fields; submit an image job with \"method\": \"solve\" "
                           "and \"fields\": true",
                           call->id);
    uint64_t axis = spec.setup.axes ? (uint64_t)__builtin_ctz(spec.setup.axes) : 0;
    int quantity = FIELDS_POTENTIAL;
    if (!query_count(&call->query, "axis", 0, 2, &axis, &call->problem) ||
        !query_choice(&call->query, "quantity", "potential, flux", &quantity, &call->problem))
        return false;
    *array = (struct fields_array){.axis = (int)axis, .quantity = (enum fields_quantity)quantity};
    return true;
}

/* Returns its descriptor, or -1. */
static int open_field(struct call *call, struct fields_array *array) {
    if (!choose_field(call, array))
        return -1;
    int descriptor = fields_open(store_folder(call->api->store), call->id, array, &call->problem);
    if (descriptor < 0 && call->problem.status == 404)
        problem_set(
            &call->problem, 409, "axis",
            "job %s has no field for axis %d; it keeps one for each axis that it has solved, "
            "as result.axes shows",
            call->id, array->axis);
    return descriptor;
}

/* ---- Downloading ---------------------------------------------------------------------------- */

/* A TIFF says where it is from. False if the call has failed. */
static bool write_head(struct call *call, struct fields_array array, enum fields_format format,
                       struct buffer *head) {
    json_t *source = resource_job_source(call);
    char *description = json_to_text(source);
    array.description = description;
    bool written = source && ((description && fields_write_head(head, &array, format)) ||
                              problem_no_memory(&call->problem));
    free(description);
    json_decref(source);
    if (!written)
        call_fail(call);
    return written;
}

void api_field_get(struct call *call) {
    struct fields_array array;
    int format = FIELDS_NPY;
    struct http_file file = {.descriptor = -1, .offset = FIELDS_NPY_HEAD};
    char name[PATH_MAX], disposition[PATH_MAX + 32];
    if (!query_choice(&call->query, "format", "npy, tiff", &format, &call->problem) ||
        (file.descriptor = open_field(call, &array)) < 0) {
        call_fail(call);
        return;
    }
    if (!resource_modified(call, &resource_job) ||
        !write_head(call, array, (enum fields_format)format, &file.head)) {
        buffer_free(&file.head);
        close(file.descriptor);
        return;
    }
    fields_path(call->id, &array, (enum fields_format)format, name, &call->problem);
    (void)snprintf(disposition, sizeof disposition, "attachment; filename=\"%s\"", name);
    http_set_header(call->request, "Content-Disposition", disposition);
    file.size = fields_bytes(&array);
    call_reply_file(call, format == FIELDS_TIFF ? "image/tiff" : "application/octet-stream", file);
}

/* ---- Slices --------------------------------------------------------------------------------- */

struct cut {
    int descriptor;
    struct fields_array array;
    int component;
    struct slice slice;
    bool made;
    struct buffer text;
    struct problem problem;
};

/* Floats have about this many digits, and a million numbers are too many to make a JSON value of
 * each. */
static void write_number(struct buffer *text, const char *before, double value) {
    if (isfinite(value))
        buffer_printf(text, "%s%.7g", before, value);
    else
        buffer_printf(text, "%snull", before);
}

static void write_slice(struct cut *cut) {
    const struct slice *slice = &cut->slice;
    struct buffer *text = &cut->text;
    bool has_component = cut->array.quantity == FIELDS_FLUX && cut->component != FIELDS_MAGNITUDE;
    buffer_printf(text, "{\"axis\":%d,\"quantity\":\"%s\"", cut->array.axis,
                  fields_quantity_name(cut->array.quantity));
    write_number(text, ",\"component\":", has_component ? (double)cut->component : NAN);
    buffer_printf(text, ",\"across\":%d,\"index\":%u,\"shape\":[%u,%u],\"step\":%u,\"rows\":[",
                  slice->axis, slice->index, slice->shape[0], slice->shape[1], slice->step);
    double least = NAN, most = NAN;
    const double *value = slice->values;
    for (uint32_t row = 0; row < slice->rows; row++) {
        buffer_append_text(text, row ? ",[" : "[");
        for (uint32_t column = 0; column < slice->columns; column++, value++) {
            write_number(text, column ? "," : "", *value);
            least = fmin(least, *value);
            most = fmax(most, *value);
        }
        buffer_append_char(text, ']');
    }
    write_number(text, "],\"least\":", least);
    write_number(text, ",\"most\":", most);
    buffer_append_char(text, '}');
}

static void make_cut(void *context, const atomic_bool *stop) {
    (void)stop;
    struct cut *cut = context;
    cut->made =
        fields_cut(cut->descriptor, &cut->array, cut->component, &cut->slice, &cut->problem);
    if (cut->made)
        write_slice(cut);
}

static void finish_cut(void *context, struct call *call) {
    struct cut *cut = context;
    if (call) {
        call->problem = cut->problem;
        call_reply_or_fail(call, cut->made, 200, &cut->text);
    }
    if (cut->descriptor >= 0)
        close(cut->descriptor);
    buffer_free(&cut->text);
    free(cut->slice.values);
    free(cut);
}

static bool plan_cut(struct call *call, struct cut *cut) {
    const struct query *query = &call->query;
    struct problem *problem = &call->problem;
    const struct image_shape *shape = &cut->array.shape;
    uint64_t across = 0, size = DEFAULT_SLICE_SIZE, component = 0;
    cut->descriptor = open_field(call, &cut->array);
    if (cut->descriptor < 0 ||
        !query_count(query, "across", 0, shape->dimension == 3 ? 2 : 0, &across, problem))
        return false;
    uint64_t planes = shape->dimension == 3 ? shape->sides[across] : 1, index = planes / 2;
    uint64_t components = (uint64_t)fields_components(&cut->array);
    if (!query_count(query, "index", 0, planes - 1, &index, problem) ||
        !query_count(query, "size", 1, SLICE_MAX_SIZE, &size, problem) ||
        !query_count(query, "component", 0, components - 1, &component, problem))
        return false;
    bool whole = cut->array.quantity == FIELDS_FLUX && !query_text(query, "component");
    cut->component = whole ? FIELDS_MAGNITUDE : (int)component;
    cut->slice =
        (struct slice){.axis = (int)across, .index = (uint32_t)index, .size = (uint32_t)size};
    return true;
}

void api_field_slice(struct call *call) {
    static const struct offload CUT = {make_cut, finish_cut};
    struct cut *cut = calloc(1, sizeof *cut);
    if (!(cut ? plan_cut(call, cut) : problem_no_memory(&call->problem))) {
        call_fail(call);
    } else if (!call_reply_known(call, 0)) {
        call_offload(call, SLICE_SECONDS, &CUT, cut);
        return;
    }
    if (cut)
        finish_cut(cut, NULL);
}
