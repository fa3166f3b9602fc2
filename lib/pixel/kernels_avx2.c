/* The kernels for x86 with AVX2. What is left of a row after the last whole vector goes to plain C.
 */
#include "pixel/kernel_parts.h"

#if defined(__x86_64__)

#include <immintrin.h>

#define AVX2 __attribute__((target("avx2"))) static inline

AVX2 __m256i load(const void *from)
{
	return _mm256_loadu_si256((const __m256i *)from);
}

AVX2 __m256i load_halves(const void *low, const void *high)
{
	return _mm256_loadu2_m128i((const __m128i *)high, (const __m128i *)low);
}

AVX2 void store(void *to, __m256i value)
{
	_mm256_storeu_si256((__m256i *)to, value);
}

enum { BLOCK_BYTES = 4 * SYNC_CHUNK_BYTES, PAGE_BYTES = 4096 };

AVX2 bool are_equal(const uint8_t *a, const uint8_t *b, int bytes)
{
	__m256i differs = _mm256_setzero_si256();

#pragma GCC unroll 16
	for (int i = 0; i < bytes; i += 32)
		differs = _mm256_or_si256(differs, _mm256_xor_si256(load(a + i), load(b + i)));
	return _mm256_testz_si256(differs, differs);
}

AVX2 bool sync_row(uint8_t *copy, const uint8_t *source, int bytes, struct span *changed)
{
	ptrdiff_t at = 0, first = bytes, end = 0, last_block = bytes - BLOCK_BYTES;

	/* After a sleep the caches are cold, and the processor does not look past a page's end. */
	__builtin_prefetch(source + 2 * PAGE_BYTES);
	__builtin_prefetch(copy + 2 * PAGE_BYTES);
	/* Most rows have not changed, and take only this path, which stores nothing. */
	while (at < last_block && are_equal(source + at, copy + at, BLOCK_BYTES))
		at += BLOCK_BYTES;
	if (at >= last_block && last_block >= 0 &&
	    are_equal(source + last_block, copy + last_block, BLOCK_BYTES))
		return false;
	for (; at + SYNC_CHUNK_BYTES <= bytes; at += SYNC_CHUNK_BYTES) {
		__m256i low = load(source + at), high = load(source + at + 32);
		__m256i differs = _mm256_or_si256(_mm256_xor_si256(low, load(copy + at)),
						  _mm256_xor_si256(high, load(copy + at + 32)));
		/* No branch here: on a changing picture it could not be predicted. */
		ptrdiff_t same = _mm256_testz_si256(differs, differs), keep = -same;

		store(copy + at, low);
		store(copy + at + 32, high);
		first = end ? first : at;
		end = (end & keep) | ((at + SYNC_CHUNK_BYTES) & ~keep);
	}
	/* A row of 240 narrow pixels ends in half a chunk. */
	if (bytes - at == 32) {
		__m256i last = load(source + at), differs = _mm256_xor_si256(last, load(copy + at));

		if (!_mm256_testz_si256(differs, differs)) {
			store(copy + at, last);
			first = end ? first : at;
			end = bytes;
		}
		at = bytes;
	}
	return sync_rest(changed, (struct span){ (int)first, (int)end }, copy, source, (int)at,
			 bytes);
}

AVX2 bool block_is_equal(const uint8_t *source, const uint8_t *copy)
{
	__builtin_prefetch(source + 2 * PAGE_BYTES);
	__builtin_prefetch(copy + 2 * PAGE_BYTES);
	return are_equal(source, copy, SYNC_BLOCK_BYTES);
}

DEFINE_SKIPPING_SYNC(AVX2)

AVX2 __m256i widen(__m256i pixels, struct widening channel)
{
	__m256i value = _mm256_and_si256(_mm256_srli_epi16(pixels, channel.offset),
					 _mm256_set1_epi16((short)channel.mask));

	return _mm256_srli_epi16(
		_mm256_mullo_epi16(value, _mm256_set1_epi16((short)channel.factor)),
		channel.excess);
}

