#include "source/drm/video.h"

size_t video_prepare(struct video *video, const struct plane *plane)
{
	size_t bytes = 0;

	video->walks = walks_of(plane);
	for (int i = 0; i < plane->yuv->part_count; i++) {
		struct rect window = plane_part_window(plane, i);
		int stride_bytes = divide_up(window.width, SYNC_CHUNK_BYTES) * SYNC_CHUNK_BYTES;

		video->parts[i] = (struct video_part){ window, bytes, stride_bytes, -1, false };
		bytes += (size_t)stride_bytes * (size_t)window.height;
	}
	return bytes;
}

bool video_sync_line(struct video *video, const struct plane *plane, uint8_t *copy, int line,
		     const struct kernels *kernels)
{
	const struct walks *walks = &video->walks;
	int y = plane->from.y + walk_to(walks->sideways ? walks->across : walks->down, line);
	bool differed = false;

	for (int i = 0; i < plane->yuv->part_count; i++) {
		struct video_part *part = &video->parts[i];
		struct plane_part source = plane_part(plane, i);
		int row = i ? y >> plane->yuv->y_shift : y;
		struct span changed = { 0, 0 };

		if (row != part->read_row)
			part->differed = kernels->sync(
				copy + part->start_bytes +
					(row - part->window.y) * part->stride_bytes,
				0, source.bytes + (size_t)row * source.pitch_bytes + part->window.x,
				0, part->window.width, 1, &changed);
		part->read_row = row;
		differed |= part->differed;
	}
	return differed;
}

/* Along a row of the screen, a component's samples are at origin + (place >> shift) * step. */
struct track {
	int origin_bytes, shift, step_bytes;
};

static struct track track_of(const struct video *video, struct yuv_component component, int x_shift,
			     int y_shift, int fixed_place)
{
	const struct video_part *part = &video->parts[component.part];
	int corner_bytes = (int)part->start_bytes + component.offset_bytes - part->window.x -
			   part->window.y * part->stride_bytes;

	if (video->walks.sideways)
		return (struct track){ corner_bytes +
					       (fixed_place >> x_shift) * component.step_bytes,
				       y_shift, part->stride_bytes };
	return (struct track){ corner_bytes + (fixed_place >> y_shift) * part->stride_bytes,
			       x_shift, component.step_bytes };
}

void video_draw(uint32_t *colours, const struct video *video, const struct plane *plane,
		const uint8_t *copy, int x, int y, int count)
{
	const struct yuv_layout *layout = plane->yuv;
	const struct yuv_matrix matrix = *yuv_matrix_find(plane->encoding, plane->full_range);
	bool sideways = video->walks.sideways;
	struct walk across = video->walks.across;
	int fixed_place =
		(sideways ? plane->from.x : plane->from.y) + walk_to(video->walks.down, y);
	struct track luma = track_of(video, layout->y, 0, 0, fixed_place);
	struct track u = track_of(video, layout->u, layout->x_shift, layout->y_shift, fixed_place);
	struct track v = track_of(video, layout->v, layout->x_shift, layout->y_shift, fixed_place);

	across.origin += sideways ? plane->from.y : plane->from.x;
	for (int i = 0; i < count; i++) {
		int place = walk_to(across, x + i);
		/* U and V have windows of one shape, and so one step. */
		int chroma_bytes = (place >> u.shift) * u.step_bytes;

		colours[i] = yuv_to_rgb(&matrix, copy[luma.origin_bytes + place * luma.step_bytes],
					copy[u.origin_bytes + chroma_bytes],
					copy[v.origin_bytes + chroma_bytes]);
	}
}
