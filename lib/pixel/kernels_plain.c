/* The reference kernels. The other sets are tested against them, and leave them their odd ends. */
#include <stdlib.h>
#include <string.h>

#include "pixel/kernel_parts.h"

static bool sync_row(uint8_t *copy, const uint8_t *source, int bytes, struct span *changed)
{
	uint8_t block[16 * SYNC_CHUNK_BYTES];
	bool any = false;

	for (int start = 0; start < bytes; start += (int)sizeof(block)) {
		int size = min_int(bytes - start, (int)sizeof(block));

		memcpy(block, source + start, (size_t)size);
		if (memcmp(block, copy + start, (size_t)size) == 0)
			continue;
		for (int at = 0; at < size; at += SYNC_CHUNK_BYTES) {
			int end = min_int(at + SYNC_CHUNK_BYTES, size);

			if (memcmp(block + at, copy + start + at, (size_t)(end - at)) != 0)
				*changed = span_join(*changed,
						     (struct span){ start + at, start + end });
		}
		memcpy(copy + start, block, (size_t)size);
		any = true;
	}
	return any;
}

DEFINE_SYNC(static)

static uint32_t widen(uint32_t pixel, struct widening channel)
{
	return (pixel >> channel.offset & channel.mask) * channel.factor >> channel.excess;
}

static void unpack(uint32_t *to, const uint8_t *from, int count, const struct pixel_format *format)
{
	struct widening red = widening_of(format->red), green = widening_of(format->green),
			blue = widening_of(format->blue);
	int bytes = format->bytes;

	for (int i = 0; i < count; i++, from += bytes) {
		uint32_t pixel;

		memcpy(&pixel, from, sizeof(pixel)); /* the channels leave out what is too much */
		to[i] = widen(pixel, red) << 16 | widen(pixel, green) << 8 | widen(pixel, blue);
	}
}

static void copy(uint32_t *to, const uint32_t *from, int count, uint32_t mask)
{
	for (int i = 0; i < count; i++)
		to[i] = from[i] & mask;
}

static void reverse(uint32_t *to, const uint32_t *from, int count, uint32_t mask)
{
	for (int i = 0; i < count; i++)
		to[i] = from[count - 1 - i] & mask;
}

static void transpose(uint32_t *to, ptrdiff_t to_stride, const uint32_t *from,
		      ptrdiff_t from_stride, int width, int height, uint32_t mask)
{
	for (int x = 0; x < width; x++)
		for (int y = 0; y < height; y++)
			to[x * to_stride + y] = from[y * from_stride + x] & mask;
}

/* Two channels at a time: each sum fits its half of the word. */
static uint32_t blend(const uint32_t *from, ptrdiff_t step, const uint16_t *weights,
		      int weight_step, int taps)
{
	const uint32_t pair = 0x00ff00ff;
	uint32_t even = 0x00800080, odd = 0x00800080;

	for (int tap = 0; tap < taps; tap++) {
		even += (from[tap * step] & pair) * weights[tap * weight_step];
		odd += (from[tap * step] >> 8 & pair) * weights[tap * weight_step];
	}
	return (even >> 8 & pair) | (odd & ~pair);
}

static void blend_rows(uint32_t *to, const uint32_t *from, ptrdiff_t stride,
		       const uint16_t *weights, int taps, int count)
{
	for (int i = 0; i < count; i++)
		to[i] = blend(from + i, stride, weights, 1, taps);
}

static void blend_columns(uint32_t *to, const uint32_t *from, const int *firsts,
			  const uint16_t *weights, int taps, int count)
{
	for (int i = 0; i < count; i++)
		to[i] = blend(from + firsts[i], 1, weights + i * taps * 4, 4, taps);
}

static bool diff(uint64_t *bits, const uint32_t *a, const uint32_t *b, int count)
{
	uint64_t any = 0;

	for (int start = 0; start < count; start += 64) {
		uint64_t word = 0;

		for (int i = min_int(count, start + 64) - 1; i >= start; i--)
			word = word << 1 | (a[i] != b[i]);
		bits[start / 64] = word;
		any |= word;
	}
	return any != 0;
}

