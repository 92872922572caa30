#include "tally/tally.h"

#include <stdlib.h>

struct tally *pw_tally_new(const struct tally_shape *shape) {
    struct tally *tally = calloc(1, sizeof *tally + (size_t)shape->row_count * sizeof *tally->rows);
    if (tally)
        tally->shape = *shape;
    return tally;
}

void pw_tally_record(struct tally *tally, uint64_t unit, const struct outcome *outcome) {
    for (int i = 0; i < tally->shape.row_count; i++) {
        struct tally_row *row = &tally->rows[i];
        struct tally_cell *cell = &row->blocks[unit % TALLY_BLOCKS];
        outcome_count(outcome, i, &cell->n_pc, &cell->n_fc);
        cell->n_inactive += outcome->inactive;
        if (i >= outcome->sampled)
            continue;
        const double *values = outcome->samples[i].value;
        cell->units++;
        for (int q = 0; q < tally->shape.quantities; q++)
            cell->sum[q] += fixed_from(values[q]);
        for (int q = 0; q < TALLY_SQUARED; q++)
            row->squares[q] += fixed_square_from(values[q]);
    }
}

static bool cell_is_empty(const struct tally_cell *cell) {
    return (cell->n_pc | cell->n_fc | cell->n_inactive) == 0;
}

static void cell_add(struct tally_cell *cell, const struct tally_cell *other) {
    if (cell_is_empty(other))
        return;
    cell->units += other->units;
    cell->n_pc += other->n_pc;
    cell->n_fc += other->n_fc;
    cell->n_inactive += other->n_inactive;
    for (int q = 0; q < TALLY_QUANTITIES; q++)
        cell->sum[q] += other->sum[q];
}

void pw_tally_add(struct tally *tally, const struct tally *other) {
    for (int i = 0; i < tally->shape.row_count; i++) {
        for (int block = 0; block < TALLY_BLOCKS; block++)
            cell_add(&tally->rows[i].blocks[block], &other->rows[i].blocks[block]);
        for (int q = 0; q < TALLY_SQUARED; q++)
            tally->rows[i].squares[q] += other->rows[i].squares[q];
    }
}

struct tally_cell pw_tally_total(const struct tally_row *row) {
    struct tally_cell total = {0};
    for (int block = 0; block < TALLY_BLOCKS; block++)
        cell_add(&total, &row->blocks[block]);
    return total;
}

/* A row is a bit for each block that holds anything, those blocks, and the squares. */
static void write_row(const struct tally_row *row, int quantities, struct writer *writer) {
    uint64_t present = 0;
    for (int block = 0; block < TALLY_BLOCKS; block++)
        present |= (uint64_t)!cell_is_empty(&row->blocks[block]) << block;
    pw_write_u64(writer, present);
    for (; present; present &= present - 1) {
        const struct tally_cell *cell = &row->blocks[__builtin_ctzll(present)];
        pw_write_u64(writer, cell->units);
        pw_write_u64(writer, cell->n_pc);
        pw_write_u64(writer, cell->n_fc);
        pw_write_u64(writer, cell->n_inactive);
        for (int q = 0; q < quantities; q++)
            pw_write_fixed(writer, cell->sum[q]);
    }
    for (int q = 0; q < TALLY_SQUARED; q++)
        pw_write_fixed(writer, row->squares[q]);
}

static void read_row(struct tally_row *row, int quantities, struct reader *reader) {
    for (uint64_t present = pw_read_u64(reader); present; present &= present - 1) {
        struct tally_cell *cell = &row->blocks[__builtin_ctzll(present)];
        cell->units = pw_read_u64(reader);
        cell->n_pc = pw_read_u64(reader);
        cell->n_fc = pw_read_u64(reader);
        cell->n_inactive = pw_read_u64(reader);
        for (int q = 0; q < quantities; q++)
            cell->sum[q] = pw_read_fixed(reader);
    }
    for (int q = 0; q < TALLY_SQUARED; q++)
        row->squares[q] = pw_read_fixed(reader);
}

void pw_tally_write(const struct tally *tally, struct writer *writer) {
    for (int i = 0; i < tally->shape.row_count; i++)
        write_row(&tally->rows[i], tally->shape.quantities, writer);
}

void pw_tally_read(struct tally *tally, struct reader *reader) {
    for (int i = 0; i < tally->shape.row_count; i++)
        read_row(&tally->rows[i], tally->shape.quantities, reader);
}