AVX2 int unpack_16_bits(uint32_t *to, const uint8_t *from, int count,
			const struct pixel_format *format)
{
	struct widening red = widening_of(format->red), green = widening_of(format->green),
			blue = widening_of(format->blue);
	int i = 0;

	for (; i + 16 <= count; i += 16) {
		__m256i pixels = _mm256_permute4x64_epi64(load(from + 2 * i), 0xd8);
		__m256i high = widen(pixels, red);
		__m256i low = _mm256_or_si256(_mm256_slli_epi16(widen(pixels, green), 8),
					      widen(pixels, blue));

		store(to + i, _mm256_unpacklo_epi16(low, high));
		store(to + i + 8, _mm256_unpackhi_epi16(low, high));
	}
	return i;
}

AVX2 int unpack_bytes(uint32_t *to, const uint8_t *from, int count,
		      const struct pixel_format *format)
{
	int bytes = format->bytes, i = 0;
	/* The top bit of the fourth index clears X. */
	int first = INT32_MIN | format->red.offset / 8 << 16 | format->green.offset / 8 << 8 |
		    format->blue.offset / 8;
	int step = bytes * 0x010101;
	__m256i order = _mm256_broadcastsi128_si256(
		_mm_setr_epi32(first, first + step, first + 2 * step, first + 3 * step));

	for (; i + 8 <= count; i += 8, from += 8 * bytes)
		store(to + i, _mm256_shuffle_epi8(load_halves(from, from + 4 * bytes), order));
	return i;
}

AVX2 void unpack(uint32_t *to, const uint8_t *from, int count, const struct pixel_format *format)
{
	int done = 0;

	if (format->bytes == 2)
		done = unpack_16_bits(to, from, count, format);
	else if (has_byte_channels(format))
		done = unpack_bytes(to, from, count, format);
	if (done < count)
		plain_kernels.unpack(to + done, from + done * format->bytes, count - done, format);
}

AVX2 void copy(uint32_t *to, const uint32_t *from, int count, uint32_t mask)
{
	__m256i masks = _mm256_set1_epi32((int)mask);
	int i = 0;

#pragma GCC unroll 2
	for (; i + 8 <= count; i += 8)
		store(to + i, _mm256_and_si256(load(from + i), masks));
	if (i < count)
		plain_kernels.copy(to + i, from + i, count - i, mask);
}

AVX2 void reverse(uint32_t *to, const uint32_t *from, int count, uint32_t mask)
{
	__m256i masks = _mm256_set1_epi32((int)mask);
	__m256i backwards = _mm256_setr_epi32(7, 6, 5, 4, 3, 2, 1, 0);
	int i = 0;

	for (; i + 8 <= count; i += 8)
		store(to + i,
		      _mm256_permutevar8x32_epi32(
			      _mm256_and_si256(load(from + count - 8 - i), masks), backwards));
	if (i < count)
		plain_kernels.reverse(to + i, from, count - i, mask);
}

/* Four columns of eight rows. */
AVX2 void transpose_block(uint32_t *to, ptrdiff_t to_stride, const uint32_t *from,
			  ptrdiff_t from_stride, __m256i masks)
{
	__m256i rows[4];

#pragma GCC unroll 4
	for (int y = 0; y < 4; y++)
		rows[y] = _mm256_and_si256(
			load_halves(from + y * from_stride, from + (y + 4) * from_stride), masks);

	__m256i low01 = _mm256_unpacklo_epi32(rows[0], rows[1]);
	__m256i low23 = _mm256_unpacklo_epi32(rows[2], rows[3]);
	__m256i high01 = _mm256_unpackhi_epi32(rows[0], rows[1]);
	__m256i high23 = _mm256_unpackhi_epi32(rows[2], rows[3]);

	store(to, _mm256_unpacklo_epi64(low01, low23));
	store(to + to_stride, _mm256_unpackhi_epi64(low01, low23));
	store(to + 2 * to_stride, _mm256_unpacklo_epi64(high01, high23));
	store(to + 3 * to_stride, _mm256_unpackhi_epi64(high01, high23));
}

