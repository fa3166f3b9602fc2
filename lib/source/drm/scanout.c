#include "source/drm/scanout.h"

#include <drm_fourcc.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <xf86drm.h>

#include "base/text.h"
#include "config/config.h"
#include "os/admin.h"
#include "os/linux/kms_objects.h"
#include "source/drm/gaps.h"
#include "source/drm/properties.h"
#include "source/drm/tiling.h"

/* Without it, virtual cards hide their cursor from Linux 6.8 on. Older headers lack the name. */
enum { CLIENT_CAP_CURSOR_PLANE_HOTSPOT = 6 };
enum { CARD_PLANES_MAX = 128, CARD_CRTCS_MAX = 32, READ_TRIES = 3 };

struct card_plane {
	uint32_t id, possible_crtcs;
	uint64_t type;
};

struct scanout_reader {
	int fd;
	char name[128];
	uint32_t connector, crtc; /* that of the last read */
	int crtc_count, plane_count;
	uint32_t crtcs[CARD_CRTCS_MAX];
	struct card_plane planes[CARD_PLANES_MAX];
	struct property_names names;
	struct buffers buffers;
};

/* A plane that is in use on our CRTC. */
struct shown_plane {
	uint64_t type;
	struct properties values;
};

static bool fail_with_remedy(const struct scanout_reader *reader, struct error *error)
{
	int code = errno;

	if (code == ENODEV || code == ENXIO)
		return FAIL(error, ENODEV, "%s has gone; check the kernel's log", reader->name);
	return FAIL(error, code == EPERM ? EACCES : code, "%s: %s; %s", reader->name,
		    strerror(code),
		    code == EACCES || code == EPERM ? "add paneld's user to the group video"
						    : "check the kernel's log");
}

/* Whoever opens a card that has no master becomes it, and keeps every compositor out. */
static bool open_as_bystander(struct scanout_reader *reader, const char *path)
{
	reader->fd = open(path, O_RDWR | O_CLOEXEC);
	if (reader->fd < 0)
		return false;
	if (drmDropMaster(reader->fd) == 0 || !drmIsMaster(reader->fd))
		return true;
	/* Before Linux 5.8, even giving it up takes the capability. */
	admin_raise();
	drmDropMaster(reader->fd);
	admin_lower();
	return !drmIsMaster(reader->fd);
}

static void list_planes(struct scanout_reader *reader, bool with_cursor)
{
	drmModePlaneRes *all = drmModeGetPlaneResources(reader->fd);

	for (uint32_t i = 0; all && i < all->count_planes && i < CARD_PLANES_MAX; i++) {
		struct drm_mode_get_plane plane = { .plane_id = all->planes[i] };
		uint64_t type = kms_property_value(reader->fd, plane.plane_id, "type");

		if ((type == DRM_PLANE_TYPE_CURSOR && !with_cursor) ||
		    drmIoctl(reader->fd, DRM_IOCTL_MODE_GETPLANE, &plane) < 0)
			continue;
		reader->planes[reader->plane_count++] =
			(struct card_plane){ plane.plane_id, plane.possible_crtcs, type };
		property_names_learn(&reader->names, reader->fd, plane.plane_id);
	}
	drmModeFreePlaneResources(all);
}

static bool find_route(struct scanout_reader *reader, const char *name)
{
	drmModeRes *all = drmModeGetResources(reader->fd);
	drmModeConnector *connector = all ? kms_find_connector(reader->fd, all, name) : NULL;

	for (int i = 0; connector && i < all->count_crtcs && i < CARD_CRTCS_MAX; i++) {
		reader->crtcs[reader->crtc_count++] = all->crtcs[i];
		property_names_learn(&reader->names, reader->fd, all->crtcs[i]);
	}
	if (connector) {
		reader->connector = connector->connector_id;
		property_names_learn(&reader->names, reader->fd, reader->connector);
	}
	drmModeFreeConnector(connector);
	drmModeFreeResources(all);
	errno = ENODEV;
	return reader->connector != 0;
}

