#include "tests/vm/bench/visible.h"

#include <err.h>
#include <stdlib.h>

#include "tools/common/image.h"

/* Of a channel's 255. */
enum { VISIBLE_DIFFERENCE = 32 };

static bool differs_visibly(uint32_t a, uint32_t b)
{
	for (int shift = 0; a != b && shift < 24; shift += 8)
		if (abs((int)(a >> shift & 0xf8) - (int)(b >> shift & 0xf8)) > VISIBLE_DIFFERENCE)
			return true;
	return false;
}

void visible_add_sample(struct visible_errors *errors, const uint32_t *shown,
			const uint32_t *wanted, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		bool is_wrong = differs_visibly(shown[i], wanted[i]);

		errors->spells += is_wrong && !errors->is_wrong[i];
		errors->wrong_pixels += is_wrong;
		errors->is_wrong[i] = is_wrong;
	}
	errors->pixels += count;
}

double visible_wrong_percent(const struct visible_errors *errors)
{
	return 100 * (double)errors->wrong_pixels / (double)max_u64(errors->pixels, 1);
}

double visible_spell_ms(const struct visible_errors *errors)
{
	return (double)(errors->wrong_pixels * VISIBLE_SAMPLE_NS) / NS_PER_MS /
	       (double)max_u64(errors->spells, 1);
}

void visible_save(const struct clip *clip, const uint32_t *const *pictures, int count,
		  const char *path)
{
	enum { GAP = 8 };
	int pitch = clip->width + GAP, width = count * pitch - GAP;
	struct image image = { width, clip->height, calloc((size_t)(width * clip->height), 3) };
	struct error error = { .text = "out of memory" };

	for (int i = 0; image.rgb && i < 3 * width * clip->height; i++) {
		int column = i / 3 % width, x = column % pitch, y = i / 3 / width;
		int at = clip->width > clip->height ? x * clip->height + clip->height - 1 - y
						    : y * clip->width + x;

		image.rgb[i] = x < clip->width
				       ? pictures[column / pitch][at] >> (16 - i % 3 * 8) & 0xf8
				       : 0xff;
	}
	if (!image.rgb || !image_write_png(&image, path, &error))
		errx(1, "%s", error.text);
	free(image.rgb);
}
