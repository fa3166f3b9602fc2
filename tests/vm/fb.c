/*
 * Draws on /dev/fb0 and reads it back. It shares no code with the daemon, so that what it dumps
 * is a second opinion on what the framebuffer shows.
 */
#include <err.h>
#include <fcntl.h>
#include <linux/fb.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

static const char usage[] =
	"usage: fb mode WIDTH HEIGHT BITS [VIRTUAL_WIDTH VIRTUAL_HEIGHT]\n"
	"       fb noise SEED [BLOCK]   fill all of the memory, in squares of BLOCK pixels\n"
	"       fb patches SEED         change the corners and a few rectangles\n"
	"       fb palette SEED\n"
	"       fb pan X Y\n"
	"       fb dump [STEP]          every STEPth visible pixel, as a PPM";

enum { PALETTE_SIZE = 256, PATCHES = 6, PATCH_SIDE_MAX = 60 };

struct screen {
	int fd;
	struct fb_var_screeninfo var;
	struct fb_fix_screeninfo fix;
	uint8_t *memory;
	uint16_t red[PALETTE_SIZE], green[PALETTE_SIZE], blue[PALETTE_SIZE];
};

static uint32_t hash(uint32_t seed, uint32_t a, uint32_t b)
{
	uint32_t value = seed * 0x9e3779b9U + a * 0x85ebca6bU + b * 0xc2b2ae35U;

	value = (value ^ value >> 16) * 0x7feb352dU;
	value = (value ^ value >> 15) * 0x846ca68bU;
	return value ^ value >> 16;
}

static void control(const struct screen *screen, unsigned long request, void *argument,
		    const char *action)
{
	if (ioctl(screen->fd, request, argument) < 0)
		err(1, "cannot %s", action);
}

static void open_screen(struct screen *screen)
{
	screen->fd = open("/dev/fb0", O_RDWR);
	if (screen->fd < 0)
		err(1, "/dev/fb0");
	control(screen, FBIOGET_VSCREENINFO, &screen->var, "get the mode");
	control(screen, FBIOGET_FSCREENINFO, &screen->fix, "get the layout");
	screen->memory =
		mmap(NULL, screen->fix.smem_len, PROT_READ | PROT_WRITE, MAP_SHARED, screen->fd, 0);
	if (screen->memory == MAP_FAILED)
		err(1, "cannot map /dev/fb0");
}

static size_t pixel_bytes(const struct screen *screen)
{
	return screen->var.bits_per_pixel / 8;
}

static uint8_t *pixel_at(const struct screen *screen, uint32_t x, uint32_t y)
{
	return screen->memory + (size_t)y * screen->fix.line_length + x * pixel_bytes(screen);
}

static void set_mode(struct screen *screen, const uint32_t *numbers, bool has_virtual)
{
	struct fb_var_screeninfo var = {
		.xres = numbers[0],
		.yres = numbers[1],
		.bits_per_pixel = numbers[2],
		.xres_virtual = numbers[has_virtual ? 3 : 0],
		.yres_virtual = numbers[has_virtual ? 4 : 1],
		.activate = FB_ACTIVATE_NOW | FB_ACTIVATE_FORCE,
	};

	control(screen, FBIOPUT_VSCREENINFO, &var, "set the mode");
	if (var.xres != numbers[0] || var.yres != numbers[1] || var.bits_per_pixel != numbers[2])
		errx(1, "the driver chose %ux%u at %u bits", var.xres, var.yres,
		     var.bits_per_pixel);
}

/* Every bit is random, the unused ones too, so a misplaced pixel or channel cannot go unseen. */
static void put_noise(const struct screen *screen, uint32_t x, uint32_t y, uint32_t value)
{
	memcpy(pixel_at(screen, x, y), &value, pixel_bytes(screen));
}

static void draw_noise(const struct screen *screen, uint32_t seed, uint32_t block)
{
	for (uint32_t y = 0; y < screen->var.yres_virtual; y++)
		for (uint32_t x = 0; x < screen->var.xres_virtual; x++)
			put_noise(screen, x, y, hash(seed, x / block, y / block));
}

