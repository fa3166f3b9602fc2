#include "source/drm/buffers.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/dma-buf.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xf86drm.h>

static struct buffer *end_of(struct buffers *buffers)
{
	return buffers->slots + ARRAY_LENGTH(buffers->slots);
}

static void drop(struct buffer *buffer)
{
	if (buffer->bytes)
		munmap((void *)buffer->bytes, buffer->size);
	if (buffer->dma_buf_fd >= 0)
		close(buffer->dma_buf_fd);
	*buffer = (struct buffer){ 0 };
}

/* The one that has gone unused the longest. A free slot counts as older than any. */
static struct buffer *oldest(struct buffers *buffers, bool free_too)
{
	struct buffer *found = NULL;

	for (struct buffer *buffer = buffers->slots; buffer < end_of(buffers); buffer++)
		if ((buffer->bytes || free_too) && (!found || buffer->used_poll < found->used_poll))
			found = buffer;
	return found;
}

static struct buffer *find(struct buffers *buffers, const struct buffer *wanted)
{
	for (struct buffer *buffer = buffers->slots; buffer < end_of(buffers); buffer++)
		if (buffer->bytes && buffer->dumb_offset == wanted->dumb_offset &&
		    buffer->inode == wanted->inode)
			return buffer;
	return NULL;
}

static int export_dma_buf(int card_fd, uint32_t handle)
{
	/* The first export fixes the mode for all, and the owner may yet want to write. */
	struct drm_prime_handle prime = { .handle = handle, .flags = DRM_CLOEXEC | DRM_RDWR };

	return drmIoctl(card_fd, DRM_IOCTL_PRIME_HANDLE_TO_FD, &prime) < 0 ? -1 : prime.fd;
}

/*
 * Ids of framebuffers and handles are reused, so neither will do. A dma-buf is made anew whenever
 * no handle was left, as with the console's buffer; so its inode serves only for the buffers that
 * have no offset, which are those that were imported as a dma-buf in the first place.
 */
static bool identify(struct buffer *buffer, int card_fd, uint32_t handle)
{
	struct drm_mode_map_dumb dumb = { .handle = handle };
	struct stat status;

	if (drmIoctl(card_fd, DRM_IOCTL_MODE_MAP_DUMB, &dumb) == 0 && dumb.offset) {
		buffer->dumb_offset = dumb.offset;
		return true;
	}
	buffer->dma_buf_fd = export_dma_buf(card_fd, handle);
	if (buffer->dma_buf_fd < 0 || fstat(buffer->dma_buf_fd, &status) < 0)
		return false;
	buffer->inode = status.st_ino;
	return true;
}

static bool map_from(struct buffer *buffer, int fd, uint64_t offset, uint64_t size)
{
	errno = EFBIG;
	if (size > SIZE_MAX / 2)
		return false;

	void *bytes = mmap(NULL, (size_t)size, PROT_READ, MAP_SHARED, fd, (off_t)offset);

	if (bytes == MAP_FAILED)
		return false;
	buffer->bytes = bytes;
	buffer->size = (size_t)size;
	return true;
}

static bool map(struct buffer *buffer, int card_fd, uint32_t handle, uint64_t size_bytes)
{
	if (buffer->dma_buf_fd < 0)
		buffer->dma_buf_fd = export_dma_buf(card_fd, handle);

	off_t whole = buffer->dma_buf_fd < 0 ? 0 : lseek(buffer->dma_buf_fd, 0, SEEK_END);

	if (whole > 0 && map_from(buffer, buffer->dma_buf_fd, 0, (uint64_t)whole))
		return true;
	return buffer->dumb_offset && map_from(buffer, card_fd, buffer->dumb_offset, size_bytes);
}

void buffers_start_poll(struct buffers *buffers)
{
	buffers->poll_number++;
}

const struct buffer *buffers_map(struct buffers *buffers, int card_fd, uint32_t handle,
				 uint64_t size_bytes)
{
	struct buffer fresh = { .dma_buf_fd = -1 }, *slot = NULL;
	bool identified = identify(&fresh, card_fd, handle);

	if (identified)
		slot = find(buffers, &fresh);
	/* A mapping by offset is only as long as its first framebuffer needed. */
	if (slot && slot->size < size_bytes && slot->dma_buf_fd < 0 &&
	    slot->used_poll != buffers->poll_number) {
		drop(slot);
		slot = NULL;
	}
	if (identified && !slot && map(&fresh, card_fd, handle, size_bytes)) {
		slot = oldest(buffers, true);
		if (slot->bytes)
			drop(slot);
		*slot = fresh;
	} else {
		int code = errno;

		drop(&fresh);
		errno = code;
	}
	if (slot)
		slot->used_poll = buffers->poll_number;
	return slot;
}

void buffers_trim(struct buffers *buffers)
{
	int spare = 0;

	for (struct buffer *buffer = buffers->slots; buffer < end_of(buffers); buffer++)
		spare += buffer->bytes && buffer->used_poll != buffers->poll_number;
	for (; spare > BUFFERS_SPARE; spare--)
		drop(oldest(buffers, false));
}

static bool sync_for_reading(const struct buffer *buffer, uint64_t edge)
{
	struct dma_buf_sync sync = { edge | DMA_BUF_SYNC_READ };

	return drmIoctl(buffer->dma_buf_fd, DMA_BUF_IOCTL_SYNC, &sync) == 0;
}

bool buffers_begin_reading(struct buffers *buffers)
{
	bool all_drawn = true;

	for (struct buffer *buffer = buffers->slots; buffer < end_of(buffers); buffer++) {
		struct pollfd drawn = { buffer->dma_buf_fd, POLLIN, 0 };

		if (!buffer->bytes || buffer->used_poll != buffers->poll_number ||
		    buffer->dma_buf_fd < 0)
			continue;
		/* The sync would wait for the GPU. */
		if (poll(&drawn, 1, 0) == 0)
			all_drawn = false;
		else
			buffer->is_being_read = sync_for_reading(buffer, DMA_BUF_SYNC_START);
	}
	return all_drawn;
}

void buffers_end_reading(struct buffers *buffers)
{
	for (struct buffer *buffer = buffers->slots; buffer < end_of(buffers); buffer++) {
		if (buffer->is_being_read)
			sync_for_reading(buffer, DMA_BUF_SYNC_END);
		buffer->is_being_read = false;
	}
}

void buffers_sweep(struct buffers *buffers)
{
	for (struct buffer *buffer = buffers->slots; buffer < end_of(buffers); buffer++)
		if (buffer->bytes && buffer->used_poll <= buffers->swept_poll)
			drop(buffer);
	buffers->swept_poll = buffers->poll_number;
}

void buffers_drop_all(struct buffers *buffers)
{
	for (struct buffer *buffer = buffers->slots; buffer < end_of(buffers); buffer++)
		if (buffer->bytes)
			drop(buffer);
}
