/* Finds the dashboard's files by path, in the list that CMakeLists.txt writes. No state. */
#include "web/assets.h"

#include <string.h>

#define ASSET(path, symbol, type)                                                                  \
    extern const unsigned char symbol[]; /* NOLINT(bugprone-macro-parentheses): a declarator */    \
    extern const size_t symbol##_size;
#include "asset_list.inc"
#undef ASSET

static const struct {
    const char *path;
    const char *content_type;
    const unsigned char *data;
    const size_t *size;
} files[] = {
#define ASSET(path, symbol, type) {path, type, symbol, &symbol##_size},
#include "asset_list.inc"
#undef ASSET
};

bool assets_find(const char *path, struct asset *asset) {
    for (size_t i = 0; i < sizeof files / sizeof files[0]; i++) {
        if (strcmp(path, files[i].path) == 0) {
            *asset = (struct asset){files[i].content_type, files[i].data, *files[i].size};
            return true;
        }
    }
    return false;
}
