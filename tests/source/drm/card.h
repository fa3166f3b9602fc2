/*
 * A made-up card with what QEMU's lack: overlays, a zpos, modifiers and imported buffers. Its node
 * and its buffers are plain files, and every ioctl of the program, libdrm's too, comes here.
 */
#ifndef PANELD_TESTS_SOURCE_DRM_CARD_H
#define PANELD_TESTS_SOURCE_DRM_CARD_H

#include <drm_fourcc.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/dma-buf.h>
#include <sys/ioctl.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include "base/text.h"
#include "tests/support/test.h"

enum { SIDE = 32, BUFFER_BYTES = SIDE * SIDE * 4, FAKE_PLANES = 4, FAKE_BUFFERS = 12 };
enum { CONNECTOR_ID = 100, CRTC_ID = 101, FIRST_PLANE_ID = 200 };
/* A property's id is its place here, from 1. */
enum {
	TYPE,
	ACTIVE,
	ON_CRTC,
	FB,
	SRC_W,
	SRC_H,
	CRTC_X,
	CRTC_W,
	CRTC_H,
	ZPOS,
	ALPHA,
	COLOR_ENCODING,
	COLOR_RANGE,
	FAKE_PROPERTIES
};
static const char *const property_names[] = { "type",	    "ACTIVE", "CRTC_ID", "FB_ID",
					      "SRC_W",	    "SRC_H",  "CRTC_X",	 "CRTC_W",
					      "CRTC_H",	    "zpos",   "alpha",	 "COLOR_ENCODING",
					      "COLOR_RANGE" };

static struct fake_card {
	uint64_t output[FAKE_PROPERTIES]; /* of both the connector and the CRTC */
	uint64_t planes[FAKE_PLANES][FAKE_PROPERTIES];
	/* A framebuffer's id and its handle are its place here. */
	struct fake_buffer {
		int fd;
		uint32_t fourcc;
		uint64_t modifier;
		struct fake_part {
			uint32_t handle, pitch, offset;
		} chroma[2];
	} buffers[FAKE_BUFFERS];
	bool admin_raised, withholds_handles, lacks_atomic;
	int vanishings; /* of a framebuffer, just as it is asked for */
	int master_drops, open_handles, open_syncs, syncs;
} card;

static void put_id(uint64_t list, uint32_t *count, uint32_t id)
{
	if (list)
		*(uint32_t *)(uintptr_t)list = id;
	*count = 1;
}

static void get_properties(struct drm_mode_obj_get_properties *request)
{
	const uint64_t *values = request->obj_id < FIRST_PLANE_ID
					 ? card.output
					 : card.planes[request->obj_id - FIRST_PLANE_ID];

	for (uint32_t i = 0; i < FAKE_PROPERTIES && i < request->count_props; i++) {
		((uint32_t *)(uintptr_t)request->props_ptr)[i] = i + 1;
		((uint64_t *)(uintptr_t)request->prop_values_ptr)[i] = values[i];
	}
	request->count_props = FAKE_PROPERTIES;
}

static int get_framebuffer(struct drm_mode_fb_cmd2 *fb)
{
	const struct fake_buffer *buffer = &card.buffers[fb->fb_id];

	if (card.vanishings && card.vanishings--)
		return ENOENT;
	*fb = (struct drm_mode_fb_cmd2){
		.width = SIDE,
		.height = SIDE,
		.pixel_format = buffer->fourcc,
		.flags = DRM_MODE_FB_MODIFIERS,
		.handles = { card.admin_raised && !card.withholds_handles ? fb->fb_id : 0 },
		.pitches = { SIDE * 4 },
		.modifier = { buffer->modifier }
	};
	for (int i = 1; i < 3 && fb->handles[0]; i++) {
		fb->handles[i] = buffer->chroma[i - 1].handle;
		fb->pitches[i] = buffer->chroma[i - 1].pitch;
		fb->offsets[i] = buffer->chroma[i - 1].offset;
		card.open_handles += fb->handles[i] && fb->handles[i] != fb->handles[i - 1];
	}
	card.open_handles += fb->handles[0] != 0;
	return 0;
}

/* Returns an errno value. */
static int answer(unsigned long request, void *argument)
{
	struct drm_mode_card_res *all = argument;
	struct drm_mode_get_connector *connector = argument;
	struct drm_mode_get_plane_res *planes = argument;
	struct drm_mode_get_plane *plane = argument;
	struct drm_mode_get_property *property = argument;
	struct drm_prime_handle *prime = argument;

	switch (request) {
	case DRM_IOCTL_DROP_MASTER:
		card.master_drops++;
		return 0;
	case DRM_IOCTL_SET_CLIENT_CAP:
		return card.lacks_atomic ? EOPNOTSUPP : 0;
	case DRM_IOCTL_MODE_GETRESOURCES:
		put_id(all->crtc_id_ptr, &all->count_crtcs, CRTC_ID);
		put_id(all->connector_id_ptr, &all->count_connectors, CONNECTOR_ID);
		return 0;
	case DRM_IOCTL_MODE_GETCONNECTOR:
		connector->connector_type = DRM_MODE_CONNECTOR_HDMIA;
		connector->connector_type_id = 1;
		connector->count_modes = 0;
		return 0;
	case DRM_IOCTL_MODE_GETPLANERESOURCES:
		for (uint32_t i = 0; i < planes->count_planes; i++)
			((uint32_t *)(uintptr_t)planes->plane_id_ptr)[i] = FIRST_PLANE_ID + i;
		planes->count_planes = FAKE_PLANES;
		return 0;
	case DRM_IOCTL_MODE_GETPLANE:
		plane->possible_crtcs = 1;
		plane->crtc_id = (uint32_t)card.planes[plane->plane_id - FIRST_PLANE_ID][ON_CRTC];
		return 0;
	case DRM_IOCTL_MODE_GETCRTC:
		*(struct drm_mode_crtc *)argument =
			(struct drm_mode_crtc){ .crtc_id = CRTC_ID,
						.mode_valid = 1,
						.mode = { .hdisplay = SIDE, .vdisplay = SIDE } };
		return 0;
	case DRM_IOCTL_MODE_OBJ_GETPROPERTIES:
		get_properties(argument);
		return 0;
	case DRM_IOCTL_MODE_GETPROPERTY:
		text_copy(property->name, sizeof(property->name),
			  property_names[property->prop_id - 1]);
		return 0;
	case DRM_IOCTL_MODE_GETFB2:
		return get_framebuffer(argument);
	case DRM_IOCTL_GEM_CLOSE:
		card.open_handles--;
		return 0;
	case DRM_IOCTL_PRIME_HANDLE_TO_FD:
		prime->fd = fcntl(card.buffers[prime->handle].fd, F_DUPFD_CLOEXEC, 0);
		return 0;
	case DMA_BUF_IOCTL_SYNC:
		card.open_syncs +=
			((struct dma_buf_sync *)argument)->flags & DMA_BUF_SYNC_END ? -1 : 1;
		card.syncs++;
		return 0;
	default:
		return EINVAL;
	}
}

int ioctl(int fd, unsigned long request, ...)
{
	va_list arguments;

	(void)fd;
	va_start(arguments, request);
	errno = answer(request, va_arg(arguments, void *));
	va_end(arguments);
	return errno ? -1 : 0;
}

#endif