static void draw_patches(const struct screen *screen, uint32_t seed)
{
	const struct fb_var_screeninfo *var = &screen->var;

	for (uint32_t corner = 0; corner < 4; corner++)
		put_noise(screen, var->xoffset + (corner & 1) * (var->xres - 1),
			  var->yoffset + (corner >> 1) * (var->yres - 1), hash(seed, corner, 0));
	for (uint32_t patch = 0; patch < PATCHES; patch++) {
		uint32_t left = hash(seed, patch, 1) % var->xres;
		uint32_t top = hash(seed, patch, 2) % var->yres;
		uint32_t right = left + hash(seed, patch, 3) % PATCH_SIDE_MAX;
		uint32_t bottom = top + hash(seed, patch, 4) % PATCH_SIDE_MAX;

		for (uint32_t y = top; y <= bottom && y < var->yres; y++)
			for (uint32_t x = left; x <= right && x < var->xres; x++)
				put_noise(screen, var->xoffset + x, var->yoffset + y,
					  hash(seed, x, y));
	}
}

static void exchange_palette(struct screen *screen, unsigned long request)
{
	struct fb_cmap map = { .len = PALETTE_SIZE,
			       .red = screen->red,
			       .green = screen->green,
			       .blue = screen->blue };

	control(screen, request, &map, "reach the palette");
}

static void set_palette(struct screen *screen, uint32_t seed)
{
	for (uint32_t i = 0; i < PALETTE_SIZE; i++) {
		screen->red[i] = (uint16_t)hash(seed, i, 0);
		screen->green[i] = (uint16_t)hash(seed, i, 1);
		screen->blue[i] = (uint16_t)hash(seed, i, 2);
	}
	exchange_palette(screen, FBIOPUTCMAP);
}

static void pan(struct screen *screen, uint32_t x, uint32_t y)
{
	screen->var.xoffset = x;
	screen->var.yoffset = y;
	control(screen, FBIOPAN_DISPLAY, &screen->var, "pan");
}

/* A channel of 4 to 8 bits, widened by repeating them so that white stays white. */
static uint8_t channel(uint32_t pixel, struct fb_bitfield field)
{
	uint32_t value = (pixel >> field.offset & ((1U << field.length) - 1)) << (8 - field.length);

	return (uint8_t)(value | value >> field.length);
}

static void dump(struct screen *screen, uint32_t step)
{
	const struct fb_var_screeninfo *var = &screen->var;
	bool indexed = var->bits_per_pixel == 8;

	if (indexed)
		exchange_palette(screen, FBIOGETCMAP);
	printf("P6\n%u %u\n255\n", var->xres / step, var->yres / step);
	for (uint32_t y = 0; y + step <= var->yres; y += step) {
		for (uint32_t x = 0; x + step <= var->xres; x += step) {
			uint32_t pixel = 0;

			memcpy(&pixel, pixel_at(screen, var->xoffset + x, var->yoffset + y),
			       pixel_bytes(screen));
			putchar_unlocked(indexed ? screen->red[pixel] >> 8
						 : channel(pixel, var->red));
			putchar_unlocked(indexed ? screen->green[pixel] >> 8
						 : channel(pixel, var->green));
			putchar_unlocked(indexed ? screen->blue[pixel] >> 8
						 : channel(pixel, var->blue));
		}
	}
	if (fflush(stdout))
		err(1, "cannot write the dump");
}

int main(int argc, char **argv)
{
	const char *verb = argc > 1 ? argv[1] : "";
	uint32_t numbers[5] = { 0 };
	int count = argc - 2;
	struct screen screen = { 0 };

	for (int i = 0; i < count && i < 5; i++)
		numbers[i] = (uint32_t)strtoul(argv[i + 2], NULL, 10);
	open_screen(&screen);
	if (!strcmp(verb, "mode") && (count == 3 || count == 5))
		set_mode(&screen, numbers, count == 5);
	else if (!strcmp(verb, "noise") && (count == 1 || count == 2))
		draw_noise(&screen, numbers[0], numbers[1] ? numbers[1] : 1);
	else if (!strcmp(verb, "patches") && count == 1)
		draw_patches(&screen, numbers[0]);
	else if (!strcmp(verb, "palette") && count == 1)
		set_palette(&screen, numbers[0]);
	else if (!strcmp(verb, "pan") && count == 2)
		pan(&screen, numbers[0], numbers[1]);
	else if (!strcmp(verb, "dump") && count <= 1)
		dump(&screen, numbers[0] ? numbers[0] : 1);
	else
		errx(64, "%s", usage);
	return 0;
}
