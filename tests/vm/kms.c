/*
 * A KMS program that is DRM master of /dev/dri/card0 until its standard input ends. Each line is
 * an order, answered with "ok" once it is done. It shares no code with the daemon.
 *
 *   mode WIDTH HEIGHT BLOCK        new noise, in squares of BLOCK pixels
 *   flip                           new noise in a new buffer; the old one is destroyed
 *   churn                          answers, and then flips until the next line comes
 *   cursor X Y | no-cursor
 *   sleep | wake | disable         the first two keep the mode
 *   dump FILE                      what it means the screen to show, a pixel a block, as a PPM
 */
#include <drm_fourcc.h>
#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

enum { CURSOR_SIDE = 64, CHURN_PAUSE_MS = 20, WORDS_MAX = 4 };

struct dumb {
	struct drm_mode_create_dumb info;
	uint8_t *bytes;
	uint32_t fb;
};

struct program {
	int fd;
	uint32_t connector, crtc;
	int width, height, block;
	uint32_t seed;
	struct dumb front, cursor;
	bool lit, has_cursor;
	int cursor_x, cursor_y;
};

static void check(int result, const char *action)
{
	if (result < 0)
		err(1, "cannot %s", action);
}

static struct dumb create_dumb(int fd, int width, int height)
{
	struct dumb dumb = {
		.info = { .width = (uint32_t)width, .height = (uint32_t)height, .bpp = 32 }
	};

	check(drmIoctl(fd, DRM_IOCTL_MODE_CREATE_DUMB, &dumb.info), "make a buffer");

	struct drm_mode_map_dumb map = { .handle = dumb.info.handle };

	check(drmIoctl(fd, DRM_IOCTL_MODE_MAP_DUMB, &map), "find a buffer");
	dumb.bytes =
		mmap(NULL, (size_t)dumb.info.size, PROT_WRITE, MAP_SHARED, fd, (off_t)map.offset);
	if (dumb.bytes == MAP_FAILED)
		err(1, "cannot map a buffer");
	return dumb;
}

static void destroy_dumb(int fd, const struct dumb *dumb)
{
	struct drm_mode_destroy_dumb request = { dumb->info.handle };

	check(drmModeRmFB(fd, dumb->fb), "remove a framebuffer");
	munmap(dumb->bytes, (size_t)dumb->info.size);
	check(drmIoctl(fd, DRM_IOCTL_MODE_DESTROY_DUMB, &request), "destroy a buffer");
}

static uint32_t noise(const struct program *program, int x, int y)
{
	uint32_t value = program->seed * 0x9e3779b9U +
			 (uint32_t)(x / program->block) * 0x85ebca6bU +
			 (uint32_t)(y / program->block) * 0xc2b2ae35U;

	value = (value ^ value >> 16) * 0x7feb352dU;
	return value ^ value >> 15;
}

/* Premultiplied: clear at the left, and ever more solid to the right. */
static uint32_t cursor_pixel(int x, int y)
{
	uint32_t alpha = (uint32_t)x * 255 / (CURSOR_SIDE - 1);

	return alpha << 24 | alpha << 16 | alpha * (uint32_t)y / CURSOR_SIDE << 8;
}

static struct dumb draw_frame(struct program *program)
{
	struct dumb dumb = create_dumb(program->fd, program->width, program->height);
	uint32_t handles[4] = { dumb.info.handle }, pitches[4] = { dumb.info.pitch },
		 offsets[4] = { 0 };

	program->seed++;
	for (int y = 0; y < program->height; y++) {
		uint32_t *row = (uint32_t *)(dumb.bytes + (size_t)y * dumb.info.pitch);

		for (int x = 0; x < program->width; x++)
			row[x] = noise(program, x, y);
	}
	check(drmModeAddFB2(program->fd, dumb.info.width, dumb.info.height, DRM_FORMAT_XRGB8888,
			    handles, pitches, offsets, &dumb.fb, 0),
	      "add a framebuffer");
	return dumb;
}

static void replace_front(struct program *program, struct dumb next)
{
	if (program->front.fb)
		destroy_dumb(program->fd, &program->front);
	program->front = next;
	program->lit = true;
}

static void set_mode(struct program *program, const int *numbers)
{
	uint16_t width = (uint16_t)numbers[0], height = (uint16_t)numbers[1];
	drmModeModeInfo mode = { .clock = 25000,
				 .hdisplay = width,
				 .hsync_start = width + 16,
				 .hsync_end = width + 32,
				 .htotal = width + 48,
				 .vdisplay = height,
				 .vsync_start = height + 2,
				 .vsync_end = height + 4,
				 .vtotal = height + 8 };

	program->width = width;
	program->height = height;
	program->block = numbers[2];

	struct dumb next = draw_frame(program);

	check(drmModeSetCrtc(program->fd, program->crtc, next.fb, 0, 0, &program->connector, 1,
			     &mode),
	      "set the mode");
	replace_front(program, next);
}

static void flip(struct program *program)
{
	struct dumb next = draw_frame(program);
	struct drm_event_vblank event;

	check(drmModePageFlip(program->fd, program->crtc, next.fb, DRM_MODE_PAGE_FLIP_EVENT, NULL),
	      "flip");
	check((int)read(program->fd, &event, sizeof(event)), "wait for the flip");
	replace_front(program, next);
}

