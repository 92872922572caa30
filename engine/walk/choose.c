/* The one place that chooses a walk's kernel, by the model and the CPU. */
#include <math.h>

#include "base/cpu.h"
#include "model/model.h"
#include "walk/kernels.h"

static const struct path {
    kernel_factory *graph, *plane, *mixture, *trap, *voxel;
} PATHS[] = {
    [PW_CPU_PORTABLE] = {pw_graph_portable, pw_plane_portable, pw_mixture_portable,
                         pw_trap_portable, pw_voxel_portable},
#ifdef __x86_64__
    [PW_CPU_AVX2] = {pw_graph_avx2, pw_plane_avx2, pw_mixture_avx2, pw_trap_avx2, pw_voxel_avx2},
    /* The kernels with eight lanes gain nothing from wider vectors. */
    [PW_CPU_AVX512] = {pw_graph_avx2, pw_plane_avx2, pw_mixture_avx512, pw_trap_avx2,
                       pw_voxel_avx512},
#endif
};

/* Kernels use random bits differently, so the next two rules are part of the stream. */

/* The plane is quicker, but its size follows a walk's width and the graph's only its sites. */
static bool suits_plane(const pw_model *model, double walk_time) {
    return model->dimension == 2 && model->lattice == PW_HYPERCUBIC && walk_time <= 2e7 &&
           walk_time * pw_model_excess(model) <= 1e5;
}

/* Windows pay where a walk stays on sigma1 and keeps coming back to the same sites. */
static bool suits_traps(const pw_model *model, double walk_time) {
    return (model->dimension == 2 || model->dimension == 3) && model->r <= 2e-4 &&
           walk_time >= 1e4 && pw_model_excess(model) <= 0.02 && pw_model_p(model) >= 0.1;
}

struct kernel *pw_walk_kernel_new(const struct task *task, pw_cpu cpu) {
    const struct path *path = &PATHS[pw_cpu_path(cpu)];
    const pw_model *model = &task->plan->model;
    const double walk_time = fmax(task_walk_time(task), task->stands_for);
    if (model->medium)
        return path->voxel(task);
    if (pw_model_has_clusters(model))
        return suits_plane(model, walk_time) ? path->plane(task) : path->graph(task);
    return suits_traps(model, walk_time) ? path->trap(task) : path->mixture(task);
}
