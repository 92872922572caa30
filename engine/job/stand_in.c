#include "job/stand_in.h"

#include "base/maths.h"
#include "image/medium.h"
#include "tally/codec.h"

enum { ONE_WALL_IN = 5 };

bool pw_piece_is_telling(const pw_medium *piece) {
    if (!piece)
        return false;
    const struct medium_facts *facts = pw_medium_facts(piece);
    int axes[3];
    if (facts->conducting_voxels == 0 || facts->mean_sigma >= facts->max_sigma ||
        pw_medium_measured_axes(piece, axes) == 0)
        return false;
    return facts->use.method == PW_SOLVE || facts->percolates[0] || facts->percolates[1] ||
           facts->percolates[2];
}

pw_status pw_stand_in_new(const pw_whole_image *image, uint32_t side, pw_medium **medium) {
    pw_medium_layout layout = image->layout;
    uint64_t voxels = 1;
    for (int axis = 0; axis < layout.dimension; axis++)
        voxels *= layout.shape[axis] = side;
    layout.phases = 2;
    layout.sigma[0] = 1;
    layout.sigma[1] = layout.dimension == 1 ? 0.5 : 0; /* a wall would cut a line in two */
    const pw_medium_use use = {.method = image->use.method, .axes = image->use.axes};
    pw_status status = pw_medium_new_for(&layout, &use, medium);
    for (uint64_t voxel = 0; status == PW_OK && voxel < voxels; voxel++) {
        const uint8_t phase = pw_digest(0, voxel) % ONE_WALL_IN == 0;
        status = pw_medium_fill(*medium, voxel, &phase, 1);
    }
    return status == PW_OK ? pw_medium_seal(*medium, NULL, NULL) : status;
}

double pw_crossing_growth(const pw_medium *piece, const pw_whole_image *image) {
    if (!image)
        return 1;
    const struct medium_facts *facts = pw_medium_facts(piece);
    double own = 0, whole = 0;
    for (int axis = 0; axis < facts->layout.dimension; axis++) {
        if (!facts->percolates[axis])
            continue;
        const double ratio = (double)image->layout.shape[axis] / facts->layout.shape[axis];
        own = fmax(own, facts->crossing_time[axis]);
        whole = fmax(whole, facts->crossing_time[axis] * square(ratio));
    }
    return own > 0 ? whole / own : 1;
}

double pw_voxel_growth(const pw_medium *piece, const pw_whole_image *image) {
    return image ? fmax((double)image->conducting_voxels, 1) /
                       (double)pw_medium_facts(piece)->conducting_voxels
                 : 1;
}