static bool set_up(struct scanout_reader *reader, const struct card_connector *connector,
		   struct error *error)
{
	if (!open_as_bystander(reader, connector->card_path))
		return fail_with_remedy(reader, error);
	if (drmSetClientCap(reader->fd, DRM_CLIENT_CAP_ATOMIC, 1) < 0)
		return FAIL(
			error, ENOTSUP,
			"%s: its driver lacks atomic mode setting, and so does not tell where its "
			"planes are; use source.type = \"fbdev\" or \"wayland\"",
			reader->name);
	drmSetClientCap(reader->fd, CLIENT_CAP_CURSOR_PLANE_HOTSPOT, 1);
	return find_route(reader, connector->name) || fail_with_remedy(reader, error);
}

struct scanout_reader *scanout_open(const struct card_connector *connector, bool with_cursor,
				    struct error *error)
{
	struct scanout_reader *reader = allocate(1, sizeof(*reader), error);

	if (!reader)
		return NULL;
	text_format(reader->name, sizeof(reader->name), "%s (%s)", connector->card_path,
		    connector->name);
	if (!set_up(reader, connector, error)) {
		scanout_close(reader);
		return NULL;
	}
	list_planes(reader, with_cursor);
	return reader;
}

void scanout_close(struct scanout_reader *reader)
{
	if (!reader)
		return;
	buffers_drop_all(&reader->buffers);
	if (reader->fd >= 0)
		close(reader->fd);
	free(reader);
}

struct buffers *scanout_buffers(struct scanout_reader *reader)
{
	return &reader->buffers;
}

/* Without a zpos, cursors lie above overlays, and those above the primary plane. */
static uint64_t height_of(const struct shown_plane *plane)
{
	uint64_t rank = plane->type == DRM_PLANE_TYPE_PRIMARY	? 0
			: plane->type == DRM_PLANE_TYPE_OVERLAY ? 1
								: 2;
	uint64_t zpos = property_or(&plane->values, PROPERTY_ZPOS, rank == 2 ? UINT32_MAX : rank);

	return zpos << 2 | rank;
}

/* Lowest first. Returns how many are in use, even beyond PLANES_MAX; or -1. */
static int list_shown(struct scanout_reader *reader, uint32_t crtc, struct shown_plane *shown)
{
	uint32_t crtc_bit = 0;
	int count = 0;

	for (int i = 0; i < reader->crtc_count; i++)
		crtc_bit |= (uint32_t)(reader->crtcs[i] == crtc) << i;
	for (int i = 0; i < reader->plane_count; i++) {
		struct drm_mode_get_plane brief = { .plane_id = reader->planes[i].id };
		struct shown_plane plane = { .type = reader->planes[i].type };

		if (!(reader->planes[i].possible_crtcs & crtc_bit))
			continue;
		/* Most planes are idle, and this is the cheaper question. */
		if (drmIoctl(reader->fd, DRM_IOCTL_MODE_GETPLANE, &brief) < 0)
			return -1;
		if (brief.crtc_id != crtc)
			continue;
		if (!properties_read(&plane.values, &reader->names, reader->fd, brief.plane_id))
			return -1;
		if (plane.values.of[PROPERTY_CRTC_ID] != crtc || !plane.values.of[PROPERTY_FB_ID] ||
		    count++ >= PLANES_MAX)
			continue;

		int at = count - 1;

		for (; at > 0 && height_of(&shown[at - 1]) > height_of(&plane); at--)
			shown[at] = shown[at - 1];
		shown[at] = plane;
	}
	return count;
}

static struct plane place(const struct properties *values)
{
	const uint64_t *of = values->of;

	/* The source is in 16.16 bits, whose fraction is dropped. */
	return (struct plane){
		.from = { (int)(of[PROPERTY_SRC_X] >> 16), (int)(of[PROPERTY_SRC_Y] >> 16),
			  (int)(of[PROPERTY_SRC_W] >> 16), (int)(of[PROPERTY_SRC_H] >> 16) },
		.to = { (int)of[PROPERTY_CRTC_X], (int)of[PROPERTY_CRTC_Y],
			(int)of[PROPERTY_CRTC_W], (int)of[PROPERTY_CRTC_H] },
		.rotation = (uint32_t)property_or(values, PROPERTY_ROTATION, DRM_MODE_ROTATE_0),
		.opacity = (uint16_t)property_or(values, PROPERTY_ALPHA, PLANE_OPAQUE),
		.blend = (enum blend_mode)property_or(values, PROPERTY_BLEND, BLEND_PREMULTIPLIED),
		/* Without the properties, both are 0: BT.601 in the limited range. */
		.encoding = (enum yuv_encoding)of[PROPERTY_COLOR_ENCODING],
		.full_range = of[PROPERTY_COLOR_RANGE] != 0,
	};
}

