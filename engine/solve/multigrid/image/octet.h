/* A block's eight reals, in as many vector registers as they need.
 *
 * Include it after defining `real`, `whole` (a signed integer of that size) and PART_LANES. Every
 * operation acts on lanes alone or moves them, so the width does not change any bit.
 */
#ifndef ENGINE_IMAGE_OCTET_H
#define ENGINE_IMAGE_OCTET_H

#include <string.h>

#include "solve/multigrid/image/pieces.h"

#ifdef __AVX2__
#include <immintrin.h>
#endif

#define INLINE static inline __attribute__((always_inline))

enum { PARTS = BLOCK_LANES / PART_LANES };

#define EACH(index, count)                                                                         \
    _Pragma("GCC unroll 8") for (int(index) = 0; (index) < (count); (index)++)

#if PART_LANES == 8
#define FOR_LANES(f) f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7)
#elif PART_LANES == 4
#define FOR_LANES(f) f(0), f(1), f(2), f(3)
#else
#define FOR_LANES(f) f(0), f(1)
#endif

typedef real part __attribute__((vector_size(PART_LANES * sizeof(real))));
typedef whole part_bits __attribute__((vector_size(PART_LANES * sizeof(real))));

typedef struct {
    part parts[PARTS];
} octet;

/* Eight words, or truths that are all ones or all zeros. */
typedef struct {
    part_bits parts[PARTS];
} octet_bits;

#define OCTET_OPERATION(type, name, parameters, of_part)                                           \
    INLINE type name parameters {                                                                  \
        type out;                                                                                  \
        EACH (at, PARTS)                                                                           \
            out.parts[at] = (of_part);                                                             \
        return out;                                                                                \
    }

OCTET_OPERATION(octet, splat, (real x), x - (part){0})
OCTET_OPERATION(octet, plus, (octet a, octet b), a.parts[at] + b.parts[at])
OCTET_OPERATION(octet, minus, (octet a, octet b), a.parts[at] - b.parts[at])
OCTET_OPERATION(octet, times, (octet a, octet b), (a.parts[at] * b.parts[at]))
OCTET_OPERATION(octet, over, (octet a, octet b), a.parts[at] / b.parts[at])
OCTET_OPERATION(octet, only, (octet_bits where, octet a),
                (part)(where.parts[at] & (part_bits)a.parts[at]))
OCTET_OPERATION(octet, unless, (octet_bits where, octet a),
                (part)(~where.parts[at] & (part_bits)a.parts[at]))
OCTET_OPERATION(octet, magnitude, (octet a),
                (part)((part_bits)a.parts[at] & ~(part_bits) - (part){0}))
OCTET_OPERATION(octet_bits, both, (octet_bits a, octet_bits b), a.parts[at] & b.parts[at])

/* Where words have these bits of a field. */
OCTET_OPERATION(octet_bits, having, (octet_bits words, whole field, whole bits),
                (words.parts[at] & field) == bits)

OCTET_OPERATION(octet_bits, agreeing, (octet_bits a, octet_bits b, whole field),
                (a.parts[at] & field) == (b.parts[at] & field))

INLINE octet either(octet_bits where, octet yes, octet no) {
    EACH (at, PARTS)
        yes.parts[at] = (part)((where.parts[at] & (part_bits)yes.parts[at]) |
                               (~where.parts[at] & (part_bits)no.parts[at]));
    return yes;
}

INLINE octet plus_times(octet total, octet a, octet b) {
    return plus(total, times(a, b));
}

INLINE octet load(const real *reals) {
    octet out;
    EACH (at, PARTS)
        memcpy(&out.parts[at], reals + at * PART_LANES, sizeof(part));
    return out;
}

INLINE octet_bits load_words(const struct block *block) {
    octet_bits out;
    EACH (at, PARTS) {
        const uint16_t *words = block->words + at * PART_LANES;
#if defined __AVX2__ && PART_LANES == 8
        out.parts[at] = (part_bits)_mm256_cvtepu16_epi32(_mm_load_si128((const __m128i *)words));
#elif defined __AVX2__
        out.parts[at] = (part_bits)_mm256_cvtepu16_epi64(_mm_loadl_epi64((const __m128i *)words));
#else
#define WIDENED(lane) words[lane]
        out.parts[at] = (part_bits){FOR_LANES(WIDENED)};
#endif
    }
    return out;
}

