/* Any bytes as a spec, a study and an extension. */
#include <stdint.h>

#include "spec_promises.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *text = (const char *)data;
    for (unsigned flags = 0; flags <= SPEC_IMAGE_AT_HAND; flags++) {
        if (judge_spec(text, size, flags) == VERDICT_BROKEN ||
            judge_study(text, size, flags) == VERDICT_BROKEN)
            abort();
    }
    uint64_t clusters = 0;
    struct problem problem = {0};
    if (spec_parse_extension(text, size, &clusters, &problem)
            ? clusters == 0 || clusters > PW_MAX_CLUSTERS
            : judge_refusal(&problem) == VERDICT_BROKEN)
        abort();
    return 0;
}
