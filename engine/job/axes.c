#include "job/axes.h"

#include <math.h>

#include "estimate/solved_image.h"

pw_status pw_axes_add(struct solved_axes *axes, const pw_plan *plan,
                      const struct axis_report *report, struct series *series) {
    struct axis_state *state = &axes->states[report->axis];
    if (!pw_series_reserve(series, report->state.iterations))
        return PW_NO_MEMORY;
    for (uint32_t i = state->iterations; i < report->state.iterations; i++) {
        pw_series_row *row = pw_series_append(series);
        row->axis = (uint32_t)report->axis;
        row->iteration = i + 1;
        row->mean = pw_refer_to_sample(plan->model.medium, report->history[i]);
    }
    if (report->state.solved || report->state.iterations > state->iterations)
        *state = report->state;
    axes->share = fmax(axes->share, report->share);
    return PW_OK;
}

bool pw_axes_begun(const struct solved_axes *axes) {
    for (int axis = 0; axis < 3; axis++)
        if (axis_is_begun(&axes->states[axis]))
            return true;
    return false;
}

void pw_axes_write(const struct solved_axes *axes, struct writer *writer) {
    for (const struct axis_state *state = axes->states; state < axes->states + 3; state++) {
        pw_write_u64(writer, state->iterations);
        pw_write_u64(writer, state->solved);
        pw_write_u64(writer, state->percolates);
        pw_write_u64(writer, state->stalled);
        pw_write_u64(writer, state->connected_voxels);
        for (int along = 0; along < 3; along++) {
            pw_write_double(writer, state->column[along].value);
            pw_write_double(writer, state->column[along].error);
        }
    }
}

void pw_axes_read(struct solved_axes *axes, struct reader *reader) {
    for (struct axis_state *state = axes->states; state < axes->states + 3; state++) {
        state->iterations = (uint32_t)pw_read_u64(reader);
        state->solved = pw_read_u64(reader) != 0;
        state->percolates = pw_read_u64(reader) != 0;
        state->stalled = pw_read_u64(reader) != 0;
        state->connected_voxels = pw_read_u64(reader);
        for (int along = 0; along < 3; along++) {
            state->column[along].value = pw_read_double(reader);
            state->column[along].error = pw_read_double(reader);
        }
    }
}
