/*
 * Mappings of other programs' buffers. They are kept, since mapping a frame costs more than reading
 * it; but few and briefly, since each keeps its buffer alive after the owner has let it go.
 */
#ifndef PANELD_SOURCE_DRM_BUFFERS_H
#define PANELD_SOURCE_DRM_BUFFERS_H

#include "source/drm/plane.h"

/* Those kept beside the ones on the screen: enough for two planes with three buffers each. */
enum { BUFFERS_SPARE = 4 };

struct buffer {
	const uint8_t *bytes; /* NULL in a free slot */
	size_t size;
	int dma_buf_fd; /* -1 where the driver exports none */
	/* One of these tells it from all others, for as long as it is mapped. */
	uint64_t dumb_offset, inode;
	uint64_t used_poll;
	bool is_being_read;
};

/* All zeroes is empty. */
struct buffers {
	struct buffer slots[PLANES_MAX * YUV_PARTS_MAX + BUFFERS_SPARE];
	uint64_t poll_number, swept_poll;
};

/* A poll is buffers_start_poll(), a buffers_map() for each plane's parts, and buffers_trim(). */
void buffers_start_poll(struct buffers *buffers);
/* The handle stays the caller's. Returns NULL, with errno set, where it cannot be mapped. */
const struct buffer *buffers_map(struct buffers *buffers, int card_fd, uint32_t handle,
				 uint64_t size_bytes);
void buffers_trim(struct buffers *buffers);

/* These bracket the reading of the poll's buffers. False: a GPU is still drawing one. */
bool buffers_begin_reading(struct buffers *buffers);
void buffers_end_reading(struct buffers *buffers);

/* Drops those that no poll has used since the last sweep. */
void buffers_sweep(struct buffers *buffers);
void buffers_drop_all(struct buffers *buffers);

#endif
