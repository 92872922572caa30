/* Builds a medium: takes a phase for each voxel, then seals it into the form that walkers read.
 *
 * Sealing holds a byte a voxel throughout, and beside it first the connectivity's tables and then
 * the packed grid, never both.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "image/outline.h"
#include "image/pores.h"
#include "image/sealed.h"
#include "tally/codec.h"

#define LEAST_THROUGH 0.9 /* for an axis to be measurable; see pw_outline */

static bool shape_valid(const pw_medium_layout *layout) {
    if (layout->dimension < 1 || layout->dimension > 3)
        return false;
    uint64_t voxels = 1;
    double shortest = INFINITY;
    double longest = 0;
    for (int a = 0; a < layout->dimension; a++) {
        voxels *= layout->shape[a];
        if (voxels == 0 || voxels > PW_MAX_VOXELS || layout->shape[a] > PW_MAX_SIDE)
            return false;
        if (!isfinite(layout->spacing[a]) || layout->spacing[a] <= 0)
            return false;
        shortest = fmin(shortest, layout->spacing[a]);
        longest = fmax(longest, layout->spacing[a]);
    }
    return longest / shortest <= PW_MAX_ASPECT * (1 + 1e-9);
}

static bool phases_valid(const pw_medium_layout *layout) {
    if (layout->phases < 1 || layout->phases > PW_MAX_PHASES)
        return false;
    double least = INFINITY;
    double most = 0;
    for (int phase = 0; phase < layout->phases; phase++) {
        double sigma = layout->sigma[phase];
        if (!isfinite(sigma) || (sigma < 0 && sigma != PW_OUTSIDE))
            return false;
        least = sigma > 0 ? fmin(least, sigma) : least;
        most = fmax(most, sigma);
    }
    return most == 0 || least / most >= PW_MIN_R * (1 - 1e-9);
}

/* Copies a valid layout, with length 1 for the axes that it lacks and zero for what is unused. */
static bool adopt_layout(pw_medium_layout *own, const pw_medium_layout *given) {
    if (!shape_valid(given) || !phases_valid(given) ||
        (given->boundary != PW_MIRROR && given->boundary != PW_PERIODIC))
        return false;
    *own = (pw_medium_layout){
        .dimension = given->dimension, .boundary = given->boundary, .phases = given->phases};
    for (int a = 0; a < 3; a++) {
        own->shape[a] = a < given->dimension ? given->shape[a] : 1;
        own->spacing[a] = a < given->dimension ? given->spacing[a] : 0;
    }
    for (int phase = 0; phase < given->phases; phase++)
        own->sigma[phase] = given->sigma[phase] > 0 ? given->sigma[phase] : 0;
    return pw_grid_fits(own->shape);
}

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

size_t pw_medium_memory(const pw_medium_layout *layout) {
    pw_medium_layout own;
    if (!adopt_layout(&own, layout))
        return SIZE_MAX;
    struct grades grades;
    grade_phases(&grades, &own, NULL);
    size_t connecting = sizeof(pw_medium) + pw_pores_memory(&own);
    size_t packing = sealed_memory(&own, grades.count);
    return (size_t)volume_voxels(&own) + (connecting > packing ? connecting : packing);
}

size_t pw_medium_held(const pw_medium *medium) {
    return sealed_memory(&medium->facts.layout, medium->grid.grades.count);
}

pw_status pw_medium_new(const pw_medium_layout *layout, pw_medium **medium) {
    *medium = NULL;
    pw_medium_layout own;
    if (!adopt_layout(&own, layout))
        return PW_INVALID;
    pw_medium *made = calloc(1, sizeof *made);
    if (!made)
        return PW_NO_MEMORY;
    made->facts.layout = own;
    for (int phase = 0; phase < own.phases; phase++)
        made->facts.outside[phase] = layout->sigma[phase] == PW_OUTSIDE;
    made->phases = calloc((size_t)volume_voxels(&own), 1);
    if (!made->phases) {
        free(made);
        return PW_NO_MEMORY;
    }
    *medium = made;
    return PW_OK;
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
    if (!medium->phases || first > voxels || count > voxels - first)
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

static uint64_t digest_layout(const struct medium_facts *facts) {
    const pw_medium_layout *layout = &facts->layout;
    uint64_t digest = pw_digest((uint64_t)layout->dimension, layout->boundary);
    for (int a = 0; a < layout->dimension; a++)
        digest = pw_digest_double(pw_digest(digest, layout->shape[a]), layout->spacing[a]);
    for (int phase = 0; phase < layout->phases; phase++)
        digest =
            pw_digest_double(digest, facts->outside[phase] ? PW_OUTSIDE : layout->sigma[phase]);
    return digest;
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
    facts->fingerprint = digest_layout(facts);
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
        facts->measured[a] = outline->measurable[a] = outline->through[a] >= LEAST_THROUGH;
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
    if (!medium->phases)
        return PW_INVALID;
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
