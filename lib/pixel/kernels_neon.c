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

		uint8x8_t word =
			vpadd_u8(vpadd_u8(pairs[0], pairs[1]), vpadd_u8(pairs[2], pairs[3]));

		bits[start / 64] = vget_lane_u64(vreinterpret_u64_u8(word), 0);
		any |= bits[start / 64];
	}
	return any != 0;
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

static uint8x16_t bits_in_bytes(uint64x2_t words)
{
	return vcntq_u8(vreinterpretq_u8_u64(words));
}

/* One sum for each half. */
static uint32x2_t sum_bytes(uint8x16_t bytes)
{
	return vmovn_u64(vpaddlq_u32(vpaddlq_u16(vpaddlq_u8(bytes))));
}

static void band_costs(uint32_t *costs, const uint64_t *bands, int count, int reach,
		       uint32_t cell_cost, uint32_t run_cost)
{
	int shifts[6], steps = lengthening_shifts(reach, shifts), i = 0;

	for (; i + 2 <= count; i += 2) {
		uint64x2_t cells = vld1q_u64(bands + i);
		/* The bits that lengthening pushes out of the word are counted apart. */
		uint64x2_t lost = vshlq_u64(cells, vdupq_n_s64(reach - 64));

		for (int step = 0; step < steps; step++) {
			cells = vorrq_u64(cells, vshlq_u64(cells, vdupq_n_s64(shifts[step])));
			lost = vorrq_u64(lost, vshlq_u64(lost, vdupq_n_s64(-shifts[step])));
		}

		uint32x2_t counts = sum_bytes(vaddq_u8(bits_in_bytes(cells), bits_in_bytes(lost)));
		uint32x2_t runs = sum_bytes(bits_in_bytes(vbicq_u64(cells, vshlq_n_u64(cells, 1))));

		vst1_u32(costs + i, vmla_n_u32(vmul_n_u32(counts, cell_cost), runs, run_cost));
	}
	if (i < count)
		plain_kernels.band_costs(costs + i, bands + i, count - i, reach, cell_cost,
					 run_cost);
}

const struct kernels *neon_kernels(void)
{
	static const struct kernels kernels = { .name = "NEON", KERNEL_FUNCTIONS };

	return &kernels;
}

#else

const struct kernels *neon_kernels(void)
{
	return NULL;
}

#endif
