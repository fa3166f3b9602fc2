#include "source/wayland/buffer.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <wayland-client.h>

#include "config/config.h"

enum { STRIDE_BYTES_MAX = SOURCE_SIDE_MAX * 8 };

#define CODES(opaque, with_alpha) WL_SHM_FORMAT_##opaque, WL_SHM_FORMAT_##with_alpha

/* An output hides nothing behind it, so alpha is ignored. */
static const struct {
	uint32_t codes[2];
	struct pixel_format format;
} shm_formats[] = {
	{ { CODES(XRGB8888, ARGB8888) }, { 4, false, { 16, 8 }, { 8, 8 }, { 0, 8 } } },
	{ { CODES(XBGR8888, ABGR8888) }, { 4, false, { 0, 8 }, { 8, 8 }, { 16, 8 } } },
	{ { CODES(RGBX8888, RGBA8888) }, { 4, false, { 24, 8 }, { 16, 8 }, { 8, 8 } } },
	{ { CODES(BGRX8888, BGRA8888) }, { 4, false, { 8, 8 }, { 16, 8 }, { 24, 8 } } },
	{ { CODES(XRGB2101010, ARGB2101010) }, { 4, false, { 20, 10 }, { 10, 10 }, { 0, 10 } } },
	{ { CODES(XBGR2101010, ABGR2101010) }, { 4, false, { 0, 10 }, { 10, 10 }, { 20, 10 } } },
	{ { CODES(RGBX1010102, RGBA1010102) }, { 4, false, { 22, 10 }, { 12, 10 }, { 2, 10 } } },
	{ { CODES(BGRX1010102, BGRA1010102) }, { 4, false, { 2, 10 }, { 12, 10 }, { 22, 10 } } },
	{ { CODES(RGB888, RGB888) }, { 3, false, { 16, 8 }, { 8, 8 }, { 0, 8 } } },
	{ { CODES(BGR888, BGR888) }, { 3, false, { 0, 8 }, { 8, 8 }, { 16, 8 } } },
	{ { CODES(RGB565, RGB565) }, { 2, false, { 11, 5 }, { 5, 6 }, { 0, 5 } } },
	{ { CODES(BGR565, BGR565) }, { 2, false, { 0, 5 }, { 5, 6 }, { 11, 5 } } },
	{ { CODES(XRGB1555, ARGB1555) }, { 2, false, { 10, 5 }, { 5, 5 }, { 0, 5 } } },
	{ { CODES(XBGR1555, ABGR1555) }, { 2, false, { 0, 5 }, { 5, 5 }, { 10, 5 } } },
	{ { CODES(RGBX5551, RGBA5551) }, { 2, false, { 11, 5 }, { 6, 5 }, { 1, 5 } } },
	{ { CODES(BGRX5551, BGRA5551) }, { 2, false, { 1, 5 }, { 6, 5 }, { 11, 5 } } },
	{ { CODES(XRGB4444, ARGB4444) }, { 2, false, { 8, 4 }, { 4, 4 }, { 0, 4 } } },
	{ { CODES(XBGR4444, ABGR4444) }, { 2, false, { 0, 4 }, { 4, 4 }, { 8, 4 } } },
	{ { CODES(RGBX4444, RGBA4444) }, { 2, false, { 12, 4 }, { 8, 4 }, { 4, 4 } } },
	{ { CODES(BGRX4444, BGRA4444) }, { 2, false, { 4, 4 }, { 8, 4 }, { 12, 4 } } },
	{ { CODES(RGB332, RGB332) }, { 1, false, { 5, 3 }, { 2, 3 }, { 0, 2 } } },
	{ { CODES(BGR233, BGR233) }, { 1, false, { 0, 3 }, { 3, 3 }, { 6, 2 } } },
};

/* It has no bytes if the code is unknown. */
static struct pixel_format format_of(uint32_t code)
{
	for (size_t i = 0; i < ARRAY_LENGTH(shm_formats); i++)
		if (shm_formats[i].codes[0] == code || shm_formats[i].codes[1] == code)
			return shm_formats[i].format;
	return (struct pixel_format){ 0 };
}

