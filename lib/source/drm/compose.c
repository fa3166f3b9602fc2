#include "source/drm/compose.h"

#include <stdlib.h>
#include <string.h>

#include "source/drm/blend.h"
#include "source/drm/tiling.h"

void composer_finish(struct composer *composer)
{
	for (int i = 0; i < PLANES_MAX; i++)
		free(composer->layers[i].copy.bytes);
	free(composer->picture.bytes);
	free(composer->stale.bytes);
	free(composer->tile_rows.bytes);
	free(composer->gathered.bytes);
	free(composer->colours.bytes);
	*composer = (struct composer){ 0 };
}

void composer_invalidate(struct composer *composer)
{
	composer->picture_is_whole = false;
}

static bool reserve(struct room *room, size_t size, struct error *error)
{
	if (size <= room->size)
		return true;
	free(room->bytes);
	room->bytes = pixels_allocate(size, error);
	room->size = room->bytes ? size : 0;
	return room->bytes != NULL;
}

static void mark_stale(struct composer *composer, struct rect rect)
{
	struct span columns = { max_int(rect.x, 0), min_int(rect.x + rect.width, composer->width) };
	struct span *stale = composer->stale.bytes;

	for (int y = max_int(rect.y, 0); y < min_int(rect.y + rect.height, composer->height); y++)
		stale[y] = span_join(stale[y], columns);
}

/* A pan by an odd number of pixels pairs them with other chroma. */
static bool is_converted_alike(const struct plane *a, const struct plane *b)
{
	return a->yuv == b->yuv &&
	       (!a->yuv || (a->encoding == b->encoding && a->full_range == b->full_range &&
			    a->from.x % 2 == b->from.x % 2 && a->from.y % 2 == b->from.y % 2));
}

/* Whether equal copies would be drawn alike. A page flip or a pan changes none of this. */
static bool is_drawn_alike(const struct plane *a, const struct plane *b)
{
	return memcmp(&a->to, &b->to, sizeof(a->to)) == 0 && a->from.width == b->from.width &&
	       a->from.height == b->from.height && pixel_format_equal(&a->format, &b->format) &&
	       a->alpha.length == b->alpha.length && a->rotation == b->rotation &&
	       a->opacity == b->opacity && a->blend == b->blend && is_converted_alike(a, b);
}

static struct span tile_columns(const struct plane *plane)
{
	struct rect from = plane->from;

	return (struct span){ from.x * plane->format.bytes / TILE_WIDTH_BYTES,
			      divide_up((from.x + from.width) * plane->format.bytes,
					TILE_WIDTH_BYTES) };
}

static bool take_plane(struct composer *composer, int index, const struct plane *plane,
		       struct error *error)
{
	struct layer *layer = &composer->layers[index];
	bool is_new = index >= composer->layer_count;
	struct span tiles = plane->t_tiled ? tile_columns(plane) : (struct span){ 0, 0 };

	if (is_new || !is_drawn_alike(&layer->plane, plane)) {
		mark_stale(composer, plane->to);
		if (!is_new)
			mark_stale(composer, layer->plane.to);
	}
	layer->plane = *plane;
	if (plane->yuv)
		return reserve(&layer->copy, video_prepare(&layer->video, plane), error);
	layer->stride_bytes = divide_up(plane->from.width * plane->format.bytes, SYNC_CHUNK_BYTES) *
			      SYNC_CHUNK_BYTES;
	return reserve(&layer->copy, (size_t)layer->stride_bytes * (size_t)plane->from.height,
		       error) &&
	       reserve(&composer->tile_rows,
		       (size_t)(tiles.end - tiles.start) * TILE_WIDTH_BYTES * TILE_ROWS, error);
}

bool composer_prepare(struct composer *composer, const struct screen_state *screen,
		      struct error *error)
{
	size_t row_bytes = (size_t)screen->width * sizeof(uint32_t), rows = (size_t)screen->height;
	bool ready = reserve(&composer->picture, row_bytes * rows, error) &&
		     reserve(&composer->stale, rows * sizeof(struct span), error) &&
		     reserve(&composer->gathered, row_bytes, error) &&
		     reserve(&composer->colours, row_bytes, error);

