/*
 * The kernels for a processor with no vector unit, such as a Pi Zero's. They work on all the pixels
 * that fit a machine word at once, in loops that are unrolled, since such a core pays for each
 * turn.
 */
#include "pixel/kernel_parts.h"
#include "pixel/word.h"

/* Narrow pixels in a word, and the pixels that one turn of a loop takes. */
enum { LANES = sizeof(word) / sizeof(uint16_t), GROUP = 16 };

/* The same 16 bits in each lane. */
#define EACH(bits) (~(word)0 / 0xffff * (bits))

/* ARMv6 loads two words at once from an aligned address, if the compiler may not part them. */
#if defined(__arm__)
typedef volatile uint64_t __attribute__((may_alias)) double_word;
#else
typedef uint64_t __attribute__((may_alias, aligned(1))) double_word;
#endif

static bool is_aligned(uintptr_t address)
{
	return address % _Alignof(double_word) == 0;
}

/* With no branch. In these two, the count is a constant. */
INLINE bool run_differs(const void *a, const void *b, int bytes)
{
	uint64_t differs = 0;

#pragma GCC unroll 4
	for (int i = 0; i < bytes / 8; i++)
		differs |= ((const double_word *)a)[i] ^ ((const double_word *)b)[i];
	return differs != 0;
}

/* Leaves at the first difference. */
INLINE bool are_equal(const void *a, const void *b, int bytes)
{
#pragma GCC unroll 8
	for (int i = 0; i < bytes / 8; i++)
		if (((const double_word *)a)[i] != ((const double_word *)b)[i])
			return false;
	return true;
}

INLINE bool chunk_is_equal(const uint8_t *a, const uint8_t *b, int at, int bytes)
{
	for (; at + 8 <= bytes; at += 8)
		if (!are_equal(a + at, b + at, 8))
			return false;
	return at == bytes || memcmp(a + at, b + at, (size_t)(bytes - at)) == 0;
}

/* Only the ends of the change are looked for; all between them is copied. */
INLINE struct span sync_cached(uint8_t *copy, const uint8_t *source, int bytes)
{
	int whole = bytes & -SYNC_CHUNK_BYTES, start = 0, end = bytes;

	while (start < whole && are_equal(copy + start, source + start, SYNC_CHUNK_BYTES))
		start += SYNC_CHUNK_BYTES;
	if (chunk_is_equal(copy, source, whole, bytes)) {
		if (start == whole)
			return (struct span){ 0, 0 };
		end = whole;
		while (end - SYNC_CHUNK_BYTES > start &&
		       are_equal(copy + end - SYNC_CHUNK_BYTES, source + end - SYNC_CHUNK_BYTES,
				 SYNC_CHUNK_BYTES))
			end -= SYNC_CHUNK_BYTES;
	}
	memcpy(copy + start, source + start, (size_t)(end - start));
	return (struct span){ start, end };
}

#if defined(__arm__)

/* The source is uncached here, and nothing in C reads it in longer bursts than memcpy() does. */
INLINE bool sync_row(uint8_t *copy, const uint8_t *source, int bytes, struct span *changed)
{
	_Alignas(SYNC_CHUNK_BYTES) uint8_t block[16 * SYNC_CHUNK_BYTES];
	bool any = false;

	if (!is_aligned((uintptr_t)copy))
		return plain_kernels.sync(copy, 0, source, 0, bytes, 1, changed);
	for (int at = 0; at < bytes; at += (int)sizeof(block)) {
		int size = min_int(bytes - at, (int)sizeof(block));
		struct span found =
			sync_cached(copy + at, memcpy(block, source + at, (size_t)size), size);

		if (span_is_empty(found))
			continue;
		*changed = span_join(*changed, (struct span){ at + found.start, at + found.end });
		any = true;
	}
	return any;
}

DEFINE_SYNC(static)

#else

INLINE bool sync_row(uint8_t *copy, const uint8_t *source, int bytes, struct span *changed)
{
	struct span found = sync_cached(copy, source, bytes);

	*changed = span_join(*changed, found);
	return !span_is_empty(found);
}

/* With no branch in it, so that a compiler may use wider registers. */
INLINE bool block_is_equal(const uint8_t *source, const uint8_t *copy)
{
	const double_word *a = (const double_word *)source, *b = (const double_word *)copy;
	uint64_t differs = 0;

#pragma GCC unroll 16
	for (int i = 0; i < SYNC_BLOCK_BYTES / 8; i++)
		differs |= a[i] ^ b[i];
	return !differs;
}

