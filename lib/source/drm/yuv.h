/* How video lies in memory, and what its samples mean. */
#ifndef PANELD_SOURCE_DRM_YUV_H
#define PANELD_SOURCE_DRM_YUV_H

#include <stdbool.h>
#include <stdint.h>

/* A "part" is what DRM calls a plane of a framebuffer: each has a buffer and a pitch. */
enum { YUV_PARTS_MAX = 3, YUV_FRACTION_BITS = 16 };

/* The values are those of the property COLOR_ENCODING. */
enum yuv_encoding { YUV_BT601, YUV_BT709, YUV_BT2020 };

struct yuv_layout {
	uint32_t fourcc;
	uint8_t part_count;
	uint8_t x_shift, y_shift; /* from a pixel's place to that of its chroma */
	struct yuv_component {
		uint8_t part, offset_bytes, step_bytes;
	} y, u, v;
};

/* What a step of a sample adds to a colour, with YUV_FRACTION_BITS. */
struct yuv_matrix {
	int black, luma, red_v, green_u, green_v, blue_u;
};

/* NULL for a format that cannot be converted. */
const struct yuv_layout *yuv_layout_find(uint32_t fourcc);
/* Whether decoders write this format, be it one that can be converted or not. */
bool yuv_is_video_format(uint32_t fourcc);

const struct yuv_matrix *yuv_matrix_find(enum yuv_encoding encoding, bool full_range);

static inline uint32_t yuv_level(int sum)
{
	return sum < 0				 ? 0
	       : sum >= 256 << YUV_FRACTION_BITS ? 255
						 : (uint32_t)sum >> YUV_FRACTION_BITS;
}

static inline uint32_t yuv_to_rgb(const struct yuv_matrix *matrix, int y, int u, int v)
{
	int grey = (y - matrix->black) * matrix->luma + (1 << (YUV_FRACTION_BITS - 1));

	u -= 128;
	v -= 128;
	return yuv_level(grey + v * matrix->red_v) << 16 |
	       yuv_level(grey - u * matrix->green_u - v * matrix->green_v) << 8 |
	       yuv_level(grey + u * matrix->blue_u);
}

#endif
