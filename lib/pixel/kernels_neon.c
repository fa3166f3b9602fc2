/* The kernels for NEON, in the subset that 32-bit and 64-bit ARM share. */
#include "pixel/kernel_parts.h"

#if defined(__ARM_NEON)

#include <arm_neon.h>

static bool any_set(uint8x16_t bytes)
{
	return vget_lane_u64(vreinterpret_u64_u8(vorr_u8(vget_low_u8(bytes), vget_high_u8(bytes))),
			     0) != 0;
}

static inline bool sync_row(uint8_t *copy, const uint8_t *source, int bytes,
			    struct span *row_changed)
{
	struct span changed = { 0, 0 };
	int at = 0;

	for (; at + SYNC_CHUNK_BYTES <= bytes; at += SYNC_CHUNK_BYTES) {
		uint8x16_t parts[4], differs = vdupq_n_u8(0);

#pragma GCC unroll 4
		for (int i = 0; i < 4; i++)
			parts[i] = vld1q_u8(source + at + 16 * i);
#pragma GCC unroll 4
		for (int i = 0; i < 4; i++)
			differs =
				vorrq_u8(differs, veorq_u8(parts[i], vld1q_u8(copy + at + 16 * i)));
		if (!any_set(differs))
			continue;
#pragma GCC unroll 4
		for (int i = 0; i < 4; i++)
			vst1q_u8(copy + at + 16 * i, parts[i]);
		if (!changed.end)
			changed.start = at;
		changed.end = at + SYNC_CHUNK_BYTES;
	}
	/* A row of 240 narrow pixels ends in half a chunk. */
	if (bytes - at == 32) {
		uint8x16_t low = vld1q_u8(source + at), high = vld1q_u8(source + at + 16);

		if (any_set(vorrq_u8(veorq_u8(low, vld1q_u8(copy + at)),
				     veorq_u8(high, vld1q_u8(copy + at + 16))))) {
			vst1q_u8(copy + at, low);
			vst1q_u8(copy + at + 16, high);
			changed = span_join(changed, (struct span){ at, bytes });
		}
		at = bytes;
	}
	return sync_rest(row_changed, changed, copy, source, at, bytes);
}

DEFINE_SYNC(static)

static uint8x8_t widen(uint16x8_t pixels, struct widening channel)
{
	uint16x8_t value = vandq_u16(vshlq_u16(pixels, vdupq_n_s16((int16_t)-channel.offset)),
				     vdupq_n_u16(channel.mask));

	return vmovn_u16(vshlq_u16(vmulq_n_u16(value, channel.factor),
				   vdupq_n_s16((int16_t)-channel.excess)));
}

static int unpack_16_bits(uint32_t *to, const uint8_t *from, int count,
			  const struct pixel_format *format)
{
	struct widening red = widening_of(format->red), green = widening_of(format->green),
			blue = widening_of(format->blue);
	int i = 0;

	for (; i + 8 <= count; i += 8) {
		uint16x8_t pixels = vreinterpretq_u16_u8(vld1q_u8(from + 2 * i));
		uint8x8x4_t channels = { { widen(pixels, blue), widen(pixels, green),
					   widen(pixels, red), vdup_n_u8(0) } };

		vst4_u8((uint8_t *)(to + i), channels);
	}
	return i;
}

static int unpack_bytes(uint32_t *to, const uint8_t *from, int count,
			const struct pixel_format *format)
{
	uint32_t bytes = format->bytes;
	/* An index past the table clears X. */
	uint32_t first = 0xffU << 24 | format->red.offset / 8U << 16 |
			 format->green.offset / 8U << 8 | format->blue.offset / 8U;
	uint8x8_t order = vcreate_u8((uint64_t)(first + bytes * 0x010101) << 32 | first);
	int i = 0;

	for (; i + 4 <= count; i += 4, from += 4 * bytes)
		vst1q_u8((uint8_t *)(to + i),
			 vcombine_u8(vtbl1_u8(vld1_u8(from), order),
				     vtbl1_u8(vld1_u8(from + 2 * bytes), order)));
	return i;
}

static void unpack(uint32_t *to, const uint8_t *from, int count, const struct pixel_format *format)
{
	int done = 0;

	if (format->bytes == 2)
		done = unpack_16_bits(to, from, count, format);
	else if (has_byte_channels(format))
		done = unpack_bytes(to, from, count, format);
	if (done < count)
		plain_kernels.unpack(to + done, from + done * format->bytes, count - done, format);
}

static void copy(uint32_t *to, const uint32_t *from, int count, uint32_t mask)
{
	int i = 0;

#pragma GCC unroll 2
	for (; i + 4 <= count; i += 4)
		vst1q_u32(to + i, vandq_u32(vld1q_u32(from + i), vdupq_n_u32(mask)));
	if (i < count)
		plain_kernels.copy(to + i, from + i, count - i, mask);
}