DEFINE_SKIPPING_SYNC(static)

#endif

static void unpack(uint32_t *to, const uint8_t *from, int count, const struct pixel_format *format)
{
	int red = format->red.offset / 8, green = format->green.offset / 8,
	    blue = format->blue.offset / 8, bytes = format->bytes;

	if (!has_byte_channels(format)) {
		plain_kernels.unpack(to, from, count, format);
		return;
	}
	for (int i = 0; i < count; i++, from += bytes)
		to[i] = (uint32_t)(from[red] << 16 | from[green] << 8 | from[blue]);
}

static void copy(uint32_t *to, const uint32_t *from, int count, uint32_t mask)
{
	word masks = (word)-1 / UINT32_MAX * mask;

	for (; count >= GROUP; count -= GROUP, to += GROUP, from += GROUP)
#pragma GCC unroll 16
		for (int i = 0; i < GROUP; i += LANES / 2)
			word_store(to + i, word_load(from + i) & masks);
	plain_kernels.copy(to, from, count, mask);
}

static void reverse(uint32_t *to, const uint32_t *from, int count, uint32_t mask)
{
	for (; count >= GROUP; count -= GROUP, to += GROUP) {
		const uint32_t *last = from + count - 1;

#pragma GCC unroll 16
		for (int i = 0; i < GROUP; i++)
			to[i] = last[-i] & mask;
	}
	plain_kernels.reverse(to, from, count, mask);
}

static void transpose(uint32_t *to, ptrdiff_t to_stride, const uint32_t *from,
		      ptrdiff_t from_stride, int width, int height, uint32_t mask)
{
	enum { SIDE = 4 };

	for (int y = 0; y + SIDE <= height; y += SIDE) {
		const uint32_t *in = from + y * from_stride;
		uint32_t *out = to + y;

		for (int left = width / SIDE; left > 0; left--, in += SIDE)
#pragma GCC unroll 4
			for (int x = 0; x < SIDE; x++, out += to_stride)
#pragma GCC unroll 4
				for (int i = 0; i < SIDE; i++)
					out[i] = in[i * from_stride + x] & mask;
	}
	transpose_rest(to, to_stride, from, from_stride, width, height, mask, SIDE);
}

static void reverse_narrow(uint16_t *to, const uint16_t *from, int count)
{
	const word even_lanes = (word)-1 / UINT32_MAX * 0xffff;

	for (; count >= GROUP; count -= GROUP, to += GROUP) {
		const uint16_t *last = from + count - LANES;

#pragma GCC unroll 8
		for (int i = 0; i < GROUP; i += LANES) {
			word pixels = word_rotate(word_load(last - i), WORD_BITS / 2);

			if (LANES == 4)
				pixels = (pixels & even_lanes) << 16 | (pixels >> 16 & even_lanes);
			word_store(to + i, pixels);
		}
	}
	plain_kernels.reverse_narrow(to, from, count);
}

/* Swaps the off-diagonal quarters of a square of LANES rows, then those of each quarter. */
INLINE void transpose_square(word rows[LANES])
{
#pragma GCC unroll 2
	for (int side = LANES / 2; side; side /= 2) {
		word low = (word)-1 / (((word)1 << 16 * side) + 1);

#pragma GCC unroll 4
		for (int i = 0; i < LANES; i++) {
			if (i & side)
				continue;

			word swapped = (rows[i] >> 16 * side ^ rows[i | side]) & low;

			rows[i] ^= swapped << 16 * side;
			rows[i | side] ^= swapped;
		}
	}
}

static void transpose_narrow(uint16_t *to, ptrdiff_t to_stride, const uint16_t *from,
			     ptrdiff_t from_stride, int width, int height)
{
	int done_width = width & -GROUP, done_height = height & -LANES;

	for (int y = 0; y < done_height; y += LANES) {
		const uint16_t *in = from + y * from_stride, *end = in + done_width;

		for (uint16_t *out = to + y; in < end; in += GROUP) {
#pragma GCC unroll 8
			for (int x = 0; x < GROUP; x += LANES) {
				word rows[LANES];

#pragma GCC unroll 4
				for (int i = 0; i < LANES; i++)
					rows[i] = word_load(in + i * from_stride + x);
				transpose_square(rows);
#pragma GCC unroll 4
				for (int i = 0; i < LANES; i++, out += to_stride)
					word_store(out, rows[i]);
			}
		}
	}
	transpose_narrow_rest(to, to_stride, from, from_stride, width, height, done_width,
			      done_height);
}

