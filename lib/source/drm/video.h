/*
 * The copy of a YUV plane. Video is mostly larger than the screen, so only the rows that the screen
 * shows are read, and only the pixels that it shows are converted.
 */
#ifndef PANELD_SOURCE_DRM_VIDEO_H
#define PANELD_SOURCE_DRM_VIDEO_H

#include "pixel/kernels.h"
#include "source/drm/walk.h"

struct video {
	struct walks walks;
	struct video_part {
		struct rect window; /* see plane_part_window() */
		size_t start_bytes; /* in the copy */
		int stride_bytes;
		/* During one pass over the rows: the last that was read, and whether it differed.
		 */
		int read_row;
		bool differed;
	} parts[YUV_PARTS_MAX];
};

/* Starts a pass over the rows, and returns the bytes that the copy needs. */
size_t video_prepare(struct video *video, const struct plane *plane);

/*
 * Brings up to date what one line of the plane's `to` shows: a row, or a column where the plane
 * lies sideways. Returns whether that differed. A pass takes the lines in order.
 */
bool video_sync_line(struct video *video, const struct plane *plane, uint8_t *copy, int line,
		     const struct kernels *kernels);

/* Converts part of a row of `to`. */
void video_draw(uint32_t *colours, const struct video *video, const struct plane *plane,
		const uint8_t *copy, int x, int y, int count);

#endif
