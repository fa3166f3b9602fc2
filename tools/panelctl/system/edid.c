/* The layout is that of VESA's E-EDID, version 1.4. */
#include "tools/panelctl/system/edid.h"

#include <string.h>

#include "frame/geometry.h"

enum { SIZE_CM_AT = 21, STANDARD_TIMINGS_AT = 38, DESCRIPTORS_AT = 54, DESCRIPTOR_BYTES = 18 };
enum { DESCRIPTOR_COUNT = 4, TAG_NAME = 0xfc, TAG_UNUSED = 0x10 };
enum { FRONT_PIXELS = 16, SYNC_PIXELS = 62, BLANK_PIXELS_MIN = 138 };
enum { FRONT_LINES = 9, SYNC_LINES = 6, BLANK_LINES_MIN = 28 };

struct raster {
	int total_pixels, total_lines, clock_khz;
};

/*
 * A small mode's own clock is below HDMI's lowest, and some PHYs make only the clocks of a table.
 * So the picture is padded to the raster of 480p, SVGA or XGA. A larger one would give a narrow
 * picture a longer porch than a Raspberry Pi can count.
 */
static struct raster raster_for(int width, int height)
{
	static const struct raster usual[] = {
		{ 858, 525, 27000 },
		{ 1056, 628, 40000 },
		{ 1344, 806, 65000 },
	};
	struct raster least = { (width + BLANK_PIXELS_MIN + 1) & ~1, height + BLANK_LINES_MIN, 0 };

	for (size_t i = 0; i < ARRAY_LENGTH(usual); i++)
		if (usual[i].total_pixels >= least.total_pixels &&
		    usual[i].total_lines >= least.total_lines)
			return usual[i];
	least.total_pixels = max_int(least.total_pixels, usual[0].total_pixels);
	least.clock_khz = divide_up(least.total_pixels * least.total_lines * 60, 1000);
	return least;
}

/* At 96 dots an inch, not the panel's own, with which toolkits would enlarge everything. */
static int length_mm(int pixels)
{
	return (pixels * 254 + 480) / 960;
}

/* Two numbers of 12 bits: their low bytes, then their high nibbles. */
static void put_pair(uint8_t *to, int first, int second)
{
	to[0] = (uint8_t)first;
	to[1] = (uint8_t)second;
	to[2] = (uint8_t)(first >> 8 << 4 | second >> 8);
}

/* Every mode fills the screen, whose size in mm is that of the preferred one. */
static void put_timing(uint8_t *to, struct screen_size size, struct screen_size preferred)
{
	int width = size.width, height = size.height;
	struct raster raster = raster_for(width, height);
	int clock_10_khz = divide_up(raster.clock_khz, 10);

	to[0] = (uint8_t)clock_10_khz;
	to[1] = (uint8_t)(clock_10_khz >> 8);
	put_pair(to + 2, width, raster.total_pixels - width);
	put_pair(to + 5, height, raster.total_lines - height);
	to[8] = FRONT_PIXELS;
	to[9] = SYNC_PIXELS;
	to[10] = FRONT_LINES << 4 | SYNC_LINES;
	put_pair(to + 12, length_mm(preferred.width), length_mm(preferred.height));
	to[17] = 0x18; /* separate syncs, both low */
}

/* A Pi 4 refuses an odd width. */
static void add_mode(struct screen_modes *modes, int width, int height)
{
	struct screen_size size = { (width + 1) & ~1, height };

	for (int i = 0; i < modes->count; i++)
		if (modes->list[i].width == size.width && modes->list[i].height == size.height)
			return;
	if (modes->count < (int)ARRAY_LENGTH(modes->list) &&
	    (!modes->count || max_int(width, height) <= SCREEN_SIDE_MAX))
		modes->list[modes->count++] = size;
}

/* Amlogic's HDMI has a least size, and a whole multiple scales best. */
static int least_factor(const char *driver, int width, int height)
{
	enum { MESON_WIDTH_MIN = 400, MESON_HEIGHT_MIN = 480 };

	return strcmp(driver, "meson-drm") != 0 ? 1
						: max_int(divide_up(MESON_WIDTH_MIN, width),
							  divide_up(MESON_HEIGHT_MIN, height));
}

struct screen_modes edid_modes_for(const struct config *config, const char *driver)
{
	struct placement placement = placement_of(config);
	int width = placement_view_width(&placement), height = placement_view_height(&placement);
	const int *wanted = config->source.screen_size;
	/* A size of the panel's shape turns with the picture. */
	bool is_turned = width != height && wanted[0] * width == wanted[1] * height;
	int least_halves = 2 * least_factor(driver, width, height);
	struct screen_modes modes = { .count = 0 };

	if (wanted[0]) {
		int factor = least_factor(driver, wanted[is_turned], wanted[!is_turned]);

		add_mode(&modes, wanted[is_turned] * factor, wanted[!is_turned] * factor);
	}
	for (int halves = least_halves; halves <= least_halves + (wanted[0] ? 2 : 0); halves++)
		add_mode(&modes, width * halves / 2, height * halves / 2);
	return modes;
}

bool edid_make(struct edid *edid, const struct screen_modes *modes, struct error *error)
{
	static const struct edid common = { {
		0x00, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x00, /* the header */
		0x31, 0xd8, 0x01, 0x00, 0x00, 0x00, 0x00, 0x00, /* maker LNX, product 1 */
		0x00, 0x1e, 0x01, 0x04,				/* of 2020; version 1.4 */
		0xa0, 0x00, 0x00, 0x78, /* digital, 8 bits; the size; gamma 2.2 */
		0x06, /* sRGB; the first timing is native, and there is no range */
		0xee, 0x91, 0xa3, 0x54, 0x4c, 0x99, 0x26, 0x0f, 0x50, 0x54, /* sRGB's primaries */
	} };
	static const char name[] = "paneld\n      ";
	uint8_t *bytes = edid->bytes, *descriptor = bytes + DESCRIPTORS_AT, sum = 0;
	int width = modes->list[0].width, height = modes->list[0].height;

	if (min_int(width, height) < SCREEN_SIDE_MIN || max_int(width, height) > SCREEN_SIDE_MAX)
		return FAIL(error, 0,
			    "an output cannot be %dx%d: its sides are from %d to %d pixels; draw "
			    "into a file, with source.type = \"file\"",
			    width, height, SCREEN_SIDE_MIN, SCREEN_SIDE_MAX);
	*edid = common;
	bytes[SIZE_CM_AT] = (uint8_t)divide_up(length_mm(width), 10);
	bytes[SIZE_CM_AT + 1] = (uint8_t)divide_up(length_mm(height), 10);
	memset(bytes + STANDARD_TIMINGS_AT, 0x01, DESCRIPTORS_AT - STANDARD_TIMINGS_AT); /* none */
	for (int i = 0; i < DESCRIPTOR_COUNT; i++, descriptor += DESCRIPTOR_BYTES) {
		if (i < modes->count)
			put_timing(descriptor, modes->list[i], modes->list[0]);
		else
			descriptor[3] = i == modes->count ? TAG_NAME : TAG_UNUSED;
		if (i == modes->count)
			memcpy(descriptor + 5, name, sizeof(name) - 1);
	}
	for (size_t i = 0; i < sizeof(edid->bytes) - 1; i++)
		sum += bytes[i];
	bytes[sizeof(edid->bytes) - 1] = (uint8_t)-sum;
	return true;
}