AVX2 void transpose(uint32_t *to, ptrdiff_t to_stride, const uint32_t *from, ptrdiff_t from_stride,
		    int width, int height, uint32_t mask)
{
	__m256i masks = _mm256_set1_epi32((int)mask);

	for (int x = 0; x < width - width % 8; x += 4)
		for (int y = 0; y + 8 <= height; y += 8)
			transpose_block(to + x * to_stride + y, to_stride,
					from + y * from_stride + x, from_stride, masks);
	transpose_rest(to, to_stride, from, from_stride, width, height, mask, 8);
}

AVX2 void blend_rows(uint32_t *to, const uint32_t *from, ptrdiff_t stride, const uint16_t *weights,
		     int taps, int count)
{
	const __m256i low_bytes = _mm256_set1_epi16(0xff), half = _mm256_set1_epi16(BLEND_ONE / 2);
	int i = 0;

	for (; i + 16 <= count; i += 16) {
		__m256i even[2] = { half, half }, odd[2] = { half, half };

		for (int tap = 0; tap < taps; tap++) {
			__m256i weight = _mm256_set1_epi16((short)weights[tap]);

#pragma GCC unroll 2
			for (int part = 0; part < 2; part++) {
				__m256i pixels = load(from + tap * stride + i + 8 * part);

				even[part] = _mm256_add_epi16(
					even[part],
					_mm256_mullo_epi16(_mm256_and_si256(pixels, low_bytes),
							   weight));
				odd[part] = _mm256_add_epi16(
					odd[part],
					_mm256_mullo_epi16(_mm256_srli_epi16(pixels, 8), weight));
			}
		}
#pragma GCC unroll 2
		for (int part = 0; part < 2; part++)
			store(to + i + 8 * part,
			      _mm256_or_si256(_mm256_srli_epi16(even[part], 8),
					      _mm256_andnot_si256(low_bytes, odd[part])));
	}
	if (i < count)
		plain_kernels.blend_rows(to + i, from + i, stride, weights, taps, count - i);
}

/* Four partial sums of one pixel. */
AVX2 __m256i weigh(const uint32_t *from, const uint16_t *weights, int taps)
{
	__m256i sums = _mm256_setzero_si256();
	int tap = 0;

	do {
		__m256i pixels =
			_mm256_cvtepu8_epi16(_mm_loadu_si128((const __m128i *)(from + tap)));

		sums = _mm256_add_epi16(sums, _mm256_mullo_epi16(pixels, load(weights + 4 * tap)));
		tap += BLEND_COLUMNS_TAP_GROUP;
	} while (tap < taps);
	return sums;
}

AVX2 __m256i add_neighbours(__m256i a, __m256i b)
{
	return _mm256_add_epi16(_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b));
}

AVX2 void blend_columns(uint32_t *to, const uint32_t *from, const int *firsts,
			const uint16_t *weights, int taps, int count)
{
	int i = 0;

	for (; i + 4 <= count; i += 4, weights += 16 * taps) {
		__m256i ab = add_neighbours(weigh(from + firsts[i], weights, taps),
					    weigh(from + firsts[i + 1], weights + 4 * taps, taps));
		__m256i cd = add_neighbours(weigh(from + firsts[i + 2], weights + 8 * taps, taps),
					    weigh(from + firsts[i + 3], weights + 12 * taps, taps));
		__m256i sums = _mm256_add_epi16(_mm256_permute2x128_si256(ab, cd, 0x20),
						_mm256_permute2x128_si256(ab, cd, 0x31));
		__m256i means = _mm256_srli_epi16(
			_mm256_add_epi16(sums, _mm256_set1_epi16(BLEND_ONE / 2)), 8);

		_mm_storeu_si128((__m128i *)(to + i),
				 _mm_packus_epi16(_mm256_castsi256_si128(means),
						  _mm256_extracti128_si256(means, 1)));
	}
	if (i < count)
		plain_kernels.blend_columns(to + i, from, firsts + i, weights, taps, count - i);
}