static void blend_rows(uint32_t *to, const uint32_t *from, ptrdiff_t stride,
		       const uint16_t *weights, int taps, int count)
{
	enum { WORDS = 2, PIXELS = WORDS * LANES / 2 };
	int i = 0;

	for (; i + PIXELS <= count; i += PIXELS) {
		word even[WORDS] = { EACH(BLEND_ONE / 2), EACH(BLEND_ONE / 2) };
		word odd[WORDS] = { EACH(BLEND_ONE / 2), EACH(BLEND_ONE / 2) };

		for (int tap = 0; tap < taps; tap++) {
#pragma GCC unroll 2
			for (int k = 0; k < WORDS; k++) {
				word pixels = word_load(from + tap * stride + i + k * LANES / 2);

				even[k] += (pixels & EACH(0xff)) * weights[tap];
				odd[k] += (pixels >> 8 & EACH(0xff)) * weights[tap];
			}
		}
#pragma GCC unroll 2
		for (int k = 0; k < WORDS; k++)
			word_store(to + i + k * LANES / 2,
				   (even[k] >> 8 & EACH(0xff)) | (odd[k] & EACH(0xff00)));
	}
	plain_kernels.blend_rows(to + i, from + i, stride, weights, taps, count - i);
}

static void blend_columns(uint32_t *to, const uint32_t *from, const int *firsts,
			  const uint16_t *weights, int taps, int count)
{
	plain_kernels.blend_columns(to, from, firsts, weights, taps, count);
}

INLINE uint32_t diff_group(const uint32_t *a, const uint32_t *b)
{
	uint32_t bits = 0;

#pragma GCC unroll 16
	for (int i = GROUP - 1; i >= 0; i--)
		bits = 2 * bits + (a[i] != b[i]);
	return bits;
}

INLINE uint32_t diff_narrow_group(const uint16_t *a, const uint16_t *b)
{
	word bits = 0;

#pragma GCC unroll 8
	for (int i = 0; i < GROUP; i += LANES) {
		word differs = word_load(a + i) ^ word_load(b + i);

		if (LANES == 4) {
			bits |= ((((differs & EACH(0x7fff)) + EACH(0x7fff)) | differs) &
				 EACH(0x8000)) >>
				(15 - i);
			continue;
		}
		if (differs << 16)
			bits |= (word)1 << i;
		if (differs >> 16)
			bits |= (word)2 << i;
	}
	/* Each of four lanes has gathered its own pixels' bits; one product interleaves them. */
	return (uint16_t)(LANES == 4 ? bits * UINT64_C(0x200040008001) >> 45 : bits);
}

/* Most comparisons only weigh a way to scroll, and need not know which pixels differ. */
INLINE bool diff_roughly(uint64_t *bits, const uint8_t *a, const uint8_t *b, int count,
			 int pixel_bytes)
{
	int bytes = 8 * pixel_bytes;
	uint64_t any = 0;

	for (; count >= 64; count -= 64, a += 8 * bytes, b += 8 * bytes) {
#pragma GCC unroll 8
		for (int i = 0; i < 8; i++)
			((uint8_t *)bits)[i] = run_differs(a + i * bytes, b + i * bytes, bytes);
		any |= *bits++;
	}
	if (!count)
		return any != 0;
	*bits = 0;
	for (uint8_t *out = (uint8_t *)bits; count > 0;
	     count -= GROUP, a += 2 * bytes, b += 2 * bytes) {
		*out++ = run_differs(a, b, bytes);
		*out++ = run_differs(a + bytes, b + bytes, bytes);
	}
	return (any | *bits) != 0;
}

static void sharpen(uint64_t *bits, const void *a, const void *b, int count, bool narrow)
{
	uint16_t __attribute__((may_alias)) *groups = (void *)bits;

	for (ptrdiff_t at = 0; narrow && at < count; at += GROUP, groups++)
		if (*groups)
			*groups = (uint16_t)diff_narrow_group((const uint16_t *)a + at,
							      (const uint16_t *)b + at);
	for (ptrdiff_t at = 0; !narrow && at < count; at += GROUP, groups++)
		if (*groups)
			*groups = (uint16_t)diff_group((const uint32_t *)a + at,
						       (const uint32_t *)b + at);
}

