/* Builds a medium: takes a phase for each voxel, then seals it into the form that its method
 * reads. The solver reads the phases as they are.
 *
 * Sealing for walks holds a byte a voxel throughout, and beside it first the connectivity's tables
 * and then the packed grid, never both.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "image/layout.h"
#include "image/outline.h"
#include "image/pores.h"
#include "image/sealed.h"
#include "tally/codec.h"

#define LEAST_THROUGH 0.9 /* for an axis to be measurable; see pw_outline */

static const pw_medium_use FOR_WALKS = {.method = PW_WALK};

static int compare_doubles(const void *left, const void *right) {
    double a = *(const double *)left;
    double b = *(const double *)right;
    return (a > b) - (a < b);
}

/* Ranks the sigmas of the phases that have voxels, or of all phases if `counts` is NULL. */
static void grade_phases(struct grades *grades, const pw_medium_layout *layout,
                         const uint64_t *counts) {
    double sigma[PW_MAX_PHASES + 1] = {0};
    for (int phase = 0; phase < layout->phases; phase++)
        sigma[phase] = !counts || counts[phase] ? layout->sigma[phase] : 0;
    qsort(sigma, PW_MAX_PHASES + 1, sizeof *sigma, compare_doubles);

    int distinct = 1;
    for (int i = 1; i <= PW_MAX_PHASES; i++)
        if (sigma[i] > sigma[distinct - 1])
            sigma[distinct++] = sigma[i];
    const double *kept = distinct > PW_MAX_PHASES ? sigma + 1 : sigma;

    *grades = (struct grades){.count = distinct > PW_MAX_PHASES ? PW_MAX_PHASES : distinct};
    for (int grade = 0; grade < grades->count; grade++) {
        grades->sigma[grade] = kept[grade] > 0 ? kept[grade] / kept[grades->count - 1] : 0;
        for (int phase = 0; phase < layout->phases; phase++)
            if (layout->sigma[phase] == kept[grade])
                grades->of_phase[phase] = (uint8_t)grade;
    }
}

static size_t sealed_memory(const pw_medium_layout *layout, int grades) {
    return sizeof(pw_medium) + pw_grid_memory(layout->shape, grades) + pw_rule_memory(grades);
}

size_t pw_medium_memory_for(const pw_medium_layout *layout, const pw_medium_use *use) {
    struct medium_facts facts;
    if (!pw_layout_adopt(&facts, layout, use))
        return SIZE_MAX;
    const pw_medium_layout *own = &facts.layout;
    if (use->method == PW_SOLVE)
        return (size_t)volume_voxels(own) + sizeof(pw_medium);
    struct grades grades;
    grade_phases(&grades, own, NULL);
    size_t connecting = sizeof(pw_medium) + pw_pores_memory(own);
    size_t packing = sealed_memory(own, grades.count);
    return (size_t)volume_voxels(own) + (connecting > packing ? connecting : packing);
}

size_t pw_medium_memory(const pw_medium_layout *layout) {
    return pw_medium_memory_for(layout, &FOR_WALKS);
}

size_t pw_medium_held(const pw_medium *medium) {
    if (medium->facts.use.method == PW_SOLVE)
        return (size_t)volume_voxels(&medium->facts.layout) + sizeof(pw_medium);
    return sealed_memory(&medium->facts.layout, medium->grid.grades.count);
}

pw_status pw_medium_new_for(const pw_medium_layout *layout, const pw_medium_use *use,
                            pw_medium **medium) {
    *medium = NULL;
    pw_medium *made = calloc(1, sizeof *made);
    if (!made)
        return PW_NO_MEMORY;
    bool valid = pw_layout_adopt(&made->facts, layout, use);
    made->phases = valid ? calloc((size_t)volume_voxels(&made->facts.layout), 1) : NULL;
    if (!made->phases) {
        free(made);
        return valid ? PW_NO_MEMORY : PW_INVALID;
    }
    *medium = made;
    return PW_OK;
}

pw_status pw_medium_new(const pw_medium_layout *layout, pw_medium **medium) {
    return pw_medium_new_for(layout, &FOR_WALKS, medium);
}

void pw_medium_free(pw_medium *medium) {
    if (!medium)
        return;
    pw_rule_free(&medium->rule);
    pw_grid_free(&medium->grid);
    free(medium->phases);
    free(medium);
}

pw_status pw_medium_fill(pw_medium *medium, uint64_t first, const uint8_t *phases, size_t count) {
    uint64_t voxels = volume_voxels(&medium->facts.layout);
    if (medium->is_sealed || first > voxels || count > voxels - first)
        return PW_INVALID;
    uint8_t highest = 0;
    for (size_t i = 0; i < count; i++)
        highest = phases[i] > highest ? phases[i] : highest;
    if (highest >= medium->facts.layout.phases)
        return PW_INVALID;
    if (count > 0)
        memcpy(medium->phases + first, phases, count);
    return PW_OK;
}

/* Counts each phase's voxels, and folds them into a digest. */
static pw_status count_phases(struct volume *volume, uint64_t *digest) {
    /* A table for each byte of a word, lest a run of one phase wait on a single counter. */
    uint32_t tables[8][PW_MAX_PHASES] = {{0}};
    for (uint64_t first = 0; first < volume->voxels; first += 8) {
        uint64_t count = volume->voxels - first < 8 ? volume->voxels - first : 8;
        uint64_t word = 0;
        for (uint64_t i = 0; i < count; i++) {
            uint8_t phase = volume->phases[first + i];
            tables[i][phase]++;
            word = word << 8 | phase;
        }
        *digest = pw_digest(*digest, word);
        if (volume_stopped(volume, count))
            return PW_STOPPED;
    }
    for (int phase = 0; phase < PW_MAX_PHASES; phase++)
        for (int i = 0; i < 8; i++)
            volume->counts[phase] += tables[i][phase];
    return PW_OK;
}