/* Lanes of two parts, numbered one after the other. */
INLINE part shuffle(part one, part other, part_bits lanes) {
#ifdef __clang__
#define SHUFFLED(lane) (lanes[lane] < PART_LANES ? one : other)[lanes[lane] % PART_LANES]
    return (part){FOR_LANES(SHUFFLED)};
#else
    return __builtin_shuffle(one, other, lanes);
#endif
}

/* Lanes on the low side of an axis from one octet, and the others from another. */
INLINE octet sides(octet low, octet high, int axis) {
    const int bit = lane_bit(axis);
    EACH (at, PARTS) {
#define SIDE(lane) ((lane) + ((at * PART_LANES + (lane)) & bit ? PART_LANES : 0))
        low.parts[at] = shuffle(low.parts[at], high.parts[at], (part_bits){FOR_LANES(SIDE)});
    }
    return low;
}

/* Each lane gets its neighbour's within the block. */
INLINE octet flip(octet a, int axis) {
    const int bit = lane_bit(axis);
    octet out;
    EACH (at, PARTS) {
#define FLIPPED(lane) ((lane) ^ bit % PART_LANES)
        part from = a.parts[at ^ bit / PART_LANES];
        out.parts[at] = shuffle(from, from, (part_bits){FOR_LANES(FLIPPED)});
    }
    return out;
}

/* Each lane gets its neighbour's outside the block. */
INLINE octet outside(octet below, octet above, int axis) {
    return flip(sides(above, below, axis), axis);
}

OCTET_OPERATION(octet, as_reals, (octet_bits a), (part)a.parts[at])
OCTET_OPERATION(octet_bits, as_bits, (octet a), (part_bits)a.parts[at])

INLINE octet_bits bits_outside(octet_bits below, octet_bits above, int axis) {
    return as_bits(outside(as_reals(below), as_reals(above), axis));
}

/* The lanes with an even number of high sides: no two of them are neighbours. */
INLINE octet_bits red_lanes(void) {
    octet_bits out;
    EACH (at, PARTS) {
#define RED(lane) (-(0x69 >> (at * PART_LANES + (lane)) & 1))
        out.parts[at] = (part_bits){FOR_LANES(RED)};
    }
    return out;
}

/* A table's entries for a field of each word, from `low` on the low side of an axis and from `high`
 * on the other. */
INLINE octet look_up(const real *table, const struct block *low, const struct block *high, int axis,
                     int shift, int field) {
    octet out;
    EACH (at, PARTS) {
#define WORD(lane) ((lane)&lane_bit(axis) ? high : low)->words[lane]
#define ENTRY(lane) table[(WORD(at * PART_LANES + (lane)) & field) >> shift]
        out.parts[at] = (part){FOR_LANES(ENTRY)};
    }
    return out;
}

#ifdef __AVX2__
enum { CAN_PICK = true };

/* A table's lanes, by the three bits of each word from `shift` on. */
INLINE octet pick(octet table, octet_bits words, int shift) {
    octet out;
    EACH (at, PARTS) {
#if PART_LANES == 8
        out.parts[at] =
            _mm256_permutevar8x32_ps(table.parts[0], (__m256i)(words.parts[at] >> shift));
#else
        __m256i index = _mm256_srli_epi64((__m256i)words.parts[at], shift);
        __m256i twice = _mm256_shuffle_epi32(_mm256_slli_epi64(index, 1), _MM_SHUFFLE(2, 2, 0, 0));
        __m256i halves = _mm256_or_si256(twice, _mm256_set1_epi64x(INT64_C(1) << 32));
        out.parts[at] =
            _mm256_blendv_pd((__m256d)_mm256_permutevar8x32_ps((__m256)table.parts[0], halves),
                             (__m256d)_mm256_permutevar8x32_ps((__m256)table.parts[1], halves),
                             (__m256d)_mm256_slli_epi64(index, 61));
#endif
    }
    return out;
}
#else
enum { CAN_PICK = false };

INLINE octet pick(octet table, octet_bits words, int shift) {
    real entries[BLOCK_LANES];
    memcpy(entries, &table, sizeof entries);
    EACH (at, PARTS) {
#define PICKED(lane) entries[words.parts[at][lane] >> shift & 7]
        table.parts[at] = (part){FOR_LANES(PICKED)};
    }
    return table;
}
#endif

INLINE real total_of(octet a) {
    EACH (axis, 3)
        a = plus(a, flip(a, axis));
    return a.parts[0][0];
}

#endif
