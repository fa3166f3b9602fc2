/* Scan-out through libdrm. Commits are atomic, since only those can set a mode without waiting. */
#include <drm_fourcc.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include "base/text.h"
#include "os/linux/kms_objects.h"
#include "os/linux/parts.h"

enum { SETTINGS_MAX = 16 };

struct linux_card {
	struct card card;
	int fd;
	uint32_t connector, crtc, plane;
	drmModeCrtc *before; /* NULL when the connector had no CRTC */
	bool changed;
	uint32_t framebuffers[CARD_BUFFERS];
	size_t buffer_bytes;

	/* What every commit sets. Two of the values vary. */
	struct setting {
		uint32_t object, property;
		uint64_t value;
	} settings[SETTINGS_MAX], *active, *framebuffer;
	int setting_count;
};

/* The connector's own CRTC, or else one that no other screen has. Returns its index, or -1. */
static int choose_crtc(int fd, const drmModeRes *resources, const drmModeConnector *connector,
		       uint32_t own)
{
	uint32_t possible = drmModeConnectorGetPossibleCrtcs(fd, connector);

	for (int i = 0; i < resources->count_crtcs; i++)
		if (own ? resources->crtcs[i] == own
			: possible >> i & 1 &&
				    !kms_property_value(fd, resources->crtcs[i], "MODE_ID"))
			return i;
	return -1;
}

static uint32_t choose_plane(const struct linux_card *card, int crtc_index)
{
	drmModePlaneRes *planes = drmModeGetPlaneResources(card->fd);
	uint32_t chosen = 0;

	for (uint32_t i = 0; planes && i < planes->count_planes; i++) {
		drmModePlane *plane = drmModeGetPlane(card->fd, planes->planes[i]);

		if (plane && plane->possible_crtcs >> crtc_index & 1 &&
		    (plane->crtc_id == card->crtc || (!plane->crtc_id && !chosen)) &&
		    kms_property_value(card->fd, plane->plane_id, "type") == DRM_PLANE_TYPE_PRIMARY)
			chosen = plane->plane_id;
		drmModeFreePlane(plane);
	}
	drmModeFreePlaneResources(planes);
	return chosen;
}

static int find_route(struct linux_card *card, const char *name)
{
	drmModeRes *resources = drmModeGetResources(card->fd);
	drmModeConnector *connector =
		resources ? kms_find_connector(card->fd, resources, name) : NULL;
	int result = -ENODEV;

	if (connector) {
		uint32_t own =
			(uint32_t)kms_property_value(card->fd, connector->connector_id, "CRTC_ID");
		int index = choose_crtc(card->fd, resources, connector, own);

		card->connector = connector->connector_id;
		card->before = own ? drmModeGetCrtc(card->fd, own) : NULL;
		if (index >= 0) {
			card->crtc = resources->crtcs[index];
			card->plane = choose_plane(card, index);
		}
		result = card->plane ? 0 : -ENOSPC;
	}
	drmModeFreeConnector(connector);
	drmModeFreeResources(resources);
	return result;
}

static bool plane_has_format(const struct linux_card *card, uint32_t fourcc)
{
	drmModePlane *plane = drmModeGetPlane(card->fd, card->plane);
	bool found = false;

	for (uint32_t i = 0; plane && i < plane->count_formats; i++)
		found |= plane->formats[i] == fourcc;
	drmModeFreePlane(plane);
	return found;
}

