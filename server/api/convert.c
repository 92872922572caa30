/* From JSON text to CSV or to text for a person; see convert.h. A long page is converted on another
 * thread, so that one client's download does not hold up everyone's polls. */
#include "api/convert.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/routes.h"
#include "base/json.h"
#include "report/flat.h"
#include "report/text.h"

enum { MOST_BYTES_ON_LOOP = 64 * 1024, CONVERT_SECONDS = 120 };

struct conversion {
    enum call_format format;
    struct buffer json, text;
    bool is_page, is_study;
    char next[32]; /* a page's cursor, or "" */
};

static void convert(void *context, const atomic_bool *stop) {
    (void)stop;
    struct conversion *conversion = context;
    json_t *document = conversion->json.failed ? NULL : json_read_text(conversion->json.data);
    const json_t *next = json_object_get(document, "next");
    conversion->is_page = next;
    conversion->is_study = json_object_get(document, "vary");
    if (json_is_string(next))
        snprintf(conversion->next, sizeof conversion->next, "%s", json_string_value(next));

    bool (*write)(struct buffer *, const json_t *) = next ? text_write_page : text_write;
    if (conversion->format == CALL_CSV)
        write = next ? flat_write_page_csv : flat_write_csv;
    if (!document || !write(&conversion->text, document))
        conversion->text.failed = true;
    json_decref(document);
}

static void write_encoded(struct buffer *out, const char *text) {
    for (const unsigned char *byte = (const unsigned char *)text; *byte; byte++)
        buffer_printf(out, isalnum(*byte) || strchr("-._~", *byte) ? "%c" : "%%%02X", *byte);
}

/* The same request, but for its cursor (RFC 8288). False for no memory. */
static bool link_next(struct call *call, const char *cursor) {
    const struct query *query = &call->query;
    struct buffer link = {0};
    buffer_printf(&link, "<%s?", call->route->pattern);
    for (size_t i = 0; i < query->count; i++) {
        const char *name = query->parameters[i].name;
        if (name[0] == '_' || !strcmp(name, "after"))
            continue;
        buffer_printf(&link, "%s=", name);
        write_encoded(&link, query->parameters[i].value);
        buffer_append_char(&link, '&');
    }
    bool linked = buffer_printf(&link, "after=%s>; rel=\"next\"", cursor);
    if (linked)
        http_set_header(call->request, "Link", link.data);
    buffer_free(&link);
    return linked;
}

static void reply(struct call *call, struct conversion *conversion) {
    if (conversion->next[0] && !link_next(call, conversion->next))
        conversion->text.failed = true;
    if (conversion->format == CALL_TEXT)
        call_reply_text(call, &conversion->text);
    else if (conversion->is_page)
        call_reply_csv(call, strrchr(call->route->pattern, '/') + 1, &conversion->text);
    else
        call_reply_csv(call, conversion->is_study ? "table" : "job", &conversion->text);
}

static void finish(void *context, struct call *call) {
    struct conversion *conversion = context;
    if (call)
        reply(call, conversion);
    buffer_free(&conversion->text);
    buffer_free(&conversion->json);
    free(conversion);
}

void convert_reply(struct call *call, bool made, struct buffer *json) {
    static const struct offload CONVERT = {convert, finish};
    if (!made || call->format == CALL_JSON) {
        call_reply_or_fail(call, made, 200, json);
        return;
    }
    struct conversion *conversion = malloc(sizeof *conversion);
    if (!conversion) {
        call_reply_or_fail(call, problem_no_memory(&call->problem), 200, json);
        return;
    }
    *conversion = (struct conversion){.format = call->format, .json = *json};
    *json = (struct buffer){0};
    if (conversion->json.size > MOST_BYTES_ON_LOOP) {
        call_offload(call, CONVERT_SECONDS, &CONVERT, conversion);
    } else {
        convert(conversion, NULL);
        finish(conversion, call);
    }
}