static uint32_t channel_error(uint32_t a, uint32_t b, uint32_t mask)
{
	return (uint32_t)max_int(abs((int)(a & mask) - (int)(b & mask)) - FAINT_LEVELS, 0);
}

static void visible_error(uint32_t *errors, const uint32_t *a, const uint32_t *b, int runs)
{
	for (int i = 0; i < runs * ERROR_RUN_PIXELS; i++)
		for (int shift = 2; shift < 24; shift += 8)
			errors[i / ERROR_RUN_PIXELS] +=
				channel_error(a[i] >> shift, b[i] >> shift, 0x3f);
}

static void visible_error_narrow(uint32_t *errors, const uint16_t *a, const uint16_t *b, int runs)
{
	for (int i = 0; i < runs * ERROR_RUN_PIXELS; i++)
		errors[i / ERROR_RUN_PIXELS] += channel_error(2U * a[i], 2U * b[i], 0x3e) +
						channel_error(a[i] >> 5, b[i] >> 5, 0x3f) +
						channel_error(a[i] >> 10, b[i] >> 10, 0x3e);
}

static void pack565(uint8_t *to, const uint32_t *from, ptrdiff_t stride, int width, int rows)
{
	for (int y = 0; y < rows; y++) {
		for (int x = 0; x < width; x++) {
			uint32_t pixel = from[y * stride + x];

			*to++ = (uint8_t)((pixel >> 16 & 0xf8) | (pixel >> 13 & 0x07));
			*to++ = (uint8_t)((pixel >> 5 & 0xe0) | (pixel >> 3 & 0x1f));
		}
	}
}

static void pack666(uint8_t *to, const uint32_t *from, ptrdiff_t stride, int width, int rows)
{
	for (int y = 0; y < rows; y++) {
		for (int x = 0; x < width; x++) {
			uint32_t pixel = from[y * stride + x];

			*to++ = (uint8_t)(pixel >> 16);
			*to++ = (uint8_t)(pixel >> 8);
			*to++ = (uint8_t)pixel;
		}
	}
}

static void reverse_narrow(uint16_t *to, const uint16_t *from, int count)
{
	for (int i = 0; i < count; i++)
		to[i] = from[count - 1 - i];
}

static void transpose_narrow(uint16_t *to, ptrdiff_t to_stride, const uint16_t *from,
			     ptrdiff_t from_stride, int width, int height)
{
	for (int y = 0; y < height; y++)
		for (int x = 0; x < width; x++)
			to[x * to_stride + y] = from[y * from_stride + x];
}

static bool diff_narrow(uint64_t *bits, const uint16_t *a, const uint16_t *b, int count)
{
	memset(bits, 0, (size_t)divide_up(count, 64) * sizeof(*bits));
	for (int i = 0; i < count; i++)
		bits[i / 64] |= (uint64_t)(a[i] != b[i]) << i % 64;
	return memcmp(a, b, (size_t)count * sizeof(*a)) != 0;
}

static uint32_t widen_narrow(uint16_t pixel, bool red_is_low)
{
	uint32_t low = widen(pixel, widening_of((struct channel){ 0, 5 }));
	uint32_t green = widen(pixel, widening_of((struct channel){ 5, 6 }));
	uint32_t high = widen(pixel, widening_of((struct channel){ 11, 5 }));

	return (red_is_low ? low << 16 | high : high << 16 | low) | green << 8;
}

static void pack565_narrow(uint8_t *to, const uint16_t *from, ptrdiff_t stride, int width, int rows,
			   bool red_is_low)
{
	for (int i = 0; i < width * rows; i++) {
		uint32_t pixel = widen_narrow(from[i / width * stride + i % width], red_is_low);

		pack565(to + 2 * i, &pixel, 0, 1, 1);
	}
}

static void pack666_narrow(uint8_t *to, const uint16_t *from, ptrdiff_t stride, int width, int rows,
			   bool red_is_low)
{
	for (int i = 0; i < width * rows; i++) {
		uint32_t pixel =
			widen_narrow(from[i / width * stride + i % width], red_is_low) & 0xfcfcfc;

		pack666(to + 3 * i, &pixel, 0, 1, 1);
	}
}

const struct kernels plain_kernels = {
	.name = "plain C",
	KERNEL_FUNCTIONS,
};