/* A buffer may hold several parts, and is mapped once for all of them. */
static uint64_t bytes_needed(const struct drm_mode_fb_cmd2 *fb, const struct plane *plane,
			     uint32_t handle)
{
	uint64_t most = 0;

	for (int i = 0; i < plane_part_count(plane); i++) {
		int rows = (int)fb->height;

		if (plane->t_tiled)
			rows = divide_up(rows, TILE_ROWS) * TILE_ROWS;
		else if (i)
			rows = divide_up(rows, 1 << plane->yuv->y_shift);
		if (fb->handles[i] == handle)
			most = max_u64(most, fb->offsets[i] + (uint64_t)rows * fb->pitches[i]);
	}
	return most;
}

static bool map_framebuffer(struct scanout_reader *reader, const struct drm_mode_fb_cmd2 *fb,
			    struct plane *plane, struct error *why)
{
	uint64_t modifier =
		fb->flags & DRM_MODE_FB_MODIFIERS ? fb->modifier[0] : DRM_FORMAT_MOD_LINEAR;
	const struct buffer *buffer = NULL;

	if (!fb->handles[0])
		return FAIL(why, EPERM, SCANOUT_NEEDS_ADMIN);
	if (!plane_set_layout(plane, fb->pixel_format, modifier, why))
		return false;
	for (int i = 0; i < plane_part_count(plane); i++) {
		const uint8_t **bytes = i ? &plane->later_parts[i - 1].bytes : &plane->pixels;

		if (!i || fb->handles[i] != fb->handles[i - 1])
			buffer = buffers_map(&reader->buffers, reader->fd, fb->handles[i],
					     bytes_needed(fb, plane, fb->handles[i]));
		if (!buffer)
			return FAIL(why, ENOTSUP,
				    "its buffer cannot be mapped (%s); make the program draw in "
				    "software, or use source.type = \"wayland\"",
				    strerror(errno));
		*(i ? &plane->later_parts[i - 1].pitch_bytes : &plane->pitch_bytes) =
			fb->pitches[i];
		if (fb->offsets[i] > buffer->size ||
		    !plane_part_fits(plane, i, buffer->size - fb->offsets[i]))
			return FAIL(why, ERANGE, "it lies outside its buffer; set the mode again");
		*bytes = buffer->bytes + fb->offsets[i];
	}
	return true;
}

/* Every GETFB2 makes new handles, one for each distinct buffer, and each would pin its buffer. */
static void close_handles(const struct scanout_reader *reader, const struct drm_mode_fb_cmd2 *fb)
{
	for (size_t i = 0; i < ARRAY_LENGTH(fb->handles); i++) {
		struct drm_gem_close request = { .handle = fb->handles[i] };
		size_t first = 0;

		while (fb->handles[first] != request.handle)
			first++;
		if (request.handle && first == i)
			drmIoctl(reader->fd, DRM_IOCTL_GEM_CLOSE, &request);
	}
}

static bool map_plane(struct scanout_reader *reader, uint32_t fb_id, struct found_plane *found,
		      struct error *why)
{
	struct drm_mode_fb_cmd2 fb = { .fb_id = fb_id };

	admin_raise();

	int code = drmIoctl(reader->fd, DRM_IOCTL_MODE_GETFB2, &fb) < 0 ? errno : 0;

	admin_lower();
	if (code)
		return FAIL(why, code,
			    "its framebuffer cannot be had (%s); this needs Linux 5.7 or later, "
			    "and a driver that gives out its buffers",
			    strerror(code));

	bool mapped = map_framebuffer(reader, &fb, &found->plane, why);

	found->is_video = yuv_is_video_format(fb.pixel_format);
	close_handles(reader, &fb);
	return mapped;
}

static bool read_planes(struct scanout_reader *reader, uint32_t crtc, struct screen_state *screen,
			struct error *skipped, struct error *error)
{
	struct shown_plane shown[PLANES_MAX];
	int count = list_shown(reader, crtc, shown);
	struct found_plane found[PLANES_MAX];
	int found_count = 0;
	struct error why, cause = { 0 };