static double mean_sigma(const struct volume *volume) {
    double mean = 0;
    for (int phase = 0; phase < volume->layout->phases; phase++)
        mean +=
            volume->layout->sigma[phase] * ((double)volume->counts[phase] / (double)volume->inside);
    return mean;
}

/* Records what the image is as given. */
static pw_status describe(pw_medium *medium, struct volume *volume) {
    struct medium_facts *facts = &medium->facts;
    facts->fingerprint = pw_layout_digest(facts);
    pw_status status = count_phases(volume, &facts->fingerprint);
    if (status != PW_OK)
        return status;
    for (int phase = 0; phase < facts->layout.phases; phase++)
        volume->inside += facts->outside[phase] ? 0 : volume->counts[phase];
    if (volume->inside == 0)
        return PW_INVALID;
    facts->mean_sigma = mean_sigma(volume);
    for (int phase = 0; phase < facts->layout.phases; phase++) {
        medium->fractions[phase] =
            facts->outside[phase] ? 0 : (double)volume->counts[phase] / (double)volume->inside;
        volume->conducts[phase] = facts->layout.sigma[phase] > 0;
        facts->conducting_voxels += volume->conducts[phase] ? volume->counts[phase] : 0;
        if (volume->counts[phase])
            facts->max_sigma = fmax(facts->max_sigma, facts->layout.sigma[phase]);
    }
    return PW_OK;
}

/* Finds where the sample lies, and so which axes can be measured. */
static pw_status trace_outline(struct medium_facts *facts, struct volume *volume) {
    pw_outline *outline = &facts->outline;
    bool masked = volume->inside < volume->voxels;
    outline->inside_fraction = (double)volume->inside / (double)volume->voxels;
    outline->core_axis = masked ? -1 : pw_outline_find_core(volume);
    for (int a = 0; a < facts->layout.dimension; a++) {
        uint64_t through = volume->inside;
        if (masked && pw_outline_count_through(volume, facts->outside, a, &through) != PW_OK)
            return PW_STOPPED;
        outline->through[a] = (double)through / (double)volume->inside;
        outline->measurable[a] = outline->through[a] >= LEAST_THROUGH;
        facts->measured[a] = outline->measurable[a] && facts->use.axes >> a & 1;
        volume->measured |= (unsigned)facts->measured[a] << a;
    }
    return PW_OK;
}

/* Decides which axes percolate, and takes closed pores out of the volume. */
static pw_status keep_open_pores(struct medium_facts *facts, struct volume *volume) {
    int insulator = 0;
    while (insulator < PW_MAX_PHASES && (volume->conducts[insulator] || !volume->counts[insulator]))
        insulator++;

    uint64_t connected[3] = {volume->inside, volume->inside, volume->inside};
    pw_status status =
        insulator < PW_MAX_PHASES ? pw_pores_fill(volume, (uint8_t)insulator, connected) : PW_OK;
    for (int a = 0; a < facts->layout.dimension; a++) {
        facts->percolates[a] = facts->measured[a] && connected[a] > 0;
        facts->connected_fraction[a] = (double)connected[a] / (double)volume->inside;
    }
    facts->walked_sigma = mean_sigma(volume);
    return status;
}

static pw_status pack(pw_medium *medium, struct volume *volume) {
    struct medium_facts *facts = &medium->facts;
    grade_phases(&medium->grid.grades, &facts->layout, volume->counts);
    pw_status status = pw_grid_pack(&medium->grid, volume);
    if (status == PW_OK)
        status = pw_rule_make(&medium->rule, &facts->layout, &medium->grid);
    for (int a = 0; a < facts->layout.dimension; a++) {
        /* Nothing varies along an axis of one voxel, however long that voxel is. */
        uint32_t length = facts->layout.shape[a];
        double span = length > 1 ? length * medium->rule.side[a] : 1;
        facts->crossing_time[a] = span * span / 2;
    }
    return status;
}

pw_status pw_medium_seal(pw_medium *medium, bool (*stop)(void *context), void *context) {
    if (medium->is_sealed)
        return PW_INVALID;
    medium->is_sealed = true;
    const pw_medium_layout *layout = &medium->facts.layout;
    struct volume volume = {.layout = layout,
                            .phases = medium->phases,
                            .voxels = volume_voxels(layout),
                            .stride = {layout->shape[1] * layout->shape[2], layout->shape[2], 1},
                            .stop = stop,
                            .context = context,
                            .work = VOLUME_STOP_INTERVAL};
    pw_status status = describe(medium, &volume);
    if (status == PW_OK)
        status = trace_outline(&medium->facts, &volume);
    if (medium->facts.use.method == PW_SOLVE)
        return status;
    if (status == PW_OK)
        status = keep_open_pores(&medium->facts, &volume);
    if (status == PW_OK)
        status = pack(medium, &volume);
    free(medium->phases);
    medium->phases = NULL;
    return status;
}

double pw_medium_fraction(const pw_medium *medium, int phase) {
    return phase >= 0 && phase < PW_MAX_PHASES ? medium->fractions[phase] : 0;
}

pw_outline pw_medium_outline(const pw_medium *medium) {
    return medium->facts.outline;
}

const struct medium_facts *pw_medium_facts(const pw_medium *medium) {
    return &medium->facts;
}

const uint8_t *pw_medium_phases(const pw_medium *medium) {
    return medium->phases;
}

int pw_medium_measured_axes(const pw_medium *medium, int axes[3]) {
    int count = 0;
    for (int axis = 0; axis < 3; axis++)
        if (medium->facts.measured[axis])
            axes[count++] = axis;
    return count;
}