static void reverse(uint32_t *to, const uint32_t *from, int count, uint32_t mask)
{
	int i = 0;

	for (; i + 4 <= count; i += 4) {
		uint32x4_t pairs =
			vrev64q_u32(vandq_u32(vld1q_u32(from + count - 4 - i), vdupq_n_u32(mask)));

		vst1q_u32(to + i, vextq_u32(pairs, pairs, 2));
	}
	if (i < count)
		plain_kernels.reverse(to + i, from, count - i, mask);
}

static void transpose_block(uint32_t *to, ptrdiff_t to_stride, const uint32_t *from,
			    ptrdiff_t from_stride, uint32x4_t masks)
{
	uint32x4x2_t top = vtrnq_u32(vandq_u32(vld1q_u32(from), masks),
				     vandq_u32(vld1q_u32(from + from_stride), masks));
	uint32x4x2_t bottom = vtrnq_u32(vandq_u32(vld1q_u32(from + 2 * from_stride), masks),
					vandq_u32(vld1q_u32(from + 3 * from_stride), masks));

#pragma GCC unroll 2
	for (int x = 0; x < 2; x++) {
		vst1q_u32(to + x * to_stride,
			  vcombine_u32(vget_low_u32(top.val[x]), vget_low_u32(bottom.val[x])));
		vst1q_u32(to + (x + 2) * to_stride,
			  vcombine_u32(vget_high_u32(top.val[x]), vget_high_u32(bottom.val[x])));
	}
}

static void transpose(uint32_t *to, ptrdiff_t to_stride, const uint32_t *from,
		      ptrdiff_t from_stride, int width, int height, uint32_t mask)
{
	for (int x = 0; x + 4 <= width; x += 4)
		for (int y = 0; y + 4 <= height; y += 4)
			transpose_block(to + x * to_stride + y, to_stride,
					from + y * from_stride + x, from_stride, vdupq_n_u32(mask));
	transpose_rest(to, to_stride, from, from_stride, width, height, mask, 4);
}

/* Two pixels, 16 bits a channel. */
static uint16x8_t load_wide(const uint32_t *from)
{
	return vmovl_u8(vld1_u8((const uint8_t *)from));
}

static void blend_rows(uint32_t *to, const uint32_t *from, ptrdiff_t stride,
		       const uint16_t *weights, int taps, int count)
{
	int i = 0;

	for (; i + 4 <= count; i += 4) {
		uint16x8_t low = vdupq_n_u16(0), high = low;

		for (int tap = 0; tap < taps; tap++) {
			low = vmlaq_n_u16(low, load_wide(from + tap * stride + i), weights[tap]);
			high = vmlaq_n_u16(high, load_wide(from + tap * stride + i + 2),
					   weights[tap]);
		}
		vst1q_u8((uint8_t *)(to + i),
			 vcombine_u8(vrshrn_n_u16(low, 8), vrshrn_n_u16(high, 8)));
	}
	if (i < count)
		plain_kernels.blend_rows(to + i, from + i, stride, weights, taps, count - i);
}

static uint16x4_t weigh(const uint32_t *from, const uint16_t *weights, int taps)
{
	uint16x8_t sums = vdupq_n_u16(0);

	for (int tap = 0; tap < taps; tap += 2)
		sums = vmlaq_u16(sums, load_wide(from + tap), vld1q_u16(weights + 4 * tap));
	return vadd_u16(vget_low_u16(sums), vget_high_u16(sums));
}

static void blend_columns(uint32_t *to, const uint32_t *from, const int *firsts,
			  const uint16_t *weights, int taps, int count)
{
	int i = 0;

	for (; i + 2 <= count; i += 2, weights += 8 * taps) {
		uint16x8_t sums =
			vcombine_u16(weigh(from + firsts[i], weights, taps),
				     weigh(from + firsts[i + 1], weights + 4 * taps, taps));

		vst1_u8((uint8_t *)(to + i), vrshrn_n_u16(sums, 8));
	}
	if (i < count)
		plain_kernels.blend_columns(to + i, from, firsts + i, weights, taps, count - i);
}

/* Eight bytes: byte i has bit i set when pixel i differs. */
static uint8x8_t diff8(const uint32_t *a, const uint32_t *b)
{
	uint16x8_t same = vcombine_u16(vmovn_u32(vceqq_u32(vld1q_u32(a), vld1q_u32(b))),
				       vmovn_u32(vceqq_u32(vld1q_u32(a + 4), vld1q_u32(b + 4))));

	return vbic_u8(vcreate_u8(UINT64_C(0x8040201008040201)), vmovn_u16(same));
}

