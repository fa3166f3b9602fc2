#include "output/damage/three_bit.h"

#include <limits.h>

struct splitter {
	const struct picture *picture;
	struct scroll unscroll; /* from a row of memory to the picture's */
	const struct costs *costs;
	struct plan *plan;
	int rest_count; /* the other windows wait at the end of the plan's array, last first */
	bool full;
};

static int three_bit_cost(int pixels)
{
	return pixels * PIXEL_COST / 6;
}

static bool is_pure(const struct picture *picture, int x, int y)
{
	if (picture_is_narrow(picture)) {
		uint32_t pixel = *(const uint16_t *)picture_at(picture, x, y);

		/* Each bit but a channel's highest equals the one above it. */
		return !((pixel ^ pixel >> 1) & 0x7bef);
	}

	uint32_t pixel = *(const uint32_t *)picture_at(picture, x, y);

	return (pixel >> 7 & 0x010101) * 0xfc == pixel;
}

/* From the first to the last pixel that is not pure, among those of the area in this row. */
static struct span impure_span(const struct splitter *splitter, struct rect area, int memory_row)
{
	int row = scroll_memory_row(splitter->unscroll, memory_row);
	struct span span = { area.x, area.x + area.width };

	while (!span_is_empty(span) && is_pure(splitter->picture, span.start, row))
		span.start++;
	while (!span_is_empty(span) && is_pure(splitter->picture, span.end - 1, row))
		span.end--;
	return span;
}

static void add(struct splitter *splitter, struct rect area, bool three_bit)
{
	struct plan *plan = splitter->plan;

	if (area.width <= 0 || area.height <= 0)
		return;
	splitter->full |= plan->count + splitter->rest_count == PLAN_WINDOWS_MAX;
	if (!splitter->full)
		plan->windows[three_bit ? plan->count++
					: PLAN_WINDOWS_MAX - ++splitter->rest_count] =
			(struct window){ .area = area,
					 .pixel_count = area.width * area.height,
					 .three_bit = three_bit };
}

static bool pays(const struct splitter *splitter, int pixels, int new_windows)
{
	return pixels * PIXEL_COST - three_bit_cost(pixels) >
	       new_windows * (2 * splitter->costs->address + splitter->costs->write);
}

/* Rows with colour in them; pure margins on either side are cut off. Widths stay even. */
static void add_mixed(struct splitter *splitter, struct rect area, struct span impure)
{
	int left = (impure.start - area.x) & ~1, right = (area.x + area.width - impure.end) & ~1;

	if (span_is_empty(impure) || !pays(splitter, left * area.height, 1))
		left = 0;
	if (span_is_empty(impure) || !pays(splitter, right * area.height, 1))
		right = 0;
	add(splitter, (struct rect){ area.x, area.y, left, area.height }, true);
	add(splitter, (struct rect){ area.x + area.width - right, area.y, right, area.height },
	    true);
	add(splitter,
	    (struct rect){ area.x + left, area.y, area.width - left - right, area.height }, false);
}

static void split_window(struct splitter *splitter, const struct window *window)
{
	struct rect area = window->area;
	struct span impure = { 0, 0 }; /* of the rows from mixed_from on */
	int end = area.y + area.height, mixed_from = area.y, pure_from = area.y;
	int count_before = splitter->plan->count;

	/* There is no half byte. A column more does no harm: it is painted as it should be. */
	if (area.width % 2 && area.width < splitter->picture->width) {
		area.x = max_int(area.x - 1, 0);
		area.width++;
	}
	for (int row = area.y; row <= end && area.width % 2 == 0; row++) {
		struct span here =
			row < end ? impure_span(splitter, area, row) : (struct span){ 0, 0 };

		if (row < end && span_is_empty(here))
			continue;
		if (pays(splitter, (row - pure_from) * area.width,
			 (pure_from > mixed_from) + (row < end))) {
			add_mixed(splitter,
				  (struct rect){ area.x, mixed_from, area.width,
						 pure_from - mixed_from },
				  impure);
			add(splitter,
			    (struct rect){ area.x, pure_from, area.width, row - pure_from }, true);
			mixed_from = row;
			impure = here;
		}
		impure = span_join(impure, here);
		pure_from = row + 1;
	}
	add_mixed(splitter, (struct rect){ area.x, mixed_from, area.width, end - mixed_from },
		  impure);
	if (splitter->plan->count == count_before && !splitter->full) /* nothing was cut out */
		splitter->plan->windows[PLAN_WINDOWS_MAX - splitter->rest_count] = *window;
}

void three_bit_split(struct plan *split, const struct plan *plan, const struct picture *picture,
		     struct scroll scroll, const struct costs *costs, struct address address)
{
	struct splitter splitter = { picture, scroll_undone(scroll), costs, split, 0, false };

	split->count = 0;
	for (int i = 0; i < plan->count; i++)
		split_window(&splitter, &plan->windows[i]);
	/* Closing the gap in the middle may overlap, so the order is turned round first. */
	for (int low = PLAN_WINDOWS_MAX - splitter.rest_count, high = PLAN_WINDOWS_MAX - 1;
	     low < high; low++, high--) {
		struct window swapped = split->windows[low];

		split->windows[low] = split->windows[high];
		split->windows[high] = swapped;
	}
	for (int i = PLAN_WINDOWS_MAX - splitter.rest_count; i < PLAN_WINDOWS_MAX; i++)
		split->windows[split->count++] = split->windows[i];
	split->cost = 2 * costs->format;
	for (const struct window *window = split->windows; window < split->windows + split->count;
	     window++)
		split->cost +=
			address_move(&address, window->area, picture->width) * costs->address +
			costs->write +
			(window->three_bit ? three_bit_cost(window->pixel_count)
					   : window->pixel_count * PIXEL_COST);
	if (splitter.full)
		split->cost = INT_MAX;
}

static uint32_t top_bits(uint32_t pixel)
{
	return (pixel >> 21 & 4) | (pixel >> 14 & 2) | (pixel >> 7 & 1);
}

void three_bit_pack(uint8_t *to, const struct picture *picture, struct rect area)
{
	uint32_t row[MEMORY_SIDE_MAX];

	for (int y = area.y; y < area.y + area.height; y++) {
		picture_read(picture, y, (struct span){ area.x, area.x + area.width }, row);
		for (int x = 0; x < area.width; x += 2)
			*to++ = (uint8_t)(top_bits(row[x]) << 3 | top_bits(row[x + 1]));
	}
}