static void show_cursor(struct program *program, int x, int y)
{
	struct dumb *cursor = &program->cursor;

	if (!cursor->bytes)
		*cursor = create_dumb(program->fd, CURSOR_SIDE, CURSOR_SIDE);
	for (int i = 0; i < CURSOR_SIDE * CURSOR_SIDE; i++)
		((uint32_t *)cursor->bytes)[i] = cursor_pixel(i % CURSOR_SIDE, i / CURSOR_SIDE);
	if (!program->has_cursor)
		check(drmModeSetCursor(program->fd, program->crtc, cursor->info.handle, CURSOR_SIDE,
				       CURSOR_SIDE),
		      "set the cursor");
	check(drmModeMoveCursor(program->fd, program->crtc, x, y), "move the cursor");
	program->has_cursor = true;
	program->cursor_x = x;
	program->cursor_y = y;
}

static void set_power(struct program *program, bool on)
{
	drmModeConnector *connector = drmModeGetConnectorCurrent(program->fd, program->connector);

	for (int i = 0; connector && i < connector->count_props; i++) {
		drmModePropertyRes *property = drmModeGetProperty(program->fd, connector->props[i]);

		if (property && strcmp(property->name, "DPMS") == 0)
			check(drmModeConnectorSetProperty(
				      program->fd, program->connector, property->prop_id,
				      on ? DRM_MODE_DPMS_ON : DRM_MODE_DPMS_OFF),
			      "set the power");
		drmModeFreeProperty(property);
	}
	drmModeFreeConnector(connector);
	program->lit = on;
}

static int meant_level(const struct program *program, int x, int y, int shift)
{
	uint32_t pixel = noise(program, x, y);
	int cursor_x = x - program->cursor_x, cursor_y = y - program->cursor_y;

	if (!program->has_cursor || cursor_x < 0 || cursor_x >= CURSOR_SIDE || cursor_y < 0 ||
	    cursor_y >= CURSOR_SIDE)
		return (int)(pixel >> shift & 0xff);

	uint32_t over = cursor_pixel(cursor_x, cursor_y);

	return (int)((over >> shift & 0xff) +
		     ((pixel >> shift & 0xff) * (255 - (over >> 24)) * 2 + 255) / 510);
}

static void dump(const struct program *program, const char *path)
{
	FILE *file = fopen(path, "w");

	if (!file)
		err(1, "%s", path);
	fprintf(file, "P6\n%d %d\n255\n", program->width / program->block,
		program->height / program->block);
	for (int y = 0; y < program->height; y += program->block)
		for (int x = 0; x < program->width; x += program->block)
			for (int shift = 16; shift >= 0; shift -= 8)
				putc_unlocked(program->lit ? meant_level(program, x, y, shift) : 0,
					      file);
	check(fclose(file), "write the dump");
}

static void obey(struct program *program, char *line)
{
	const char *words[WORDS_MAX];
	int numbers[WORDS_MAX];

	for (int i = 0; i < WORDS_MAX; i++) {
		words[i] = line ? strsep(&line, " \n") : "";
		numbers[i] = (int)strtol(words[i], NULL, 10);
	}
	if (!strcmp(words[0], "mode") && numbers[3] > 0) {
		set_mode(program, numbers + 1);
	} else if (!program->block) {
		errx(64, "set a mode first");
	} else if (!strcmp(words[0], "flip") || !strcmp(words[0], "churn")) {
		flip(program);
	} else if (!strcmp(words[0], "cursor")) {
		show_cursor(program, numbers[1], numbers[2]);
	} else if (!strcmp(words[0], "no-cursor")) {
		check(drmModeSetCursor(program->fd, program->crtc, 0, 0, 0), "hide the cursor");
		program->has_cursor = false;
	} else if (!strcmp(words[0], "sleep") || !strcmp(words[0], "wake")) {
		set_power(program, !strcmp(words[0], "wake"));
	} else if (!strcmp(words[0], "disable")) {
		check(drmModeSetCrtc(program->fd, program->crtc, 0, 0, 0, NULL, 0, NULL),
		      "disable");
		program->lit = false;
	} else if (!strcmp(words[0], "dump")) {
		dump(program, words[1]);
	} else {
		errx(64, "there is no order \"%s\"", words[0]);
	}
	puts("ok");
	fflush(stdout);
	while (!strcmp(words[0], "churn") &&
	       poll(&(struct pollfd){ STDIN_FILENO, POLLIN, 0 }, 1, CHURN_PAUSE_MS) == 0)
		flip(program);
}

int main(void)
{
	struct program program = { .fd = open("/dev/dri/card0", O_RDWR),
				   .seed = (uint32_t)getpid() << 16 };
	drmModeRes *resources = drmModeGetResources(program.fd);
	char line[256];

	if (!resources)
		err(1, "/dev/dri/card0");
	if (!drmIsMaster(program.fd))
		errx(1, "another program is DRM master");
	program.connector = resources->connectors[0];
	program.crtc = resources->crtcs[0];
	drmModeFreeResources(resources);
	while (fgets(line, sizeof(line), stdin))
		obey(&program, line);
	return 0;
}