AVX2 __m256i equal(const uint32_t *a, const uint32_t *b)
{
	return _mm256_cmpeq_epi32(load(a), load(b));
}

/* One bit for each of the 32 comparisons in the two packed vectors, set where it failed. */
AVX2 uint64_t unequal_bits(__m256i first, __m256i second)
{
	__m256i bytes = _mm256_permutevar8x32_epi32(_mm256_packs_epi16(first, second),
						    _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));

	return ~(uint32_t)_mm256_movemask_epi8(bytes);
}

AVX2 __m256i equal16(const uint32_t *a, const uint32_t *b)
{
	return _mm256_packs_epi32(equal(a, b), equal(a + 8, b + 8));
}

AVX2 uint64_t diff32(const uint32_t *a, const uint32_t *b)
{
	return unequal_bits(equal16(a, b), equal16(a + 16, b + 16));
}

AVX2 bool diff(uint64_t *bits, const uint32_t *a, const uint32_t *b, int count)
{
	uint64_t any = 0, word = 0;

	for (; count >= 64; count -= 64, a += 64, b += 64) {
		*bits = diff32(a, b) | diff32(a + 32, b + 32) << 32;
		any |= *bits++;
	}
	if (count) {
		for (int i = 0; i < count; i += 16)
			word |= unequal_bits(equal16(a + i, b + i), _mm256_set1_epi8(-1)) << i;
		*bits = word;
	}
	return (any | word) != 0;
}

/* Of 32 channels with 8 bits each, as four sums of 64 bits. */
AVX2 __m256i byte_errors(__m256i a, __m256i b)
{
	__m256i distances = _mm256_sub_epi8(_mm256_max_epu8(a, b), _mm256_min_epu8(a, b));

	return _mm256_sad_epu8(_mm256_subs_epu8(distances, _mm256_set1_epi8(4 * FAINT_LEVELS)),
			       _mm256_setzero_si256());
}

AVX2 uint32_t levels_in(__m256i first, __m256i second)
{
	__m256i sums = _mm256_add_epi64(first, second);
	__m128i pair =
		_mm_add_epi64(_mm256_castsi256_si128(sums), _mm256_extracti128_si256(sums, 1));

	return (uint32_t)_mm_cvtsi128_si32(_mm_add_epi64(pair, _mm_unpackhi_epi64(pair, pair))) / 4;
}

AVX2 void visible_error(uint32_t *errors, const uint32_t *a, const uint32_t *b, int runs)
{
	for (; runs > 0; runs--, a += ERROR_RUN_PIXELS, b += ERROR_RUN_PIXELS)
		*errors++ += levels_in(byte_errors(load(a), load(b)),
				       byte_errors(load(a + 8), load(b + 8)));
}

/* RGB565 in the middle two bytes of each pixel. */
AVX2 __m256i gather565(__m256i pixels)
{
	__m256i red_blue = _mm256_madd_epi16(_mm256_and_si256(pixels, _mm256_set1_epi32(0xf800f8)),
					     _mm256_set1_epi32(0x20000004));
	__m256i green = _mm256_and_si256(pixels, _mm256_set1_epi32(0xfc00));

	return _mm256_slli_epi32(_mm256_or_si256(red_blue, green), 3);
}

AVX2 void pack565(uint8_t *to, const uint32_t *from, ptrdiff_t stride, int width, int rows)
{
	const __m256i to_low = _mm256_broadcastsi128_si256(
		_mm_setr_epi8(2, 1, 6, 5, 10, 9, 14, 13, -1, -1, -1, -1, -1, -1, -1, -1));

	for (int y = 0; y < rows; y++, to += 2 * width) {
		const uint32_t *row = from + y * stride;

		for (int x = 0; x < width; x += 16) {
			__m256i a = _mm256_shuffle_epi8(gather565(load(row + x)), to_low);
			__m256i b = _mm256_shuffle_epi8(gather565(load(row + x + 8)), to_low);

			store(to + 2 * x,
			      _mm256_permute4x64_epi64(_mm256_unpacklo_epi64(a, b), 0xd8));
		}
	}
}

