/* Reads any text as a request's target, and as each header that we parse ourselves. Whatever is
 * accepted must be clean and in range, and whatever is refused must be told so in valid text. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "access/origin.h"
#include "api/routes.h"
#include "base/utf8.h"
#include "http/negotiate.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition) {
    if (!condition)
        abort();
}

static bool is_text(const char *text) {
    return utf8_valid(text, strlen(text));
}

/* Passes `accepted` on. */
static bool outcome(bool accepted, const struct problem *problem) {
    require(accepted || ((problem->status == 400 || problem->status == 414) &&
                         is_text(problem->detail) && is_text(problem->field)));
    return accepted;
}

static void read_target(const char *target) {
    struct query query;
    struct problem problem;
    if (!outcome(query_parse(&query, target, &problem), &problem))
        return;

    struct route_match match = routes_find("GET", query.path);
    require(!strpbrk(match.id, "/.%\"\r\n"));
    if (match.route && match.route->parameters)
        outcome(query_check_names(&query, match.route->parameters, &problem), &problem);

    for (size_t i = 0; i < query.count; i++) {
        const char *name = query.parameters[i].name;
        uint64_t count = 1;
        double seconds = 0;
        int choice = 0;
        require(is_text(name) && is_text(query_text(&query, name)));
        outcome(query_count(&query, name, 1, 1000, &count, &problem), &problem);
        outcome(query_seconds(&query, name, &seconds, &problem), &problem);
        outcome(query_choice(&query, name, "json, csv", &choice, &problem), &problem);
        require(count >= 1 && count <= 1000 && isfinite(seconds) && seconds >= 0);
        require(choice == 0 || choice == 1);
    }
}

static void read_header(const char *value) {
    struct problem problem;
    require(!negotiate_prefers(value, "text/csv", "application/json") ||
            !negotiate_prefers(value, "application/json", "text/csv"));
    require(!negotiate_has_etag(value, "\"1\"") || strstr(value, "\"1\"") || strchr(value, '*'));
    require(!origin_host_trusted(value, NULL, false) || origin_host_trusted(value, NULL, true));
    require(!origin_listed("https://a.example", value) || origin_is_own(value, "a.example"));
    outcome(origin_check_list(value, &problem), &problem);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = strndup((const char *)data, size);
    if (text) {
        read_target(text);
        read_header(text);
    }
    free(text);
    return 0;
}
