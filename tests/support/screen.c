#include "tests/support/screen.h"

#include <fcntl.h>
#include <math.h>
#include <sys/mman.h>
#include <unistd.h>

#include "tests/support/test.h"

void screen_open(struct screen *screen, const struct source_config *source)
{
	int fd = open(source->device, O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);

	screen->source = *source;
	screen->size = (size_t)source->stride_bytes * (size_t)source->height;
	require(fd >= 0 && ftruncate(fd, (off_t)screen->size) == 0, "cannot make %s",
		source->device);
	screen->mapped = mmap(NULL, screen->size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	close(fd);
	screen->canvas = (struct canvas){ calloc((size_t)(source->width * source->height), 4),
					  source->width, source->height };
	require(screen->mapped != MAP_FAILED && screen->canvas.pixels, "out of memory");
}

void screen_close(struct screen *screen)
{
	munmap(screen->mapped, screen->size);
	free(screen->canvas.pixels);
}

/* Stores 8 bits in a channel, and returns the 8 bits that the channel then stands for. */
static uint32_t store(uint32_t *pixel, struct channel channel, uint32_t value)
{
	uint32_t kept = (value & 0xff) << 8 >> (16 - channel.length), widened = 0;

	*pixel = (*pixel & ~(((1U << channel.length) - 1) << channel.offset)) |
		 kept << channel.offset;
	for (int shift = 16 - channel.length; shift >= 0; shift -= channel.length)
		widened |= kept << shift;
	return widened >> 8;
}

void screen_flush(struct screen *screen)
{
	const struct pixel_format *format = &screen->source.format;
	bool is_native = format->bytes == 4 && format->red.offset == 16 && format->red.length == 8;

	for (int y = 0; y < screen->canvas.height; y++) {
		uint32_t *row = screen->canvas.pixels + y * screen->canvas.width;
		uint8_t *to = screen->mapped + y * screen->source.stride_bytes;

		if (is_native) {
			memcpy(to, row, (size_t)screen->canvas.width * sizeof(*row));
			continue;
		}
		for (int x = 0; x < screen->canvas.width; x++, to += format->bytes) {
			uint32_t pixel = 0xa5a5a5a5; /* the unused bits must not matter */
			uint32_t colour = format->bytes == 1 ? (row[x] & 0xff) * 0x010101 : row[x];

			row[x] = store(&pixel, format->red, colour >> 16) << 16;
			row[x] |= store(&pixel, format->green, colour >> 8) << 8;
			row[x] |= store(&pixel, format->blue, colour);
			memcpy(to, &pixel, format->bytes);
		}
	}
}

void draw_noise(const struct canvas *canvas, struct rect area, uint64_t *seed)
{
	for (int y = area.y; y < min_int(area.y + area.height, canvas->height); y++)
		for (int x = area.x; x < min_int(area.x + area.width, canvas->width); x++)
			canvas->pixels[y * canvas->width + x] = random_next(seed);
}

static struct rect random_rect(const struct canvas *canvas, int side_max, uint64_t *seed)
{
	struct rect area;

	area.x = random_between(seed, 0, canvas->width - 1);
	area.y = random_between(seed, 0, canvas->height - 1);
	area.width = random_between(seed, 1, side_max);
	area.height = random_between(seed, 1, side_max);
	return area;
}

/* Moves a run of whole rows, or everything sideways. */
static void shift(const struct canvas *canvas, uint64_t *seed)
{
	int top = random_between(seed, 0, canvas->height / 4);
	int count = (canvas->height - top - random_between(seed, 0, canvas->height / 4)) *
		    canvas->width;
	int step = random_between(seed, 1, 24);
	int distance = min_int(random_next(seed) % 2 ? step : step * canvas->width, count);
	uint32_t *first = canvas->pixels + top * canvas->width;
	size_t bytes = (size_t)(count - distance) * sizeof(*first);

	if (random_next(seed) % 2)
		memmove(first, first + distance, bytes);
	else
		memmove(first + distance, first, bytes);
}

void draw_random_change(const struct canvas *canvas, uint64_t *seed)
{
	int kind = random_between(seed, 0, 6), repeats = random_between(seed, 1, 6);

	if (kind >= 5)
		shift(canvas, seed);
	for (int i = 0; i < (kind == 3 ? 60 * repeats : repeats); i++) {
		struct rect area = random_rect(canvas, kind >= 3 ? 3 : 200, seed);
		uint32_t colour = random_next(seed);

		if (kind == 2)
			*(i % 2 ? &area.width : &area.height) = 1;
		if (i % 2) /* a pure colour */
			colour = (colour & 0x010101) * 0xff;
		if (kind == 1)
			draw_noise(canvas, area, seed);
		else
			canvas_fill(canvas, area, colour);
	}
}

static struct rect centre(struct rect outer, double width, double height)
{
	int w = max_int((int)lround(width), 1), h = max_int((int)lround(height), 1);

	return (struct rect){ outer.x + (outer.width - w) / 2, outer.y + (outer.height - h) / 2, w,
			      h };
}

static struct rect fit_inside(struct rect outer, struct rect shape)
{
	return centre(outer, fmin(outer.width, (double)shape.width * outer.height / shape.height),
		      fmin(outer.height, (double)shape.height * outer.width / shape.width));
}

struct layout expected_layout(const struct config *config, int source_width, int source_height)
{
	bool turned = config->rotation == 90 || config->rotation == 270;
	struct margins margins = config->source.margins;
	struct rect from = config->source.crop;
	struct rect to = { margins.left, margins.top,
			   (turned ? config->panel.height : config->panel.width) - margins.left -
				   margins.right,
			   (turned ? config->panel.width : config->panel.height) - margins.top -
				   margins.bottom };

	if (!from.width)
		from = (struct rect){ 0, 0, source_width, source_height };

	int width = min_int(from.width, to.width), height = min_int(from.height, to.height);

	switch (config->source.fit) {
	case FIT_CONTAIN:
		return (struct layout){ from, fit_inside(to, from) };
	case FIT_COVER:
		return (struct layout){ fit_inside(from, to), to };
	case FIT_NONE:
		return (struct layout){ centre(from, width, height), centre(to, width, height) };
	default:
		return (struct layout){ from, to };
	}
}

static uint32_t mean_colour(const struct canvas *source, const struct layout *layout, int x, int y)
{
	double width = (double)layout->from.width / layout->to.width, left = x * width;
	double height = (double)layout->from.height / layout->to.height, top = y * height;
	double sums[3] = { 0 };
	uint32_t colour = 0;

	for (int row = (int)top; row < top + height - 1e-9; row++) {
		for (int column = (int)left; column < left + width - 1e-9; column++) {
			double share = (fmin(column + 1, left + width) - fmax(column, left)) *
				       (fmin(row + 1, top + height) - fmax(row, top));
			uint32_t pixel = source->pixels[(layout->from.y + row) * source->width +
							layout->from.x + column];

			for (int channel = 0; channel < 3; channel++)
				sums[channel] += share * (pixel >> 8 * channel & 0xff);
		}
	}
	for (int channel = 0; channel < 3; channel++)
		colour |= (uint32_t)lround(sums[channel] / (width * height)) << 8 * channel;
	return colour;
}

static bool within_a_step(uint32_t a, uint32_t b, uint32_t mask)
{
	for (int shift = 0; shift < 24; shift += 8) {
		int kept = (int)(mask >> shift & 0xff), step = kept & -kept;

		if (abs(((int)(a >> shift) & kept) - ((int)(b >> shift) & kept)) > step)
			return false;
	}
	return true;
}

int panel_index(const struct config *config, int x, int y)
{
	int width = config->panel.width, height = config->panel.height;

	switch (config->rotation) {
	case 90:
		return x * width + width - 1 - y;
	case 180:
		return (height - 1 - y) * width + width - 1 - x;
	case 270:
		return (height - 1 - x) * width + y;
	default:
		return y * width + x;
	}
}

int count_wrong_pixels(const struct config *config, const struct canvas *source,
		       const uint32_t *shown, int pixel_bits)
{
	struct layout layout = expected_layout(config, source->width, source->height);
	bool scaled =
		layout.from.width != layout.to.width || layout.from.height != layout.to.height;
	int view_width = config->rotation % 180 ? config->panel.height : config->panel.width;
	uint32_t mask = pixel_bits == 16 ? 0xf8fcf8 : 0xfcfcfc;
	int wrong = 0;

	for (int i = 0; i < config->panel.width * config->panel.height; i++) {
		uint32_t seen = shown[panel_index(config, i % view_width, i / view_width)];
		int x = i % view_width - layout.to.x, y = i / view_width - layout.to.y;

		if (x < 0 || y < 0 || x >= layout.to.width || y >= layout.to.height)
			wrong += seen != 0;
		else if (scaled)
			wrong += !within_a_step(seen, mean_colour(source, &layout, x, y), mask);
		else
			wrong += ((seen ^ source->pixels[(layout.from.y + y) * source->width +
							 layout.from.x + x]) &
				  mask) != 0;
	}
	return wrong;
}
