#include "source/drm/yuv.h"

#include <drm_fourcc.h>
#include <stddef.h>

#include "base/util.h"

static const struct yuv_layout layouts[] = {
	{ DRM_FORMAT_NV12, 2, 1, 1, { 0, 0, 1 }, { 1, 0, 2 }, { 1, 1, 2 } },
	{ DRM_FORMAT_NV21, 2, 1, 1, { 0, 0, 1 }, { 1, 1, 2 }, { 1, 0, 2 } },
	{ DRM_FORMAT_NV16, 2, 1, 0, { 0, 0, 1 }, { 1, 0, 2 }, { 1, 1, 2 } },
	{ DRM_FORMAT_NV61, 2, 1, 0, { 0, 0, 1 }, { 1, 1, 2 }, { 1, 0, 2 } },
	{ DRM_FORMAT_NV24, 2, 0, 0, { 0, 0, 1 }, { 1, 0, 2 }, { 1, 1, 2 } },
	{ DRM_FORMAT_NV42, 2, 0, 0, { 0, 0, 1 }, { 1, 1, 2 }, { 1, 0, 2 } },
	{ DRM_FORMAT_YUV420, 3, 1, 1, { 0, 0, 1 }, { 1, 0, 1 }, { 2, 0, 1 } },
	{ DRM_FORMAT_YVU420, 3, 1, 1, { 0, 0, 1 }, { 2, 0, 1 }, { 1, 0, 1 } },
	{ DRM_FORMAT_YUV422, 3, 1, 0, { 0, 0, 1 }, { 1, 0, 1 }, { 2, 0, 1 } },
	{ DRM_FORMAT_YVU422, 3, 1, 0, { 0, 0, 1 }, { 2, 0, 1 }, { 1, 0, 1 } },
	{ DRM_FORMAT_YUV444, 3, 0, 0, { 0, 0, 1 }, { 1, 0, 1 }, { 2, 0, 1 } },
	{ DRM_FORMAT_YVU444, 3, 0, 0, { 0, 0, 1 }, { 2, 0, 1 }, { 1, 0, 1 } },
	{ DRM_FORMAT_YUYV, 1, 1, 0, { 0, 0, 2 }, { 0, 1, 4 }, { 0, 3, 4 } },
	{ DRM_FORMAT_YVYU, 1, 1, 0, { 0, 0, 2 }, { 0, 3, 4 }, { 0, 1, 4 } },
	{ DRM_FORMAT_UYVY, 1, 1, 0, { 0, 1, 2 }, { 0, 0, 4 }, { 0, 2, 4 } },
	{ DRM_FORMAT_VYUY, 1, 1, 0, { 0, 1, 2 }, { 0, 2, 4 }, { 0, 0, 4 } },
	/* The high byte of each sample is more than a panel shows. */
	{ DRM_FORMAT_P010, 2, 1, 1, { 0, 1, 2 }, { 1, 1, 4 }, { 1, 3, 4 } },
};

const struct yuv_layout *yuv_layout_find(uint32_t fourcc)
{
	for (size_t i = 0; i < ARRAY_LENGTH(layouts); i++)
		if (layouts[i].fourcc == fourcc)
			return &layouts[i];
	return NULL;
}

bool yuv_is_video_format(uint32_t fourcc)
{
	/* By their letters, since older headers lack some of the names. */
	static const char *const others[] = { "P030", "P012", "P016", "P210", "NV15",
					      "NV20", "NV30", "YU08", "YU10", "Y210",
					      "YUV9", "YVU9", "YU11", "YV11" };

	for (size_t i = 0; i < ARRAY_LENGTH(others); i++)
		if (fourcc == fourcc_code(others[i][0], others[i][1], others[i][2], others[i][3]))
			return true;
	return yuv_layout_find(fourcc) != NULL;
}

#define FIXED(value) ((int)((value) * (1 << YUV_FRACTION_BITS) + 0.5))
/* From the shares of red and blue in luma, and the steps that luma and chroma span. */
#define MATRIX(red, blue, black, luma_steps, chroma_steps)                                         \
	black, FIXED(255.0 / (luma_steps)), FIXED(510 * (1 - (red)) / (chroma_steps)),             \
		FIXED(510 * (1 - (blue)) * (blue) / (1 - (red) - (blue)) / (chroma_steps)),        \
		FIXED(510 * (1 - (red)) * (red) / (1 - (red) - (blue)) / (chroma_steps)),          \
		FIXED(510 * (1 - (blue)) / (chroma_steps))

const struct yuv_matrix *yuv_matrix_find(enum yuv_encoding encoding, bool full_range)
{
	static const struct yuv_matrix matrices[][2] = {
		[YUV_BT601] = { { MATRIX(0.299, 0.114, 16, 219, 224) },
				{ MATRIX(0.299, 0.114, 0, 255, 255) } },
		[YUV_BT709] = { { MATRIX(0.2126, 0.0722, 16, 219, 224) },
				{ MATRIX(0.2126, 0.0722, 0, 255, 255) } },
		[YUV_BT2020] = { { MATRIX(0.2627, 0.0593, 16, 219, 224) },
				 { MATRIX(0.2627, 0.0593, 0, 255, 255) } },
	};

	return &matrices[(size_t)encoding < ARRAY_LENGTH(matrices) ? encoding : YUV_BT601]
			[full_range];
}
