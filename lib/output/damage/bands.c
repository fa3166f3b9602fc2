#include "output/damage/bands.h"

#include <limits.h>

/* A slice may waste this share of a window's commands, and this share of its own pixels. */
enum { SLICE_WINDOW_PARTS = 4, SLICE_PIXEL_PARTS = 16 };
/* Each band that is priced is thicker than the one before by this share at least. */
enum { GROWTH_PARTS = 3 };

struct slice {
	uint64_t cells;
	struct span lines; /* the first and the last have damage */
	/* Of the best cover of all from here on: its cost, and where its second band starts. */
	int cost;
	const struct slice *next_band;
};

/* Bit i of cells[line] says whether the line has damage in its i-th run of cell_pixels. */
static void coarsen(uint64_t *cells, const struct direction *direction, int cell_pixels)
{
	for (int at_word = direction->lines.start / 64; at_word * 64 < direction->lines.end;
	     at_word++) {
		uint64_t *block = &cells[at_word * 64], any = 0;
		int at = direction->length.start;

		memset(block, 0, 64 * sizeof(*block));
		for (int cell = 0; at < direction->length.end; cell++) {
			uint64_t merged = 0;

			for (int end = min_int(at + cell_pixels, direction->length.end); at < end;
			     at++)
				merged |= direction->across->lines[at].words[at_word];
			block[cell] = merged;
			any |= merged;
		}
		if (any)
			transpose_64_bits(block);
	}
}

/* Joins lines that are so alike that little could be won by parting them. Returns how many. */
static int cut_slices(struct slice *slices, const uint64_t *cells, struct span lines,
		      int allowed_cells)
{
	struct slice *slice = NULL;
	int count = 0, damaged = 0, width = 0, own = 0;
	uint64_t before = 0;

	for (int line = lines.start; line < lines.end; line++) {
		if (!cells[line])
			continue;
		if (cells[line] != before)
			own = count_bits(cells[line]);
		before = cells[line];
		if (slice) {
			uint64_t joined = slice->cells | cells[line];

			if (joined != slice->cells)
				width = count_bits(joined);
			damaged += own;
			if (width * (line + 1 - slice->lines.start) - damaged <=
			    allowed_cells + damaged / SLICE_PIXEL_PARTS) {
				slice->cells = joined;
				slice->lines.end = line + 1;
				continue;
			}
		}
		slice = &slices[count++];
		*slice = (struct slice){ .cells = cells[line], .lines = { line, line + 1 } };
		damaged = width = own;
	}
	return count;
}

struct band_prices {
	int cell;     /* one line thick */
	int window;   /* in a band that has its address */
	int overhang; /* on average, what a run's two end cells need not paint, in one line */
	int band;
	uint8_t reaches[MEMORY_SIDE_MAX + 1]; /* by thickness: the widest gap that is painted */
};

static void set_prices(struct band_prices *prices, const struct costs *costs, int cell_pixels,
		       int lines)
{
	int reach = 63;

	prices->cell = cell_pixels * PIXEL_COST;
	prices->window = costs->address + costs->write;
	prices->overhang = (cell_pixels - 1) * PIXEL_COST;
	prices->band = costs->address;
	memset(prices->reaches, 0, sizeof(prices->reaches));
	for (int thickness = 1; thickness <= lines && reach; thickness++) {
		while (reach &&
		       thickness * (reach * prices->cell + prices->overhang) > prices->window)
			reach--;
		prices->reaches[thickness] = (uint8_t)reach;
	}
}

/*
 * The cost of covering a band's cells with windows, and in *commands the part that is not pixels.
 * Lengthening each run by the reach closes just the gaps that are cheaper to paint than to skip.
 */
static int price_band(const struct band_prices *prices, uint64_t cells, int thickness,
		      int *commands)
{
	int reach = prices->reaches[thickness];
	int past_the_end = reach ? max_int(reach - __builtin_clzll(cells), 0) : 0;

	for (int done = 0; done < reach; done += done + 1)
		cells |= cells << min_int(done + 1, reach - done);

	int runs = count_bits(cells & ~(cells << 1));
	int painted = count_bits(cells) + past_the_end - runs * reach;

	*commands = prices->band + runs * max_int(prices->window - thickness * prices->overhang, 0);
	return *commands + painted * thickness * prices->cell;
}

/* Finds the best way to cover all from this slice on, given that for each later one. */
static void choose_band(struct slice *first, const struct slice *end,
			const struct band_prices *prices)
{
	uint64_t cells = 0;
	int next_thickness = 0;

	first->cost = INT_MAX;
	for (const struct slice *last = first; last < end; last++) {
		int thickness = last->lines.end - first->lines.start, commands;

		cells |= last->cells;
		if (thickness < next_thickness && last + 1 < end && last + 1 != first[1].next_band)
			continue;
		next_thickness = thickness + thickness / GROWTH_PARTS;

		int cost = price_band(prices, cells, thickness, &commands) + last[1].cost;

		if (cost <= first->cost) {
			first->cost = cost;
			first->next_band = last + 1;
		} else if (cost - commands / 2 > first->cost) {
			break; /* a thicker band seldom shares more of its commands than that */
		}
	}
}

int bands_choose(struct bands *bands, const struct direction *direction, const struct costs *costs)
{
	int cell_pixels = divide_up(direction->length.end - direction->length.start, 64);
	uint64_t cells[MEMORY_SIDE_MAX];
	struct slice slices[MEMORY_SIDE_MAX + 1];
	struct band_prices prices;

	coarsen(cells, direction, cell_pixels);
	set_prices(&prices, costs, cell_pixels, direction->lines.end - direction->lines.start);

	struct slice *end = slices + cut_slices(slices, cells, direction->lines,
						prices.window / (SLICE_WINDOW_PARTS * prices.cell));

	*end = (struct slice){ .cost = 0 };
	for (struct slice *first = end; first > slices; first--)
		choose_band(first - 1, end, &prices);
	bands->count = 0;
	for (const struct slice *first = slices; first < end; first = first->next_band)
		bands->spans[bands->count++] =
			(struct span){ first->lines.start, first->next_band[-1].lines.end };
	return slices[0].cost;
}
