#include "output/damage/round.h"

enum {
	TILE_WIDTH = ERROR_RUN_PIXELS,
	TILE_HEIGHT = 8,
	TILE_PIXELS = TILE_WIDTH * TILE_HEIGHT,
	TILE_COST = TILE_PIXELS * PIXEL_COST,
	TILE_COLUMNS_MAX = MEMORY_SIDE_MAX / TILE_WIDTH,
	TILE_ROWS_MAX = MEMORY_SIDE_MAX / TILE_HEIGHT,
};

/* A tile's visible error. Below the first, sending it by itself would only make a wall blocky. */
enum { SLIGHT_ERROR = 12, PLAIN_ERROR = TILE_PIXELS, GLARING_ERROR = 12 * TILE_PIXELS };

/* Bit i is the i-th tile of a row. */
typedef uint32_t tile_set;
_Static_assert(TILE_COLUMNS_MAX <= 32, "a row of tiles must fit a tile_set");

struct tile_row {
	tile_set changed, chosen;
	bool is_swept;
	uint32_t errors[TILE_COLUMNS_MAX];
};

struct tiles {
	int row_count, window_cost;
	struct tile_row rows[TILE_ROWS_MAX];
};

static tile_set changed_tiles(const struct bit_line *line)
{
	tile_set tiles = 0;

	for (int i = 0; i < TILE_COLUMNS_MAX; i++)
		tiles |= (tile_set)((uint16_t)(line->words[i / 4] >> i % 4 * TILE_WIDTH) != 0) << i;
	return tiles;
}

static struct span memory_rows_of(int tile_row, int height)
{
	return (struct span){ tile_row * TILE_HEIGHT,
			      min_int((tile_row + 1) * TILE_HEIGHT, height) };
}

/* Returns how many there are. */
static int find_changed(struct tiles *tiles, const struct comparison *comparison, int height)
{
	int count = 0;

	for (int i = 0; i < tiles->row_count; i++) {
		struct bit_line merged =
			bitmap_merge(&comparison->changed, memory_rows_of(i, height));

		tiles->rows[i] = (struct tile_row){ .changed = changed_tiles(&merged) };
		count += count_bits(tiles->rows[i].changed);
	}
	return count;
}

static void measure_errors(struct tiles *tiles, const struct comparer *comparer,
			   const struct comparison *comparison)
{
	const struct picture *picture = comparer->picture;

	for (int row = 0; row < picture->height; row++) {
		if (!comparison->row_estimates[row])
			continue;

		int memory_row = scroll_memory_row(comparison->scroll, row);
		struct tile_row *into = &tiles->rows[memory_row / TILE_HEIGHT];
		int first = __builtin_ctz(into->changed),
		    count = 32 - __builtin_clz(into->changed) - first;
		const void *now = picture_at(picture, first * TILE_WIDTH, row);
		const void *before = picture_at(comparer->shadow, first * TILE_WIDTH, memory_row);

		if (picture_is_narrow(picture))
			comparer->kernels->visible_error_narrow(into->errors + first, now, before,
								count);
		else
			comparer->kernels->visible_error(into->errors + first, now, before, count);
	}
}

static int count_plain_to_see(const struct tiles *tiles)
{
	int count = 0;

	for (const struct tile_row *row = tiles->rows; row < tiles->rows + tiles->row_count; row++)
		for (int i = 0; i < TILE_COLUMNS_MAX; i++)
			count += row->errors[i] >= PLAIN_ERROR;
	return count;
}

static int count_runs(tile_set tiles)
{
	return count_bits(tiles & ~(tiles << 1));
}

/* A run that lies under one of the row above mostly shares its window. */
static int cost_of(const struct tiles *tiles, tile_set row, tile_set above)
{
	return count_bits(row) * TILE_COST +
	       (2 * count_runs(row) - min_int(count_runs(row), count_runs(row & above))) *
		       tiles->window_cost / 2;
}

/* The runs whose error is above `price` for each tile's worth of cost, their window's too. */
static tile_set runs_worth(const struct tile_row *row, int price, int window_price)
{
	tile_set chosen = 0, run = 0;
	int total = 0, with_run = -window_price; /* the best gains: so far, and ending in `run` */

	for (int i = 0; i < TILE_COLUMNS_MAX && row->changed >> i; i++) {
		if (with_run <= total - window_price) {
			with_run = total - window_price;
			run = chosen;
		}
		with_run += (int)row->errors[i] - price;
		run |= (tile_set)1 << i;
		if (with_run > total) {
			total = with_run;
			chosen = run;
		}
	}
	return chosen;
}

