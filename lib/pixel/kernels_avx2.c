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

AVX2 bool block_is_equal(const uint8_t *a, const uint8_t *b)
{
	__m256i differs = _mm256_setzero_si256();

#pragma GCC unroll 8
	for (int i = 0; i < BLOCK_BYTES; i += 32)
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
	while (at < last_block && block_is_equal(source + at, copy + at))
		at += BLOCK_BYTES;
	if (at >= last_block && last_block >= 0 &&
	    block_is_equal(source + last_block, copy + last_block))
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
	return sync_rest(changed, (struct span){ (int)first, (int)end }, copy, source, (int)at,
			 bytes);
}

DEFINE_SYNC(AVX2)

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

AVX2 __m256i bits_in_bytes(__m256i bytes)
{
	const __m256i table = _mm256_broadcastsi128_si256(
		_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
	const __m256i nibble = _mm256_set1_epi8(0x0f);

	return _mm256_add_epi8(
		_mm256_shuffle_epi8(table, _mm256_and_si256(bytes, nibble)),
		_mm256_shuffle_epi8(table, _mm256_and_si256(_mm256_srli_epi16(bytes, 4), nibble)));
}

AVX2 void band_costs(uint32_t *costs, const uint64_t *bands, int count, int reach,
		     uint32_t cell_cost, uint32_t run_cost)
{
	const __m256i zero = _mm256_setzero_si256(),
		      low_halves = _mm256_setr_epi32(0, 2, 4, 6, 0, 0, 0, 0);
	int shifts[6], steps = lengthening_shifts(reach, shifts), i = 0;

	for (; i + 4 <= count; i += 4) {
		__m256i cells = load(bands + i), counts = zero;

		if (steps) {
			/* The bits that lengthening pushes out of the word are counted apart. */
			__m256i lost = _mm256_srli_epi64(cells, 64 - reach);

			for (int step = 0; step < steps; step++) {
				__m256i shift = _mm256_set1_epi64x(shifts[step]);

				cells = _mm256_or_si256(cells, _mm256_sllv_epi64(cells, shift));
				lost = _mm256_or_si256(lost, _mm256_srlv_epi64(lost, shift));
			}
			counts = bits_in_bytes(lost);
		}
		counts = _mm256_sad_epu8(_mm256_add_epi8(counts, bits_in_bytes(cells)), zero);

		__m256i runs = _mm256_sad_epu8(
			bits_in_bytes(_mm256_andnot_si256(_mm256_slli_epi64(cells, 1), cells)),
			zero);
		__m256i sums =
			_mm256_add_epi64(_mm256_mul_epu32(counts, _mm256_set1_epi64x(cell_cost)),
					 _mm256_mul_epu32(runs, _mm256_set1_epi64x(run_cost)));

		_mm_storeu_si128(
			(__m128i *)(costs + i),
			_mm256_castsi256_si128(_mm256_permutevar8x32_epi32(sums, low_halves)));
	}
	if (i < count)
		plain_kernels.band_costs(costs + i, bands + i, count - i, reach, cell_cost,
					 run_cost);
}

const struct kernels *avx2_kernels(void)
{
	static const struct kernels kernels = { .name = "AVX2", KERNEL_FUNCTIONS };

	return __builtin_cpu_supports("avx2") ? &kernels : NULL;
}

#else

const struct kernels *avx2_kernels(void)
{
	return NULL;
}

#endif