static bool diff(uint64_t *bits, const uint32_t *a, const uint32_t *b, int count)
{
	if (!is_aligned((uintptr_t)a | (uintptr_t)b))
		return plain_kernels.diff(bits, a, b, count);
	return diff_roughly(bits, (const uint8_t *)a, (const uint8_t *)b, count, sizeof(*a));
}

static bool diff_narrow(uint64_t *bits, const uint16_t *a, const uint16_t *b, int count)
{
	if (!is_aligned((uintptr_t)a | (uintptr_t)b))
		return plain_kernels.diff_narrow(bits, a, b, count);
	return diff_roughly(bits, (const uint8_t *)a, (const uint8_t *)b, count, sizeof(*a));
}

/* By how much each byte of a is above b's and FAINT_LEVELS together. No byte is above 63. */
INLINE word levels_above(word a, word b)
{
	word biased = a + EACH(0x0101) * (0x80 - FAINT_LEVELS) - b, signs = biased & EACH(0x8080);

	return biased & (signs - (signs >> 7));
}

/* The visible error of each two bytes, in their lane. */
INLINE word lane_errors(word a, word b)
{
	_Static_assert(FAINT_LEVELS >= 4, "what is passed over must be faint");
	/* Most of a video differs by -4 to 3 levels, which one sum can show for all the bytes. */
	if (!((a - b + EACH(0x0404)) & EACH(0xf8f8)))
		return 0;

	word bytes = levels_above(a, b) | levels_above(b, a);

	return (bytes & EACH(0xff)) + (bytes >> 8 & EACH(0xff));
}

INLINE uint32_t sum_of_lanes(word lanes)
{
	return (uint32_t)(lanes * EACH(1) >> (WORD_BITS - 16));
}

static void visible_error(uint32_t *errors, const uint32_t *a, const uint32_t *b, int runs)
{
	for (; runs > 0; runs--, a += ERROR_RUN_PIXELS, b += ERROR_RUN_PIXELS) {
		word sums = 0;

#pragma GCC unroll 16
		for (int i = 0; i < ERROR_RUN_PIXELS; i += LANES / 2)
			sums += lane_errors(word_load(a + i) >> 2, word_load(b + i) >> 2);
		*errors++ += sum_of_lanes(sums);
	}
}

INLINE word red_and_blue_levels(word pixels)
{
	return (pixels << 1 & EACH(0x003e)) | (pixels >> 2 & EACH(0x3e00));
}

static void visible_error_narrow(uint32_t *errors, const uint16_t *a, const uint16_t *b, int runs)
{
	for (; runs > 0; runs--, a += ERROR_RUN_PIXELS, b += ERROR_RUN_PIXELS) {
		word sums = 0;

#pragma GCC unroll 8
		for (int i = 0; i < ERROR_RUN_PIXELS; i += LANES) {
			word first = word_load(a + i), second = word_load(b + i);

			if (first != second)
				sums += lane_errors(red_and_blue_levels(first),
						    red_and_blue_levels(second)) +
					lane_errors(first >> 5 & EACH(0x3f),
						    second >> 5 & EACH(0x3f));
		}
		*errors++ += sum_of_lanes(sums);
	}
}

/* Few, since many windows are only a few pixels wide. */
enum { PACKED_TOGETHER = 8 };

static void pack565(uint8_t *to, const uint32_t *from, ptrdiff_t stride, int width, int rows)
{
	for (int y = 0; y < rows; y++, to += 2 * width) {
		const uint32_t *in = from + y * stride, *end = in + width;

		for (uint8_t *out = to; in < end; in += 4, out += 2 * 4) {
#pragma GCC unroll 4
			for (int i = 0; i < 4; i++) {
				uint16_t wire = __builtin_bswap16(
					(uint16_t)((in[i] >> 8 & 0xf800) | (in[i] >> 5 & 0x07e0) |
						   (in[i] >> 3 & 0x001f)));

				memcpy(out + 2 * i, &wire, sizeof(wire));
			}
		}
	}
}

/* Each store's fourth byte is overwritten by the next. */
static void pack666(uint8_t *to, const uint32_t *from, ptrdiff_t stride, int width, int rows)
{
	for (int y = 0; y < rows; y++, to += 3 * width) {
		const uint32_t *in = from + y * stride, *end = in + width;

		for (uint8_t *out = to; in < end;
		     in += PACKED_TOGETHER, out += 3 * PACKED_TOGETHER) {
#pragma GCC unroll 8
			for (int i = 0; i < PACKED_TOGETHER; i++) {
				uint32_t wire = __builtin_bswap32(in[i] << 8);

				memcpy(out + 3 * i, &wire, sizeof(wire));
			}
		}
	}
}

