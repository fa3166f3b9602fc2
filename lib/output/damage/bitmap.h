/* One bit a pixel, set where it must be sent. A "line" is a row, or a column once transposed. */
#ifndef PANELD_OUTPUT_DAMAGE_BITMAP_H
#define PANELD_OUTPUT_DAMAGE_BITMAP_H

#include "base/rect.h"
#include "config/config.h"
#include "pixel/word.h"

enum { BITMAP_WORDS = MEMORY_SIDE_MAX / 64 };

struct bit_line {
	uint64_t words[BITMAP_WORDS];
};

struct bitmap {
	struct bit_line lines[MEMORY_SIDE_MAX];
};

/* The smallest rectangle that holds every set bit of the first `height` lines; empty with none. */
struct rect bitmap_bounds(const struct bitmap *bitmap, int height);

/*
 * Transposes the 64x64 blocks that `bounds` touches. Of the lines that this writes, the other
 * words are cleared.
 */
void bitmap_transpose(struct bitmap *to, const struct bitmap *from, struct rect bounds);
void transpose_64_bits(uint64_t block[64]);

static inline struct bit_line bitmap_merge(const struct bitmap *bitmap, struct span lines)
{
	struct bit_line merged = { { 0 } };

	for (int line = lines.start; line < lines.end; line++)
#pragma GCC unroll 8
		for (int i = 0; i < BITMAP_WORDS; i++)
			merged.words[i] |= bitmap->lines[line].words[i];
	return merged;
}

static inline bool line_is_clear(const struct bit_line *line)
{
	uint64_t any = 0;

#pragma GCC unroll 8
	for (int i = 0; i < BITMAP_WORDS; i++)
		any |= line->words[i];
	return !any;
}

/* How many bits are set, given that all lie within `bounds`. */
static inline int line_count(const struct bit_line *line, struct span bounds)
{
	int count = 0;

	for (int i = bounds.start / 64; i * 64 < bounds.end; i++)
		if (line->words[i])
			count += count_bits(line->words[i]);
	return count;
}

/* The first bit from start that equals `value`, or end when there is none before it. */
static inline int line_find(const struct bit_line *line, int start, int end, bool value)
{
	for (int at = start; at < end; at = (at | 63) + 1) {
		uint64_t bits = (value ? line->words[(unsigned)at / 64]
				       : ~line->words[(unsigned)at / 64]) >>
				(unsigned)at % 64;

		if (bits)
			return min_int(at + __builtin_ctzll(bits), end);
	}
	return end;
}

/* Just past the last set bit before end, or start when there is none from there on. */
static inline int line_find_end(const struct bit_line *line, int start, int end)
{
	for (int at = end - 1; at >= start; at = (at & ~63) - 1) {
		uint64_t bits = line->words[(unsigned)at / 64] << (63 - (unsigned)at % 64);

		if (bits)
			return max_int(at + 1 - __builtin_clzll(bits), start);
	}
	return start;
}

#endif
