/*
 * play CLIP TAKE MIRROR [ARGUMENT...]: starts a mirror, draws the clip on /dev/fb0 on time, and
 * writes the take. The mirror's standard input gets a struct change for each frame.
 */
#include <err.h>
#include <fcntl.h>
#include <linux/fb.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "tests/vm/bench/clip.h"
#include "tools/common/child.h"

/* For the mirror to light the panel, and to send what it owes after the last frame. */
#define START_NS (1500 * NS_PER_MS)
#define FINISH_NS (1000 * NS_PER_MS)

struct player {
	struct clip *clip;
	int screen_fd, changes_fd;
	struct fb_var_screeninfo mode;
	uint8_t *memory;
	const uint8_t *frames; /* as the screen holds them */
	size_t row_bytes, frame_bytes;
	int zoom;
};

static uint64_t clock_ns(clockid_t clock)
{
	struct timespec now;

	if (clock_gettime(clock, &now))
		err(1, "cannot read a clock");
	return (uint64_t)now.tv_sec * NS_PER_S + (uint64_t)now.tv_nsec;
}

static void sleep_until(uint64_t at_ns)
{
	struct timespec at = { (time_t)(at_ns / NS_PER_S), (long)(at_ns % NS_PER_S) };

	clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &at, NULL);
}

/* Beforehand, so that drawing takes no more of the one core than a copy does. */
static const uint8_t *widen_frames(const struct clip *clip, int zoom)
{
	size_t width = (size_t)(clip->width * zoom),
	       rows = (size_t)(clip->height * zoom * clip->frames);
	uint32_t *pixels = calloc(width * rows, sizeof(*pixels));

	if (!pixels)
		err(1, "%s", clip->name);
	for (size_t y = 0; y < rows; y += (size_t)zoom) {
		const uint16_t *from = clip->pixels + y / (size_t)zoom * (size_t)clip->width;

		for (size_t x = 0; x < width; from++)
			for (int i = 0; i < zoom; i++)
				pixels[y * width + x++] = (*from & 0x001fU) << 3 |
							  (*from & 0x07e0U) << 5 |
							  (*from & 0xf800U) << 8;
		for (size_t i = 1; i < (size_t)zoom; i++)
			memcpy(pixels + (y + i) * width, pixels + y * width,
			       width * sizeof(*pixels));
	}
	return (const uint8_t *)pixels;
}

static void open_screen(struct player *player)
{
	const struct clip *clip = player->clip;
	uint32_t pages = clip->pans ? 2 : 1, bits = clip->hat_zoom ? 32 : 16;
	int zoom = player->zoom = max_int(clip->hat_zoom, 1);
	uint32_t width = (uint32_t)(clip->width * zoom), height = (uint32_t)(clip->height * zoom);

	player->frames = clip->hat_zoom ? widen_frames(clip, zoom) : (const uint8_t *)clip->pixels;
	player->row_bytes = width * bits / 8;
	player->frame_bytes = player->row_bytes * height;
	player->mode =
		(struct fb_var_screeninfo){ .xres = width,
					    .yres = height,
					    .xres_virtual = width,
					    .yres_virtual = pages * height,
					    .bits_per_pixel = bits,
					    .activate = FB_ACTIVATE_NOW | FB_ACTIVATE_FORCE };
	player->screen_fd = open("/dev/fb0", O_RDWR | O_CLOEXEC);
	if (player->screen_fd < 0 || ioctl(player->screen_fd, FBIOPUT_VSCREENINFO, &player->mode))
		err(1, "cannot set the mode of /dev/fb0");
	player->memory = mmap(NULL, pages * player->frame_bytes, PROT_READ | PROT_WRITE, MAP_SHARED,
			      player->screen_fd, 0);
	if (player->memory == MAP_FAILED)
		err(1, "cannot map /dev/fb0");
}

static void draw(struct player *player, int frame)
{
	const struct clip *clip = player->clip;
	struct change change = { clip->boxes[frame], clip->pans ? frame % 2 : 0 };
	/* The hidden page is two frames old. */
	struct rect box =
		clip->pans && frame ? box_join(change.box, clip->boxes[frame - 1]) : change.box;
	size_t column_bytes = player->row_bytes / (size_t)clip->width;

	for (int y = box.y * player->zoom; y < (box.y + box.height) * player->zoom; y++) {
		size_t at = (size_t)y * player->row_bytes + (size_t)box.x * column_bytes;

		memcpy(player->memory + (size_t)change.page * player->frame_bytes + at,
		       player->frames + (size_t)frame * player->frame_bytes + at,
		       (size_t)box.width * column_bytes);
	}
	player->mode.yoffset = (uint32_t)change.page * player->mode.yres;
	if (clip->pans && ioctl(player->screen_fd, FBIOPAN_DISPLAY, &player->mode))
		err(1, "cannot pan");
	if (write(player->changes_fd, &change, sizeof(change)) != sizeof(change))
		err(1, "cannot tell the mirror");
}

static struct take play(struct player *player, pid_t mirror)
{
	const struct clip *clip = player->clip;
	struct take take = { .start_ns = clock_ns(CLOCK_MONOTONIC) + START_NS };
	uint64_t before_ns = 0;
	clockid_t processor;

	if (clock_getcpuclockid(mirror, &processor))
		errx(1, "the mirror has gone");
	for (int frame = 1; frame < clip->frames; frame++) {
		sleep_until(clip_due_ns(clip, &take, frame));
		if (frame == clip->warm_up_frames)
			before_ns = clock_ns(processor);
		draw(player, frame);
	}
	sleep_until(clip_due_ns(clip, &take, clip->frames));
	take.processor_ns = clock_ns(processor) - before_ns;
	sleep_until(clip_due_ns(clip, &take, clip->frames) + FINISH_NS);
	return take;
}

int main(int argc, char **argv)
{
	struct error error;
	int ends[2];

	if (argc < 4)
		errx(64, "usage: play CLIP TAKE MIRROR [ARGUMENT...]");
	if (pipe2(ends, O_CLOEXEC) || dup2(ends[0], STDIN_FILENO) < 0)
		err(1, "cannot make a pipe");

	struct player player = { .clip = read_whole(argv[1]), .changes_fd = ends[1] };

	open_screen(&player);
	draw(&player, 0);

	pid_t mirror = child_start((const char *const *)argv + 3, NULL, &error);

	if (mirror < 0)
		errx(1, "%s", error.text);

	struct take take = play(&player, mirror);
	int status = child_stop(mirror, SIGTERM);

	if (status != 0 && status != 128 + SIGTERM)
		errx(1, "%s ended with status %d", argv[3], status);
	write_whole(argv[2], &take, sizeof(take));
	free(player.clip);
	return 0;
}