INLINE word narrow_to_wire(word pixels, bool red_is_low)
{
	if (!red_is_low)
		return (pixels << 8 & EACH(0xff00)) | (pixels >> 8 & EACH(0x00ff));
	return (pixels << 3 & EACH(0x00f8)) | (pixels >> 8 & EACH(0x0007)) |
	       (pixels << 8 & EACH(0xe000)) | (pixels >> 3 & EACH(0x1f00));
}

INLINE void pack565_in_order(uint8_t *restrict to, const uint16_t *restrict from, ptrdiff_t stride,
			     int width, int rows, bool red_is_low)
{
	for (int y = 0; y < rows; y++, to += 2 * width) {
		const uint16_t *in = from + y * stride, *end = in + width;

		for (uint8_t *out = to; in < end; in += PACKED_TOGETHER, out += 2 * PACKED_TOGETHER)
#pragma GCC unroll 4
			for (int i = 0; i < PACKED_TOGETHER; i += LANES)
				word_store(out + 2 * i,
					   narrow_to_wire(word_load(in + i), red_is_low));
	}
}

static void pack565_narrow(uint8_t *to, const uint16_t *from, ptrdiff_t stride, int width, int rows,
			   bool red_is_low)
{
	if (red_is_low)
		pack565_in_order(to, from, stride, width, rows, true);
	else
		pack565_in_order(to, from, stride, width, rows, false);
}

/* What each byte of a narrow pixel gives to the three on the wire. `at` is its 5-bit channel's. */
#define SIX_OF_FIVE(five) ((five) << 3 | (five) >> 4 << 2)
#define OF_LOW_BYTE(byte, at) (SIX_OF_FIVE((byte) % 32) << (at) | (byte) >> 5 << 10)
#define OF_HIGH_BYTE(byte, at) (SIX_OF_FIVE((byte) / 8) << (at) | (byte) % 8 << 13)
#define FOUR(f, n, at) f(n, at), f((n) + 1, at), f((n) + 2, at), f((n) + 3, at)
#define SIXTEEN(f, n, at)                                                                          \
	FOUR(f, n, at), FOUR(f, (n) + 4, at), FOUR(f, (n) + 8, at), FOUR(f, (n) + 12, at)
#define SIXTY_FOUR(f, n, at)                                                                       \
	SIXTEEN(f, n, at), SIXTEEN(f, (n) + 16, at), SIXTEEN(f, (n) + 32, at),                     \
		SIXTEEN(f, (n) + 48, at)
#define ALL_BYTES(f, at)                                                                           \
	SIXTY_FOUR(f, 0, at), SIXTY_FOUR(f, 64, at), SIXTY_FOUR(f, 128, at), SIXTY_FOUR(f, 192, at)

static void pack666_narrow(uint8_t *to, const uint16_t *from, ptrdiff_t stride, int width, int rows,
			   bool red_is_low)
{
	static const uint32_t of_low_byte[2][256] = { { ALL_BYTES(OF_LOW_BYTE, 16) },
						      { ALL_BYTES(OF_LOW_BYTE, 0) } };
	static const uint32_t of_high_byte[2][256] = { { ALL_BYTES(OF_HIGH_BYTE, 0) },
						       { ALL_BYTES(OF_HIGH_BYTE, 16) } };
	const uint32_t *low = red_is_low ? of_low_byte[1] : of_low_byte[0];
	const uint32_t *high = red_is_low ? of_high_byte[1] : of_high_byte[0];

	for (int y = 0; y < rows; y++, to += 3 * width) {
		const uint8_t *in = (const uint8_t *)(from + y * stride), *end = in + 2 * width;

		for (uint8_t *out = to; in < end;
		     in += 2 * PACKED_TOGETHER, out += 3 * PACKED_TOGETHER) {
#pragma GCC unroll 8
			for (int i = 0; i < PACKED_TOGETHER; i++) {
				uint32_t wire = low[in[2 * i]] | high[in[2 * i + 1]];

				memcpy(out + 3 * i, &wire, sizeof(wire));
			}
		}
	}
}

const struct kernels word_kernels = {
	.name = "words",
	.instruction_ns = 2,
	.sharpen = sharpen,
	KERNEL_FUNCTIONS,
};