bool buffer_layout_equal(const struct buffer_layout *a, const struct buffer_layout *b)
{
	return a->shm_format == b->shm_format && a->width == b->width && a->height == b->height &&
	       a->stride_bytes == b->stride_bytes;
}

bool buffer_layout_check(const struct buffer_layout *layout, struct error *error)
{
	uint32_t code = layout->shm_format, pixel_bytes = format_of(code).bytes;
	char letters[5] = "";

	for (int i = 0; i < 4; i++)
		letters[i] = (char)(code >> 8 * i);
	if (!pixel_bytes)
		return FAIL(
			error, ENOTSUP,
			"its pixel format %s is not RGB of at most 32 bits; set the output to 8 "
			"bits a colour",
			letters);
	if (!layout->width || !layout->height || layout->width > SOURCE_SIDE_MAX ||
	    layout->height > SOURCE_SIDE_MAX)
		return FAIL(error, 0, "its mode is %ux%u; choose one of at most %dx%d",
			    layout->width, layout->height, SOURCE_SIDE_MAX, SOURCE_SIDE_MAX);
	if (layout->stride_bytes < layout->width * pixel_bytes ||
	    layout->stride_bytes > STRIDE_BYTES_MAX)
		return FAIL(error, 0,
			    "the compositor wants rows of %u bytes for %u pixels; try another mode",
			    layout->stride_bytes, layout->width);
	return true;
}

static size_t size_of(const struct buffer_layout *layout)
{
	return (size_t)layout->stride_bytes * layout->height;
}

/* The seal keeps the compositor from taking the memory away under a read. */
static bool share(struct shared_buffer *buffer, struct wl_shm *shm, int fd)
{
	const struct buffer_layout *layout = &buffer->layout;
	size_t size = size_of(layout);

	if (ftruncate(fd, (off_t)size) < 0 || fcntl(fd, F_ADD_SEALS, F_SEAL_SHRINK) < 0)
		return false;

	void *pixels = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);

	if (pixels == MAP_FAILED)
		return false;
	buffer->pixels = pixels;

	struct wl_shm_pool *pool = wl_shm_create_pool(shm, fd, (int32_t)size);

	if (!pool)
		return false;
	buffer->proxy =
		wl_shm_pool_create_buffer(pool, 0, (int32_t)layout->width, (int32_t)layout->height,
					  (int32_t)layout->stride_bytes, layout->shm_format);
	wl_shm_pool_destroy(pool);
	return buffer->proxy != NULL;
}

bool shared_buffer_fit(struct shared_buffer *buffer, struct wl_shm *shm,
		       const struct buffer_layout *layout, struct error *error)
{
	if (buffer->proxy && buffer_layout_equal(&buffer->layout, layout))
		return true;
	shared_buffer_finish(buffer);
	buffer->layout = *layout;
	buffer->format = format_of(layout->shm_format);

	int fd = memfd_create("paneld-screen", MFD_CLOEXEC | MFD_ALLOW_SEALING);
	bool shared = fd >= 0 && share(buffer, shm, fd);
	int code = errno;

	if (fd >= 0)
		close(fd);
	if (shared)
		return true;
	shared_buffer_finish(buffer);
	return FAIL(error, code, "cannot share %zu bytes of memory: %s; choose a smaller mode",
		    size_of(layout), strerror(code));
}

void shared_buffer_finish(struct shared_buffer *buffer)
{
	if (buffer->proxy)
		wl_buffer_destroy(buffer->proxy);
	if (buffer->pixels)
		munmap(buffer->pixels, size_of(&buffer->layout));
	*buffer = (struct shared_buffer){ 0 };
}

void shared_buffer_flip(struct shared_buffer *buffer)
{
	size_t stride = buffer->layout.stride_bytes;
	uint8_t *top = buffer->pixels, *bottom = top + size_of(&buffer->layout) - stride;
	uint8_t spare[1024];

	for (; top < bottom; top += stride, bottom -= stride) {
		for (size_t at = 0; at < stride; at += sizeof(spare)) {
			size_t count = (size_t)min_u64(sizeof(spare), stride - at);

			memcpy(spare, top + at, count);
			memcpy(top + at, bottom + at, count);
			memcpy(bottom + at, spare, count);
		}
	}
}
