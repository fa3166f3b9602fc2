#include "base/pixel_format.h"

#include <strings.h>

const struct named_pixel_format named_pixel_formats[] = {
	{ "xrgb8888", { 4, false, { 16, 8 }, { 8, 8 }, { 0, 8 } } },
	{ "xbgr8888", { 4, false, { 0, 8 }, { 8, 8 }, { 16, 8 } } },
	{ "rgbx8888", { 4, false, { 24, 8 }, { 16, 8 }, { 8, 8 } } },
	{ "bgrx8888", { 4, false, { 8, 8 }, { 16, 8 }, { 24, 8 } } },
	{ "xrgb2101010", { 4, false, { 20, 10 }, { 10, 10 }, { 0, 10 } } },
	{ "xbgr2101010", { 4, false, { 0, 10 }, { 10, 10 }, { 20, 10 } } },
	{ "rgb888", { 3, false, { 16, 8 }, { 8, 8 }, { 0, 8 } } },
	{ "bgr888", { 3, false, { 0, 8 }, { 8, 8 }, { 16, 8 } } },
	{ "rgb565", { 2, false, { 11, 5 }, { 5, 6 }, { 0, 5 } } },
	{ "bgr565", { 2, false, { 0, 5 }, { 5, 6 }, { 11, 5 } } },
	{ "xrgb1555", { 2, false, { 10, 5 }, { 5, 5 }, { 0, 5 } } },
	{ "xrgb4444", { 2, false, { 8, 4 }, { 4, 4 }, { 0, 4 } } },
	{ "grey8", { 1, false, { 0, 8 }, { 0, 8 }, { 0, 8 } } },
	{ NULL, { 0 } },
};

const struct pixel_format *pixel_format_find(const char *name)
{
	for (const struct named_pixel_format *known = named_pixel_formats; known->name; known++)
		if (strcasecmp(known->name, name) == 0)
			return &known->format;
	return NULL;
}

const char *pixel_format_name(const struct pixel_format *format)
{
	for (const struct named_pixel_format *known = named_pixel_formats; known->name; known++)
		if (pixel_format_equal(&known->format, format))
			return known->name;
	return format->indexed ? "8-bit palette" : "custom";
}

static bool channel_equal(struct channel a, struct channel b)
{
	return a.offset == b.offset && a.length == b.length;
}

bool pixel_format_equal(const struct pixel_format *a, const struct pixel_format *b)
{
	return a->bytes == b->bytes && a->indexed == b->indexed && channel_equal(a->red, b->red) &&
	       channel_equal(a->green, b->green) && channel_equal(a->blue, b->blue);
}

static bool channel_fits(struct channel channel, int bytes)
{
	return channel.length >= 1 && channel.length <= 16 &&
	       channel.offset + channel.length <= bytes * 8;
}

bool pixel_format_is_valid(const struct pixel_format *format)
{
	if (format->indexed)
		return format->bytes == 1;
	return format->bytes >= 1 && format->bytes <= 4 &&
	       channel_fits(format->red, format->bytes) &&
	       channel_fits(format->green, format->bytes) &&
	       channel_fits(format->blue, format->bytes);
}
