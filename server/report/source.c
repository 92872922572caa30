/* Where an export comes from; see source.h. */
#include "report/source.h"

#include "base/json.h"
#include "report/column.h"

/* What to post to repeat it. */
static json_t *request_of(const json_t *document) {
    if (!json_object_get(document, "vary"))
        return column_member(document, "spec");
    json_t *request = json_object();
    return json_built(request, column_copy_members(request, document, "name, spec, vary"));
}

json_t *source_of(const json_t *document) {
    /* The commands' documents have no owner. Their ids name nothing that is stored, and would make
     * the files of equal runs differ. */
    bool is_stored = json_is_string(json_object_get(document, "owner"));
    json_t *source = json_object();
    return json_built(
        source,
        json_put(source, "source", column_member(is_stored ? document : NULL, "id")) &&
            json_put(source, "source_seed",
                     column_member(json_object_get(document, "spec"), "seed")) &&
            column_copy_members(source, json_object_get(document, "engine"), "version, stream") &&
            json_put(source, "image", column_member(document, "medium_name")) &&
            json_put(source, "spec", request_of(document)));
}