static uint64_t gather_bits(const uint8x8_t pairs[4])
{
	uint8x8_t word = vpadd_u8(vpadd_u8(pairs[0], pairs[1]), vpadd_u8(pairs[2], pairs[3]));

	return vget_lane_u64(vreinterpret_u64_u8(word), 0);
}

static bool diff(uint64_t *bits, const uint32_t *a, const uint32_t *b, int count)
{
	uint64_t any = 0;

	for (int start = 0; start < count; start += 64) {
		uint8x8_t pairs[4];

#pragma GCC unroll 4
		for (int i = 0; i < 4; i++) {
			int at = start + 16 * i;

			pairs[i] = at < count ? vpadd_u8(diff8(a + at, b + at),
							 diff8(a + at + 8, b + at + 8))
					      : vdup_n_u8(0);
		}
		bits[start / 64] = gather_bits(pairs);
		any |= bits[start / 64];
	}
	return any != 0;
}

/* For 16 channels with 8 bits each. */
static uint16x8_t add_errors(uint16x8_t sums, uint8x16_t a, uint8x16_t b)
{
	return vpadalq_u8(sums, vqsubq_u8(vabdq_u8(a, b), vdupq_n_u8(4 * FAINT_LEVELS)));
}

static uint32_t levels_in(uint16x8_t sums)
{
	uint16x4_t half = vadd_u16(vget_low_u16(sums), vget_high_u16(sums));

	return (uint32_t)vget_lane_u64(vpaddl_u32(vpaddl_u16(half)), 0) / 4;
}

static void visible_error(uint32_t *errors, const uint32_t *a, const uint32_t *b, int runs)
{
	for (; runs > 0; runs--, a += ERROR_RUN_PIXELS, b += ERROR_RUN_PIXELS) {
		uint16x8_t sums = vdupq_n_u16(0);

#pragma GCC unroll 4
		for (int i = 0; i < ERROR_RUN_PIXELS; i += 4)
			sums = add_errors(sums, vld1q_u8((const uint8_t *)(a + i)),
					  vld1q_u8((const uint8_t *)(b + i)));
		*errors++ += levels_in(sums);
	}
}

/* Sixteen narrow pixels, as their three channels with 8 bits each. */
static inline uint8x16x3_t load_channels(const uint16_t *from)
{
	uint8x16x2_t in = vld2q_u8((const uint8_t *)from);
	uint8x16_t green = vsriq_n_u8(vshlq_n_u8(in.val[1], 5), in.val[0], 3);

	return (uint8x16x3_t){ { vshlq_n_u8(in.val[0], 3), vandq_u8(green, vdupq_n_u8(0xfc)),
				 vandq_u8(in.val[1], vdupq_n_u8(0xf8)) } };
}

static void visible_error_narrow(uint32_t *errors, const uint16_t *a, const uint16_t *b, int runs)
{
	for (; runs > 0; runs--, a += ERROR_RUN_PIXELS, b += ERROR_RUN_PIXELS) {
		uint8x16x3_t first = load_channels(a), second = load_channels(b);
		uint16x8_t sums = vdupq_n_u16(0);

#pragma GCC unroll 3
		for (int i = 0; i < 3; i++)
			sums = add_errors(sums, first.val[i], second.val[i]);
		*errors++ += levels_in(sums);
	}
}

enum { BLUE, GREEN, RED };

static void pack565(uint8_t *to, const uint32_t *from, ptrdiff_t stride, int width, int rows)
{
	for (int y = 0; y < rows; y++, to += 2 * width) {
		for (int x = 0; x < width; x += 16) {
			uint8x16x4_t in = vld4q_u8((const uint8_t *)(from + y * stride + x));
			uint8x16x2_t out = { { vsriq_n_u8(in.val[RED], in.val[GREEN], 5),
					       vsriq_n_u8(vshlq_n_u8(in.val[GREEN], 3),
							  in.val[BLUE], 3) } };

			vst2q_u8(to + 2 * x, out);
		}
	}
}

static void pack666(uint8_t *to, const uint32_t *from, ptrdiff_t stride, int width, int rows)
{
	for (int y = 0; y < rows; y++, to += 3 * width) {
		for (int x = 0; x < width; x += 16) {
			uint8x16x4_t in = vld4q_u8((const uint8_t *)(from + y * stride + x));
			uint8x16x3_t out = { { in.val[RED], in.val[GREEN], in.val[BLUE] } };

			vst3q_u8(to + 3 * x, out);
		}
	}
}