AVX2 void pack666(uint8_t *to, const uint32_t *from, ptrdiff_t stride, int width, int rows)
{
	const __m256i order = _mm256_broadcastsi128_si256(
		_mm_setr_epi8(2, 1, 0, 6, 5, 4, 10, 9, 8, 14, 13, 12, -1, -1, -1, -1));
	const __m256i together = _mm256_setr_epi32(0, 1, 2, 4, 5, 6, 3, 7);

	for (int y = 0; y < rows; y++, to += 3 * width)
#pragma GCC unroll 2
		for (int x = 0; x < width; x += 8)
			store(to + 3 * x,
			      _mm256_permutevar8x32_epi32(
				      _mm256_shuffle_epi8(load(from + y * stride + x), order),
				      together));
}

AVX2 void reverse_narrow(uint16_t *to, const uint16_t *from, int count)
{
	const __m256i backwards = _mm256_broadcastsi128_si256(
		_mm_setr_epi8(14, 15, 12, 13, 10, 11, 8, 9, 6, 7, 4, 5, 2, 3, 0, 1));

	for (; count >= 16; count -= 16, to += 16)
		store(to, _mm256_shuffle_epi8(load_halves(from + count - 8, from + count - 16),
					      backwards));
	if (count)
		plain_kernels.reverse_narrow(to, from, count);
}

/* Eight columns of sixteen rows. Interleaving row i with row i + 4, three times, transposes. */
AVX2 void transpose_narrow_block(uint16_t *to, ptrdiff_t to_stride, const uint16_t *from,
				 ptrdiff_t from_stride)
{
	__m256i rows[4][8];

#pragma GCC unroll 8
	for (int y = 0; y < 8; y++)
		rows[0][y] = load_halves(from + y * from_stride, from + (y + 8) * from_stride);
#pragma GCC unroll 3
	for (int pass = 0; pass < 3; pass++) {
#pragma GCC unroll 4
		for (int i = 0; i < 4; i++) {
			rows[pass + 1][2 * i] =
				_mm256_unpacklo_epi16(rows[pass][i], rows[pass][i + 4]);
			rows[pass + 1][2 * i + 1] =
				_mm256_unpackhi_epi16(rows[pass][i], rows[pass][i + 4]);
		}
	}
#pragma GCC unroll 8
	for (int x = 0; x < 8; x++)
		store(to + x * to_stride, rows[3][x]);
}

AVX2 void transpose_narrow(uint16_t *to, ptrdiff_t to_stride, const uint16_t *from,
			   ptrdiff_t from_stride, int width, int height)
{
	for (int y = 0; y + 16 <= height; y += 16)
		for (int x = 0; x + 8 <= width; x += 8)
			transpose_narrow_block(to + x * to_stride + y, to_stride,
					       from + y * from_stride + x, from_stride);
	transpose_narrow_rest(to, to_stride, from, from_stride, width, height, width & -8,
			      height & -16);
}

AVX2 __m256i equal_narrow(const uint16_t *a, const uint16_t *b)
{
	return _mm256_cmpeq_epi16(load(a), load(b));
}

AVX2 uint64_t unequal_narrow_bits(__m256i first, __m256i second)
{
	return ~(uint32_t)_mm256_movemask_epi8(
		_mm256_permute4x64_epi64(_mm256_packs_epi16(first, second), 0xd8));
}

AVX2 bool diff_narrow(uint64_t *bits, const uint16_t *a, const uint16_t *b, int count)
{
	uint64_t any = 0, word = 0;

	for (; count >= 64; count -= 64, a += 64, b += 64) {
		*bits = unequal_narrow_bits(equal_narrow(a, b), equal_narrow(a + 16, b + 16)) |
			unequal_narrow_bits(equal_narrow(a + 32, b + 32),
					    equal_narrow(a + 48, b + 48))
				<< 32;
		any |= *bits++;
	}
	if (count) {
		for (int i = 0; i < count; i += 16)
			word |= unequal_narrow_bits(equal_narrow(a + i, b + i),
						    _mm256_set1_epi8(-1))
				<< i;
		*bits = word;
	}
	return (any | word) != 0;
}

