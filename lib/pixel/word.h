/* The machine's word, of 32 or 64 bits, for work on several pixels at once. */
#ifndef PANELD_PIXEL_WORD_H
#define PANELD_PIXEL_WORD_H

#include <stdint.h>
#include <string.h>

/* For the parts of an inner loop, whose constant arguments must be folded in. */
#define INLINE __attribute__((always_inline)) static inline

typedef uintptr_t word;

enum { WORD_BITS = 8 * sizeof(word) };

/* These two take any address. */
INLINE word word_load(const void *from)
{
	word value;

	memcpy(&value, from, sizeof(value));
	return value;
}

INLINE void word_store(void *to, word value)
{
	memcpy(to, &value, sizeof(value));
}

INLINE word word_rotate(word value, int bits)
{
	return value << bits | value >> (WORD_BITS - bits);
}

/* The compiler makes one instruction of this where there is one; its builtin is else a call. */
INLINE int count_bits(uint64_t bits)
{
	word sums = 0;

#pragma GCC unroll 2
	for (int done = 0; done < 64; done += WORD_BITS) {
		word part = (word)(bits >> done);

		part -= part >> 1 & (word)-1 / 3;
		part = (part & (word)-1 / 5) + (part >> 2 & (word)-1 / 5);
		sums += (part + (part >> 4)) & (word)-1 / 17;
	}
	return (int)(sums * ((word)-1 / 255) >> (WORD_BITS - 8));
}

#endif
