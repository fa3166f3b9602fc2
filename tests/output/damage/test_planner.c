/* The planner alone: its plans cover the damage, and cost what they say. */
#include "output/damage/planner.h"
#include "tests/support/test.h"

enum { WIDTH = 320, HEIGHT = 480, ADDRESS = 50 * PIXEL_COST, WRITE = 46 * PIXEL_COST };

static struct planner planner;
static struct bitmap damage;
static struct plan plan;

static void mark(struct rect area)
{
	for (int y = area.y; y < min_int(area.y + area.height, HEIGHT); y++)
		for (int x = area.x; x < min_int(area.x + area.width, WIDTH); x++)
			damage.lines[y].words[x / 64] |= UINT64_C(1) << x % 64;
}

/* Plans, then paints the plan over the damage, which must leave none. Returns the cost. */
static int plan_and_paint(struct costs costs)
{
	struct address address = ADDRESS_UNKNOWN;
	struct rect box = bitmap_bounds(&damage, HEIGHT);
	int cost = 0;

	planner.kernels = best_kernels();
	planner.costs = costs;
	planner.width = WIDTH;
	planner.height = HEIGHT;
	planner_plan(&planner, &damage, address, &plan);
	for (const struct window *window = plan.windows; window < plan.windows + plan.count;
	     window++) {
		struct rect area = window->area;

		assert_true(area.x >= 0 && area.x + area.width <= WIDTH &&
			    area.y + area.height <= HEIGHT);
		assert_in_range(window->pixel_count, 1, area.width * area.height);
		cost += address_move(&address, area, WIDTH) * costs.address + costs.write +
			window->pixel_count * PIXEL_COST;
		for (int i = 0; i < window->pixel_count; i++) {
			int x = area.x + i % area.width;

			damage.lines[area.y + i / area.width].words[x / 64] &=
				~(UINT64_C(1) << x % 64);
		}
	}
	assert_int_equal(bitmap_bounds(&damage, HEIGHT).height, 0);
	assert_int_equal(plan.cost, cost);
	assert_true(cost <= 2 * costs.address + costs.write + box.width * box.height * PIXEL_COST);
	return cost;
}

static const struct costs usual = { .address = ADDRESS, .write = WRITE };

TEST(no_damage_costs_nothing)
{
	assert_int_equal(plan_and_paint(usual), 0);
}

TEST(a_gap_is_painted_only_when_that_is_cheaper)
{
	for (int gap = 9; gap <= 10; gap++) { /* a window costs 96 pixels, a column of gap 10 */
		mark((struct rect){ 20, 30, 10, 10 });
		mark((struct rect){ 30 + gap, 30, 10, 10 });
		plan_and_paint(usual);
		assert_int_equal(plan.count, gap - 8);
	}
}

TEST(windows_in_line_share_an_address_in_both_directions)
{
	for (int down = 0; down < 2; down++) {
		for (int i = 0; i < 4; i++)
			mark((struct rect){ 10 + !down * 80 * i, 10 + down * 80 * i, 12, 12 });
		assert_int_equal(plan_and_paint(usual),
				 5 * ADDRESS + 4 * (WRITE + 144 * PIXEL_COST));
	}
}

TEST(the_last_row_stops_at_its_last_change)
{
	mark((struct rect){ 100, 200, 40, 5 });
	mark((struct rect){ 100, 205, 3, 1 });
	assert_int_equal(plan_and_paint(usual), 2 * ADDRESS + WRITE + 203 * PIXEL_COST);
}

TEST(a_diagonal_is_followed_in_steps)
{
	for (int i = 0; i < 300; i++)
		mark((struct rect){ i, i, 1, 1 });
	/* The best chain has 25 squares of side 12. */
	assert_in_range(plan_and_paint(usual), 1,
			25 * (2 * ADDRESS + WRITE + 144 * PIXEL_COST) * 105 / 100);
}

TEST(planning_is_left_out_where_it_would_take_longer_than_it_saves)
{
	struct costs costs = usual;

	/* A hole of 300 pixels pays for a window, but on a quick wire not for the planner's time.
	 */
	for (costs.pixel_ns = 0; costs.pixel_ns <= 100; costs.pixel_ns += 100) {
		mark((struct rect){ 0, 0, 300, 200 });
		mark((struct rect){ 0, 201, 300, 200 });
		plan_and_paint(costs);
		assert_int_equal(plan.count, costs.pixel_ns ? 1 : 2);
	}
	mark((struct rect){ 0, 0, 300, 100 });
	mark((struct rect){ 0, 301, 300, 100 });
	plan_and_paint(costs);
	assert_int_equal(plan.count, 2);
}

TEST(any_damage_is_covered_at_any_prices)
{
	static const int prices[] = { 0, 1, 100, 2000, 16384 * PIXEL_COST };
	uint64_t seed = 11;

	for (int round = 0; round < 200; round++) {
		int count = 1 << round % 14, side_max = count > 64 ? 2 : 150;

		for (int i = 0; i < count; i++) {
			struct rect area;

			area.x = random_between(&seed, 0, WIDTH - 1);
			area.y = random_between(&seed, 0, HEIGHT - 1);
			area.width = random_between(&seed, 1, side_max);
			area.height = random_between(&seed, 1, side_max);
			mark(area);
		}
		plan_and_paint((struct costs){ .address = prices[round % 5],
					       .write = prices[round / 5 % 5] });
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(no_damage_costs_nothing),
		cmocka_unit_test(a_gap_is_painted_only_when_that_is_cheaper),
		cmocka_unit_test(windows_in_line_share_an_address_in_both_directions),
		cmocka_unit_test(the_last_row_stops_at_its_last_change),
		cmocka_unit_test(a_diagonal_is_followed_in_steps),
		cmocka_unit_test(planning_is_left_out_where_it_would_take_longer_than_it_saves),
		cmocka_unit_test(any_damage_is_covered_at_any_prices),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