static int create_buffer(struct linux_card *card, int index, const struct card_mode *mode)
{
	uint32_t pixel_bytes = (uint32_t)card_pixel_bytes(&card->card);
	uint32_t fourcc = card->card.is_rgb565 ? DRM_FORMAT_RGB565 : DRM_FORMAT_XRGB8888;
	struct drm_mode_create_dumb dumb = { .width = (uint32_t)mode->horizontal.active,
					     .height = (uint32_t)mode->vertical.active,
					     .bpp = 8 * pixel_bytes };

	if (drmIoctl(card->fd, DRM_IOCTL_MODE_CREATE_DUMB, &dumb) < 0)
		return -errno;

	uint32_t handles[4] = { dumb.handle }, pitches[4] = { dumb.pitch }, offsets[4] = { 0 };
	struct drm_mode_map_dumb map = { .handle = dumb.handle };

	if (drmModeAddFB2(card->fd, dumb.width, dumb.height, fourcc, handles, pitches, offsets,
			  &card->framebuffers[index], 0) < 0 ||
	    drmIoctl(card->fd, DRM_IOCTL_MODE_MAP_DUMB, &map) < 0)
		return -errno;
	card->buffer_bytes = (size_t)dumb.size;

	void *pixels = mmap(NULL, card->buffer_bytes, PROT_READ | PROT_WRITE, MAP_SHARED, card->fd,
			    (off_t)map.offset);

	if (pixels == MAP_FAILED)
		return -errno;
	memset(pixels, 0, card->buffer_bytes); /* video memory comes with its last picture */
	card->card.buffers[index] = (struct card_buffer){ pixels, (int)(dumb.pitch / pixel_bytes) };
	return 0;
}

static drmModeModeInfo mode_info(const struct card_mode *mode)
{
	const struct card_axis *h = &mode->horizontal, *v = &mode->vertical;
	int frame_clocks = card_axis_total(h) * card_axis_total(v);
	drmModeModeInfo info = {
		.clock = (uint32_t)(mode->clock_hz / 1000),
		.hdisplay = (uint16_t)h->active,
		.hsync_start = (uint16_t)(h->active + h->front),
		.hsync_end = (uint16_t)(h->active + h->front + h->sync),
		.htotal = (uint16_t)card_axis_total(h),
		.vdisplay = (uint16_t)v->active,
		.vsync_start = (uint16_t)(v->active + v->front),
		.vsync_end = (uint16_t)(v->active + v->front + v->sync),
		.vtotal = (uint16_t)card_axis_total(v),
		.vrefresh = (uint32_t)((mode->clock_hz + frame_clocks / 2) / frame_clocks),
		.flags = (h->sync_active_high ? DRM_MODE_FLAG_PHSYNC : DRM_MODE_FLAG_NHSYNC) |
			 (v->sync_active_high ? DRM_MODE_FLAG_PVSYNC : DRM_MODE_FLAG_NVSYNC),
		.type = DRM_MODE_TYPE_USERDEF,
	};

	text_format(info.name, sizeof(info.name), "%dx%d", h->active, v->active);
	return info;
}

/* These properties are on every atomic driver; were one missing, the commit would say so. */
static struct setting *add_setting(struct linux_card *card, uint32_t object, const char *name,
				   uint64_t value)
{
	struct setting *setting = &card->settings[card->setting_count++];
	uint64_t ignored;

	*setting = (struct setting){ object, kms_find_property(card->fd, object, name, &ignored),
				     value };
	return setting;
}

static int list_settings(struct linux_card *card, const struct card_mode *mode)
{
	drmModeModeInfo info = mode_info(mode);
	uint32_t blob;

	if (drmModeCreatePropertyBlob(card->fd, &info, sizeof(info), &blob) < 0)
		return -errno;
	add_setting(card, card->connector, "CRTC_ID", card->crtc);
	add_setting(card, card->crtc, "MODE_ID", blob);
	card->active = add_setting(card, card->crtc, "ACTIVE", 0);
	card->framebuffer = add_setting(card, card->plane, "FB_ID", card->framebuffers[0]);
	add_setting(card, card->plane, "CRTC_ID", card->crtc);
	add_setting(card, card->plane, "CRTC_X", 0);
	add_setting(card, card->plane, "CRTC_Y", 0);
	add_setting(card, card->plane, "CRTC_W", info.hdisplay);
	add_setting(card, card->plane, "CRTC_H", info.vdisplay);
	add_setting(card, card->plane, "SRC_X", 0);
	add_setting(card, card->plane, "SRC_Y", 0);
	add_setting(card, card->plane, "SRC_W", (uint64_t)info.hdisplay << 16);
	add_setting(card, card->plane, "SRC_H", (uint64_t)info.vdisplay << 16);
	return 0;
}

