/* pictures FOLDER: draws the manual's screens, with the code that draws them on a panel. */
#include <stdio.h>
#include <stdlib.h>
#include <sysexits.h>

#include "config/places.h"
#include "engine/screens/patterns.h"
#include "tools/common/image.h"
#include "tools/dev/demo/scene.h"

enum { WIDTH = 240, HEIGHT = 160, WHITE = 0xffffff, SHIFT = 24, SPECK_RARITY = 40 };

enum flaw {
	NEGATIVE = 1,
	EXCHANGED = 2,
	MIRRORED = 4,
	TURNED = 8,
	SHIFTED = 16,
	SPECKLED = 32,
};

static const struct {
	const char *name;
	unsigned flaws;
} patterns[] = {
	{ "pattern-right.png", 0 },	      { "pattern-negative.png", NEGATIVE },
	{ "pattern-bgr.png", EXCHANGED },     { "pattern-negative-bgr.png", NEGATIVE | EXCHANGED },
	{ "pattern-mirrored.png", MIRRORED }, { "pattern-turned.png", TURNED },
	{ "pattern-shifted.png", SHIFTED },   { "pattern-specks.png", SPECKLED },
};

/* The same for a place on every run. */
static uint32_t noise_at(int x, int y)
{
	uint32_t bits = (uint32_t)(y * WIDTH + x + 1) * 0x9e3779b1U;

	bits = (bits ^ bits >> 15) * 0x85ebca6bU;
	return bits ^ bits >> 13;
}

static uint32_t flawed_pixel(const struct canvas *right, unsigned flaws, int x, int y)
{
	uint32_t noise = noise_at(x, y), loud_colour = (noise & 0x010101) * 0xff;

	if ((flaws & SHIFTED && x < SHIFT) ||
	    (flaws & SPECKLED && (noise >> 8) % SPECK_RARITY == 0))
		return loud_colour;
	if (flaws & SHIFTED)
		x -= SHIFT;
	if (flaws & (MIRRORED | TURNED))
		x = WIDTH - 1 - x;
	if (flaws & TURNED)
		y = HEIGHT - 1 - y;

	uint32_t colour = right->pixels[y * WIDTH + x] ^ (flaws & NEGATIVE ? WHITE : 0);

	return flaws & EXCHANGED ? colour >> 16 | (colour & 0xff00) | (colour & 0xff) << 16
				 : colour;
}

static bool save(const struct canvas *canvas, const char *folder, const char *name,
		 struct error *error)
{
	int count = canvas->width * canvas->height;
	struct image image = { canvas->width, canvas->height, allocate((size_t)count, 3, error) };

	for (int i = 0; image.rgb && i < 3 * count; i++)
		image.rgb[i] = (uint8_t)(canvas->pixels[i / 3] >> (16 - i % 3 * 8));

	bool saved = image.rgb && image_write_png(&image, path_join(folder, name).text, error);

	free(image.rgb);
	return saved;
}

static bool save_all(const char *folder, struct error *error)
{
	static uint32_t right_pixels[WIDTH * HEIGHT], pixels[SCENE_WIDTH * SCENE_HEIGHT];
	const struct canvas right = { right_pixels, WIDTH, HEIGHT },
			    seen = { pixels, WIDTH, HEIGHT };
	const struct canvas scene = { pixels, SCENE_WIDTH, SCENE_HEIGHT };

	draw_pattern(&right);
	for (size_t i = 0; i < ARRAY_LENGTH(patterns); i++) {
		for (int at = 0; at < WIDTH * HEIGHT; at++)
			pixels[at] =
				flawed_pixel(&right, patterns[i].flaws, at % WIDTH, at / WIDTH);
		if (!save(&seen, folder, patterns[i].name, error))
			return false;
	}
	scene_draw(&scene, SCENE_FRAMES * 2 / 3);
	return save(&scene, folder, "demo.png", error);
}

int main(int argc, char **argv)
{
	struct error error;

	if (argc != 2) {
		fputs("Usage: pictures FOLDER\n", stderr);
		return EX_USAGE;
	}
	if (save_all(argv[1], &error))
		return EXIT_SUCCESS;
	fprintf(stderr, "pictures: %s\n", error.text);
	return EXIT_FAILURE;
}