AVX2 __m256i masked(__m256i pixels, int mask)
{
	return _mm256_and_si256(pixels, _mm256_set1_epi16((short)mask));
}

AVX2 __m256i red_and_blue_bytes(__m256i pixels)
{
	return _mm256_or_si256(masked(pixels, 0xf800), masked(_mm256_slli_epi16(pixels, 3), 0xf8));
}

AVX2 __m256i green_bytes(__m256i pixels)
{
	return masked(_mm256_srli_epi16(pixels, 3), 0xfc);
}

AVX2 void visible_error_narrow(uint32_t *errors, const uint16_t *a, const uint16_t *b, int runs)
{
	for (; runs > 0; runs--, a += ERROR_RUN_PIXELS, b += ERROR_RUN_PIXELS)
		*errors++ += levels_in(
			byte_errors(red_and_blue_bytes(load(a)), red_and_blue_bytes(load(b))),
			byte_errors(green_bytes(load(a)), green_bytes(load(b))));
}

AVX2 __m256i load_rgb565(const uint16_t *from, bool red_is_low)
{
	__m256i pixels = load(from);

	if (!red_is_low)
		return pixels;
	return _mm256_or_si256(
		_mm256_or_si256(_mm256_slli_epi16(pixels, 11), _mm256_srli_epi16(pixels, 11)),
		masked(pixels, 0x07e0));
}

AVX2 void pack565_narrow(uint8_t *to, const uint16_t *from, ptrdiff_t stride, int width, int rows,
			 bool red_is_low)
{
	const __m256i high_first = _mm256_broadcastsi128_si256(
		_mm_setr_epi8(1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14));

	for (int y = 0; y < rows; y++, to += 2 * width)
		for (int x = 0; x < width; x += 16)
			store(to + 2 * x,
			      _mm256_shuffle_epi8(load_rgb565(from + y * stride + x, red_is_low),
						  high_first));
}

AVX2 void pack666_narrow(uint8_t *to, const uint16_t *from, ptrdiff_t stride, int width, int rows,
			 bool red_is_low)
{
	const __m256i order = _mm256_broadcastsi128_si256(
		_mm_setr_epi8(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, -1, -1, -1, -1));
	const __m256i together = _mm256_setr_epi32(0, 1, 2, 4, 5, 6, 3, 7);
	/* The high half of the product repeats five bits from the top of a lane into its low byte.
	 */
	const __m256i repeat = _mm256_set1_epi16(0x0108);

	for (int y = 0; y < rows; y++, to += 3 * width) {
		for (int x = 0; x < width; x += 16) {
			__m256i pixels =
				_mm256_permute4x64_epi64(load(from + y * stride + x), 0xd8);
			__m256i high =
				masked(_mm256_mulhi_epu16(masked(pixels, 0xf800), repeat), 0xfc);
			__m256i low = masked(
				_mm256_mulhi_epu16(_mm256_slli_epi16(pixels, 11), repeat), 0xfc);
			__m256i red_green =
				_mm256_or_si256(red_is_low ? low : high,
						masked(_mm256_slli_epi16(pixels, 5), 0xfc00));
			__m256i blue = red_is_low ? high : low;

			store(to + 3 * x,
			      _mm256_permutevar8x32_epi32(
				      _mm256_shuffle_epi8(_mm256_unpacklo_epi16(red_green, blue),
							  order),
				      together));
			store(to + 3 * x + 24,
			      _mm256_permutevar8x32_epi32(
				      _mm256_shuffle_epi8(_mm256_unpackhi_epi16(red_green, blue),
							  order),
				      together));
		}
	}
}

const struct kernels *avx2_kernels(void)
{
	static const struct kernels kernels = { .name = "AVX2",
						.instruction_ns = 0.5,
						KERNEL_FUNCTIONS };

	return __builtin_cpu_supports("avx2") ? &kernels : NULL;
}

#else

const struct kernels *avx2_kernels(void)
{
	return NULL;
}

#endif