/* Returns the cost. */
static int choose_at_price(struct tiles *tiles, int price)
{
	/* Half, since a window mostly serves several rows. */
	int window_price = (int)((int64_t)price * tiles->window_cost / (2 * TILE_COST)), cost = 0;
	tile_set above = 0;

	for (struct tile_row *row = tiles->rows; row < tiles->rows + tiles->row_count; row++) {
		if (!row->is_swept) {
			row->chosen = runs_worth(row, price, window_price);
			cost += cost_of(tiles, row->chosen, above);
		}
		above = row->chosen;
	}
	return cost;
}

/* Returns the cost. What is glaring goes even if it does not fit, so text is no patchwork. */
static int choose_tiles(struct tiles *tiles, int most_cost)
{
	int cost = choose_at_price(tiles, SLIGHT_ERROR), low = SLIGHT_ERROR, high = GLARING_ERROR;

	if (cost <= most_cost)
		return cost;
	while (high - low > high / 8) {
		int middle = (3 * low + high + 3) / 4; /* the answer is mostly low */

		*(choose_at_price(tiles, middle) <= most_cost ? &high : &low) = middle;
	}
	return choose_at_price(tiles, high);
}

/* Takes the row at *next into the band, and moves on. Returns what that adds to the cost. */
static int sweep(struct tiles *tiles, int *next)
{
	struct tile_row *row = &tiles->rows[*next];
	int cost = count_bits(row->changed & ~row->chosen) * TILE_COST;

	row->chosen |= row->changed;
	row->is_swept = true;
	*next = (*next + 1) % tiles->row_count;
	return cost;
}

static int count_waiting(const struct tiles *tiles)
{
	int count = 0;

	for (const struct tile_row *row = tiles->rows; row < tiles->rows + tiles->row_count; row++)
		count += count_bits(row->changed & ~row->chosen);
	return count;
}

/* Whole tiles: the unchanged pixels of a noisy picture are too scattered to be worth skipping. */
static void mark_chosen(struct comparison *comparison, const struct tiles *tiles,
			const struct picture *picture)
{
	for (int i = 0; i < tiles->row_count; i++) {
		struct span rows = memory_rows_of(i, picture->height);
		struct bit_line line = { { 0 } };

		for (tile_set rest = tiles->rows[i].chosen & tiles->rows[i].changed; rest;
		     rest &= rest - 1) {
			int x = __builtin_ctz(rest) * TILE_WIDTH;

			line.words[x / 64] |=
				((UINT64_C(1) << min_int(picture->width - x, TILE_WIDTH)) - 1)
				<< x % 64;
		}
		for (int row = rows.start; row < rows.end; row++)
			comparison->changed.lines[row] = line;
	}
	comparison->sharp_rows = picture->height;
	comparison->is_partial = true;
}

struct round round_choose(const struct comparer *comparer, struct comparison *comparison,
			  struct round_limits limits, int sweep_row)
{
	const struct picture *picture = comparer->picture;
	const struct round whole = { sweep_row, 0 };
	struct tiles tiles;

	if (!limits.cost || comparison->estimate <= limits.cost + limits.cost / 2 ||
	    comparison->estimate > limits.most_cost)
		return whole;
	tiles.row_count = divide_up(picture->height, TILE_HEIGHT);
	tiles.window_cost = 2 * comparer->costs->address + comparer->costs->write;

	int changed = find_changed(&tiles, comparison, picture->height);

	if (!changed)
		return whole;
	measure_errors(&tiles, comparer, comparison);
	if (2 * count_plain_to_see(&tiles) > changed)
		return whole;

	int next = sweep_row / TILE_HEIGHT, cost = 0;

	for (int rows = 0; rows < min_int(limits.sweep_rows, picture->height); rows += TILE_HEIGHT)
		cost += sweep(&tiles, &next);
	cost += choose_tiles(&tiles, limits.cost);
	while (cost < limits.cost && !tiles.rows[next].is_swept)
		cost += sweep(&tiles, &next);

	int waiting = count_waiting(&tiles);

	if (!waiting)
		return whole;
	mark_chosen(comparison, &tiles, picture);
	return (struct round){ next * TILE_HEIGHT, waiting * TILE_PIXELS };
}