	if (count < 0)
		return fail_with_remedy(reader, error);
	if (count > PLANES_MAX)
		error_format(skipped, 0,
			     "%s: only %d of its planes are shown, and touch is held back; make "
			     "the program use fewer",
			     reader->name, PLANES_MAX);
	for (int i = 0; i < min_int(count, PLANES_MAX); i++) {
		struct plane plane = place(&shown[i].values);

		if (!plane.from.width || !plane.from.height || !plane.to.width || !plane.to.height)
			continue;

		struct found_plane *next = &found[found_count++];

		*next = (struct found_plane){ .plane = plane,
					      .is_cursor = shown[i].type == DRM_PLANE_TYPE_CURSOR };
		next->is_readable =
			map_plane(reader, (uint32_t)shown[i].values.of[PROPERTY_FB_ID], next, &why);
		if (next->is_readable)
			continue;
		if (why.code == EPERM)
			return FAIL(error, EPERM, SCANOUT_NEEDS_ADMIN);
		if (why.code == ENOENT)
			return FAIL(error, ENOENT, "%s cannot be captured: %s", reader->name,
				    why.text);
		/* Of several, name one that may have controls on it. */
		if (!cause.text[0] || !(next->is_video || next->is_cursor))
			cause = why;
	}
	if (!screen_take_planes(screen, found, found_count))
		return FAIL(error, cause.code, "%s cannot be captured: %s", reader->name,
			    cause.text);
	screen->may_hide_controls |= count > PLANES_MAX;
	if (cause.text[0])
		error_format(skipped, cause.code, "%s: %sa plane is left out: %s", reader->name,
			     screen->may_hide_controls ? "touch is held back while " : "",
			     cause.text);
	return true;
}

static bool read_once(struct scanout_reader *reader, struct screen_state *screen,
		      struct error *skipped, struct error *error)
{
	struct properties values;

	screen->width = screen->height = screen->plane_count = 0;
	skipped->text[0] = '\0';
	screen->may_hide_controls = false;
	buffers_start_poll(&reader->buffers);
	if (!properties_read(&values, &reader->names, reader->fd, reader->connector)) {
		errno = ENODEV; /* a connector on a dock can go by itself */
		return fail_with_remedy(reader, error);
	}

	struct drm_mode_crtc crtc = { .crtc_id = (uint32_t)values.of[PROPERTY_CRTC_ID] };

	reader->crtc = crtc.crtc_id;
	if (!crtc.crtc_id)
		return true;
	if (drmIoctl(reader->fd, DRM_IOCTL_MODE_GETCRTC, &crtc) < 0)
		return fail_with_remedy(reader, error);
	if (!crtc.mode_valid)
		return true;
	if (crtc.mode.hdisplay > SOURCE_SIDE_MAX || crtc.mode.vdisplay > SOURCE_SIDE_MAX)
		return FAIL(error, 0, "%s: its mode is %ux%u; choose one of at most %dx%d",
			    reader->name, crtc.mode.hdisplay, crtc.mode.vdisplay, SOURCE_SIDE_MAX,
			    SOURCE_SIDE_MAX);
	screen->width = crtc.mode.hdisplay;
	screen->height = crtc.mode.vdisplay;
	return read_planes(reader, crtc.crtc_id, screen, skipped, error);
}

bool scanout_read(struct scanout_reader *reader, struct screen_state *screen, struct error *skipped,
		  struct error *error)
{
	bool read = read_once(reader, screen, skipped, error);

	/* After a flip, the old framebuffer can be removed between two of our questions. */
	for (int tries = 1; !read && error->code == ENOENT && tries < READ_TRIES; tries++)
		read = read_once(reader, screen, skipped, error);
	buffers_trim(&reader->buffers);
	return read;
}

bool scanout_is_off(struct scanout_reader *reader)
{
	struct properties values;

	if (!properties_read(&values, &reader->names, reader->fd, reader->connector))
		return false;

	uint32_t crtc = (uint32_t)values.of[PROPERTY_CRTC_ID];

	return !crtc || (properties_read(&values, &reader->names, reader->fd, crtc) &&
			 !values.of[PROPERTY_ACTIVE]);
}

uint32_t scanout_framebuffer(struct scanout_reader *reader)
{
	struct drm_mode_crtc crtc = { .crtc_id = reader->crtc };

	return drmIoctl(reader->fd, DRM_IOCTL_MODE_GETCRTC, &crtc) == 0 ? crtc.fb_id : 0;
}