static void reverse_narrow(uint16_t *to, const uint16_t *from, int count)
{
	for (; count >= 8; count -= 8, to += 8) {
		uint16x8_t halves = vrev64q_u16(vld1q_u16(from + count - 8));

		vst1q_u16(to, vextq_u16(halves, halves, 4));
	}
	if (count)
		plain_kernels.reverse_narrow(to, from, count);
}

/* Eight by eight. Interleaving row i with row i + 4, three times, transposes. */
static void transpose_narrow_block(uint16_t *to, ptrdiff_t to_stride, const uint16_t *from,
				   ptrdiff_t from_stride)
{
	uint16x8_t rows[4][8];

#pragma GCC unroll 8
	for (int y = 0; y < 8; y++)
		rows[0][y] = vld1q_u16(from + y * from_stride);
#pragma GCC unroll 3
	for (int pass = 0; pass < 3; pass++) {
#pragma GCC unroll 4
		for (int i = 0; i < 4; i++) {
			uint16x8x2_t zipped = vzipq_u16(rows[pass][i], rows[pass][i + 4]);

			rows[pass + 1][2 * i] = zipped.val[0];
			rows[pass + 1][2 * i + 1] = zipped.val[1];
		}
	}
#pragma GCC unroll 8
	for (int x = 0; x < 8; x++)
		vst1q_u16(to + x * to_stride, rows[3][x]);
}

static void transpose_narrow(uint16_t *to, ptrdiff_t to_stride, const uint16_t *from,
			     ptrdiff_t from_stride, int width, int height)
{
	for (int x = 0; x + 8 <= width; x += 8)
		for (int y = 0; y + 8 <= height; y += 8)
			transpose_narrow_block(to + x * to_stride + y, to_stride,
					       from + y * from_stride + x, from_stride);
	transpose_narrow_rest(to, to_stride, from, from_stride, width, height, width & -8,
			      height & -8);
}

static uint8x8_t diff8_narrow(const uint16_t *a, const uint16_t *b)
{
	return vbic_u8(vcreate_u8(UINT64_C(0x8040201008040201)),
		       vmovn_u16(vceqq_u16(vld1q_u16(a), vld1q_u16(b))));
}

static bool diff_narrow(uint64_t *bits, const uint16_t *a, const uint16_t *b, int count)
{
	uint64_t any = 0;

	for (; count > 0; count -= 64, a += 64, b += 64) {
		uint8x8_t pairs[4];

#pragma GCC unroll 4
		for (int i = 0; i < 4; i++)
			pairs[i] = 16 * i < count
					   ? vpadd_u8(diff8_narrow(a + 16 * i, b + 16 * i),
						      diff8_narrow(a + 16 * i + 8, b + 16 * i + 8))
					   : vdup_n_u8(0);
		*bits = gather_bits(pairs);
		any |= *bits++;
	}
	return any != 0;
}

static void pack565_narrow(uint8_t *to, const uint16_t *from, ptrdiff_t stride, int width, int rows,
			   bool red_is_low)
{
	for (int y = 0; y < rows; y++, to += 2 * width) {
		for (int x = 0; x < width; x += 8) {
			uint16x8_t pixels = vld1q_u16(from + y * stride + x);

			if (red_is_low)
				pixels = vsliq_n_u16(vsriq_n_u16(pixels, pixels, 11), pixels, 11);
			vst1q_u8(to + 2 * x, vrev16q_u8(vreinterpretq_u8_u16(pixels)));
		}
	}
}

static void pack666_narrow(uint8_t *to, const uint16_t *from, ptrdiff_t stride, int width, int rows,
			   bool red_is_low)
{
	const uint8x16_t six_bits = vdupq_n_u8(0xfc);

	for (int y = 0; y < rows; y++, to += 3 * width) {
		for (int x = 0; x < width; x += 16) {
			uint8x16x2_t in = vld2q_u8((const uint8_t *)(from + y * stride + x));
			uint8x16_t low = vshlq_n_u8(in.val[0], 3), high = in.val[1];
			uint8x16_t green = vsriq_n_u8(vshlq_n_u8(high, 5), in.val[0], 3);

			low = vandq_u8(vsriq_n_u8(low, low, 5), six_bits);
			high = vandq_u8(vsriq_n_u8(high, high, 5), six_bits);

			uint8x16x3_t out = { { red_is_low ? low : high, vandq_u8(green, six_bits),
					       red_is_low ? high : low } };

			vst3q_u8(to + 3 * x, out);
		}
	}
}

const struct kernels *neon_kernels(void)
{
	static const struct kernels kernels = { .name = "NEON",
						.instruction_ns = 1,
						KERNEL_FUNCTIONS };

	return &kernels;
}

#else

const struct kernels *neon_kernels(void)
{
	return NULL;
}

#endif