	if (!composer->kernels)
		composer->kernels = best_kernels();
	if (screen->width != composer->width || screen->height != composer->height)
		composer_invalidate(composer);
	composer->width = screen->width;
	composer->height = screen->height;
	for (int i = 0; ready && i < screen->plane_count; i++)
		ready = take_plane(composer, i, &screen->planes[i], error);
	for (int i = screen->plane_count; ready && i < composer->layer_count; i++)
		mark_stale(composer, composer->layers[i].plane.to);
	composer->layer_count = screen->plane_count;
	if (!ready)
		composer_finish(composer);
	return ready;
}

/* Up to TILE_ROWS rows of the copy, from row `top` on. Returns whether any differed. */
static bool sync_band(struct composer *composer, const struct layer *layer, int top, int rows,
		      const uint8_t *source, size_t source_stride_bytes)
{
	const struct plane *plane = &layer->plane;
	int bytes = plane->format.bytes;
	struct span changed[TILE_ROWS] = { 0 };

	if (!composer->kernels->sync((uint8_t *)layer->copy.bytes + top * layer->stride_bytes,
				     layer->stride_bytes, source, (ptrdiff_t)source_stride_bytes,
				     plane->from.width * bytes, rows, changed))
		return false;
	for (int y = 0; y < rows && plane_is_one_to_one(plane); y++) {
		int left = changed[y].start / bytes, right = divide_up(changed[y].end, bytes);

		mark_stale(composer, (struct rect){ plane->to.x + left, plane->to.y + top + y,
						    right - left, 1 });
	}
	return true;
}

static void sync_layer(struct composer *composer, const struct layer *layer)
{
	const struct plane *plane = &layer->plane;
	struct rect from = plane->from;
	struct span tiles = tile_columns(plane);
	int left_bytes = from.x * plane->format.bytes, bottom = from.y + from.height;
	bool differed = false;

	for (int y = from.y, rows; y < bottom; y += rows) {
		size_t stride_bytes = plane->pitch_bytes;
		const uint8_t *source = plane->pixels + (size_t)y * stride_bytes + left_bytes;

		rows = min_int(TILE_ROWS - y % TILE_ROWS, bottom - y);
		if (plane->t_tiled) {
			uint8_t *linear = composer->tile_rows.bytes;

			stride_bytes = (size_t)(tiles.end - tiles.start) * TILE_WIDTH_BYTES;
			tiles_to_rows(linear, stride_bytes, plane->pixels, plane->pitch_bytes,
				      y / TILE_ROWS, tiles.start, tiles.end - tiles.start);
			source = linear + (size_t)(y % TILE_ROWS) * stride_bytes +
				 left_bytes % TILE_WIDTH_BYTES;
		}
		differed |= sync_band(composer, layer, y - from.y, rows, source, stride_bytes);
	}
	if (differed && !plane_is_one_to_one(plane))
		mark_stale(composer, plane->to);
}

static void sync_video(struct composer *composer, struct layer *layer)
{
	struct rect to = layer->plane.to;
	bool sideways = layer->video.walks.sideways, any_differed = false;
	int first = max_int(0, sideways ? -to.x : -to.y);
	int end = sideways ? min_int(to.width, composer->width - to.x)
			   : min_int(to.height, composer->height - to.y);

	for (int line = first; line < end; line++) {
		bool differed = video_sync_line(&layer->video, &layer->plane, layer->copy.bytes,
						line, composer->kernels);

		if (differed && !sideways)
			mark_stale(composer, (struct rect){ to.x, to.y + line, to.width, 1 });
		any_differed |= differed;
	}
	if (any_differed && sideways)
		mark_stale(composer, to);
}