static int prepare(struct linux_card *card, const char *connector, const struct card_mode *mode)
{
	/* Whoever opens a card that has no master becomes it. */
	if (!drmIsMaster(card->fd))
		return -EBUSY;
	if (drmSetClientCap(card->fd, DRM_CLIENT_CAP_ATOMIC, 1) < 0)
		return -EOPNOTSUPP;

	int result = find_route(card, connector);

	card->card.is_rgb565 =
		result == 0 && mode->prefers_rgb565 && plane_has_format(card, DRM_FORMAT_RGB565);
	for (int i = 0; i < CARD_BUFFERS && result == 0; i++)
		result = create_buffer(card, i, mode);
	return result ? result : list_settings(card, mode);
}

int linux_card_open(struct os *os, const struct card_connector *connector,
		    const struct card_mode *mode, struct card **opened)
{
	struct linux_card *card = calloc(1, sizeof(*card));

	if (!card)
		return -ENOMEM;
	card->fd = open(connector->card_path, O_RDWR | O_CLOEXEC | O_NONBLOCK);

	int result = card->fd < 0 ? -errno : prepare(card, connector->name, mode);

	if (result != 0) {
		linux_card_close(os, &card->card);
		return result;
	}
	*opened = &card->card;
	text_copy(os->held_card, sizeof(os->held_card), connector->card_path);
	return 0;
}

/* The kernel frees the rest with the descriptor, and stops a CRTC that still shows our buffer. */
void linux_card_close(struct os *os, struct card *base)
{
	struct linux_card *card = (struct linux_card *)base;
	drmModeCrtc *before = card->before;

	os->held_card[0] = '\0';
	if (card->changed && before && before->mode_valid && before->buffer_id)
		drmModeSetCrtc(card->fd, card->crtc, before->buffer_id, before->x, before->y,
			       &card->connector, 1, &before->mode);
	else if (card->changed)
		drmModeSetCrtc(card->fd, card->crtc, 0, 0, 0, NULL, 0, NULL);
	drmModeFreeCrtc(before);
	for (int i = 0; i < CARD_BUFFERS; i++)
		if (base->buffers[i].pixels)
			munmap(base->buffers[i].pixels, card->buffer_bytes);
	if (card->fd >= 0)
		close(card->fd);
	free(card);
}

int linux_card_show(struct os *os, struct card *base, int buffer)
{
	struct linux_card *card = (struct linux_card *)base;
	drmModeAtomicReq *request = drmModeAtomicAlloc();
	int result = request ? 0 : -ENOMEM;

	(void)os;
	card->active->value = buffer != CARD_OFF;
	if (buffer != CARD_OFF)
		card->framebuffer->value = card->framebuffers[buffer];
	for (int i = 0; i < card->setting_count && result >= 0; i++)
		result = drmModeAtomicAddProperty(request, card->settings[i].object,
						  card->settings[i].property,
						  card->settings[i].value);
	if (result >= 0)
		result = drmModeAtomicCommit(card->fd, request,
					     DRM_MODE_ATOMIC_NONBLOCK |
						     DRM_MODE_ATOMIC_ALLOW_MODESET |
						     DRM_MODE_PAGE_FLIP_EVENT,
					     NULL);
	card->changed |= result == 0;
	drmModeAtomicFree(request);
	return result;
}

/* Only the end of a commit was asked for, so any event is that. */
int linux_card_poll(struct os *os, struct card *base)
{
	char events[8 * sizeof(struct drm_event_vblank)];
	ssize_t length = read(((struct linux_card *)base)->fd, events, sizeof(events));

	(void)os;
	if (length < 0)
		return errno == EAGAIN || errno == EINTR ? 0 : -errno;
	return length > 0;
}
