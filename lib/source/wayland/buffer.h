/* Memory shared with the compositor, for one picture. */
#ifndef PANELD_SOURCE_WAYLAND_BUFFER_H
#define PANELD_SOURCE_WAYLAND_BUFFER_H

#include "base/error.h"
#include "base/pixel_format.h"

struct wl_shm;

/* As the compositor states it. */
struct buffer_layout {
	uint32_t shm_format, width, height, stride_bytes;
};

/* All zero while it has no memory. */
struct shared_buffer {
	struct wl_buffer *proxy;
	uint8_t *pixels;
	struct buffer_layout layout;
	struct pixel_format format;
};

bool buffer_layout_equal(const struct buffer_layout *a, const struct buffer_layout *b);
/* Whether paneld can read such a buffer. The text follows the output's name. */
bool buffer_layout_check(const struct buffer_layout *layout, struct error *error);

/* For a layout that passed the check. It keeps its memory if it has that layout already. */
bool shared_buffer_fit(struct shared_buffer *buffer, struct wl_shm *shm,
		       const struct buffer_layout *layout, struct error *error);
void shared_buffer_finish(struct shared_buffer *buffer);
/* Exchanges top and bottom. */
void shared_buffer_flip(struct shared_buffer *buffer);

#endif