/* Picks the nearest pixels for part of a row of `to`. */
static void gather(uint8_t *to, const struct layer *layer, int x, int y, int count)
{
	struct walks walks = walks_of(&layer->plane);
	int bytes = layer->plane.format.bytes;
	int step_bytes = walks.sideways ? layer->stride_bytes : bytes;
	const uint8_t *line =
		(const uint8_t *)layer->copy.bytes +
		walk_to(walks.down, y) * (walks.sideways ? bytes : layer->stride_bytes);

	/* Four bytes whatever the format: the next pixel overwrites the excess, or slack takes it.
	 */
	for (int i = 0; i < count; i++, to += bytes)
		memcpy(to, line + walk_to(walks.across, x + i) * step_bytes, sizeof(uint32_t));
}

/* The part of these columns of a row that the plane covers. */
static struct span covered(const struct plane *plane, int y, struct span columns)
{
	struct rect to = plane->to;

	if (y < to.y || y >= to.y + to.height)
		return (struct span){ 0, 0 };
	return (struct span){ max_int(columns.start, to.x), min_int(columns.end, to.x + to.width) };
}

static void draw_layer(struct composer *composer, const struct layer *layer, uint32_t *row, int y,
		       struct span columns)
{
	const struct plane *plane = &layer->plane;
	int own_x = columns.start - plane->to.x, own_y = y - plane->to.y;
	int count = columns.end - columns.start;
	const uint8_t *raw = composer->gathered.bytes;

	if (plane->yuv) {
		uint32_t *colours =
			blend_is_opaque(plane) ? row + columns.start : composer->colours.bytes;

		video_draw(colours, &layer->video, plane, layer->copy.bytes, own_x, own_y, count);
		if (!blend_is_opaque(plane))
			blend_over(row + columns.start, colours, (const uint8_t *)colours, count,
				   plane);
		return;
	}
	if (plane_is_one_to_one(plane))
		raw = (const uint8_t *)layer->copy.bytes + own_y * layer->stride_bytes +
		      own_x * plane->format.bytes;
	else
		gather(composer->gathered.bytes, layer, own_x, own_y, count);
	if (blend_is_opaque(plane)) {
		composer->kernels->unpack(row + columns.start, raw, count, &plane->format);
	} else {
		composer->kernels->unpack(composer->colours.bytes, raw, count, &plane->format);
		blend_over(row + columns.start, composer->colours.bytes, raw, count, plane);
	}
}

static void draw_row(struct composer *composer, int y, struct span columns)
{
	uint32_t *row = (uint32_t *)composer->picture.bytes + y * composer->width;
	int lowest = composer->layer_count - 1;

	/* Nothing beneath a plane that hides all of these pixels needs drawing. */
	for (; lowest >= 0; lowest--) {
		const struct plane *plane = &composer->layers[lowest].plane;
		struct span part = covered(plane, y, columns);

		if (blend_is_opaque(plane) && part.start == columns.start &&
		    part.end == columns.end)
			break;
	}
	if (lowest < 0)
		memset(row + columns.start, 0,
		       (size_t)(columns.end - columns.start) * sizeof(*row));
	for (int i = max_int(lowest, 0); i < composer->layer_count; i++) {
		struct span part = covered(&composer->layers[i].plane, y, columns);

		if (!span_is_empty(part))
			draw_layer(composer, &composer->layers[i], row, y, part);
	}
}

struct span composer_draw(struct composer *composer)
{
	struct span *stale = composer->stale.bytes, rows = { 0, 0 };

	for (int i = 0; i < composer->layer_count; i++) {
		if (composer->layers[i].plane.yuv)
			sync_video(composer, &composer->layers[i]);
		else
			sync_layer(composer, &composer->layers[i]);
	}
	for (int y = 0; y < composer->height; y++) {
		if (!composer->picture_is_whole)
			stale[y] = (struct span){ 0, composer->width };
		if (span_is_empty(stale[y]))
			continue;
		draw_row(composer, y, stale[y]);
		stale[y] = (struct span){ 0, 0 };
		rows = span_join(rows, (struct span){ y, y + 1 });
	}
	composer->picture_is_whole = true;
	return rows;
}
