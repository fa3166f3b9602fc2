/* The plain kernels against known values, and the vector kernels against the plain ones. */
#include "pixel/kernels.h"
#include "tests/support/test.h"

enum { ROUNDS = 300, WIDTH_MAX = 150, ROWS_MAX = 20, STRIDE = 160, PIXELS = STRIDE * STRIDE };
enum { BYTES = PIXELS * sizeof(uint32_t) };

static const struct kernels *const plain = &plain_kernels;
static const struct kernels *best;
static uint32_t *input, *expected, *actual;
static uint64_t seed = 1;

static int set_up(void **state)
{
	struct error error;

	(void)state;
	best = best_kernels();
	print_message("kernels: %s\n", best->name);
	input = pixels_allocate(BYTES, &error);
	expected = pixels_allocate(BYTES, &error);
	actual = pixels_allocate(BYTES, &error);
	for (int i = 0; input && i < PIXELS; i++)
		input[i] = random_next(&seed);
	return !input || !expected || !actual;
}

static int tear_down(void **state)
{
	(void)state;
	free(input);
	free(expected);
	free(actual);
	return 0;
}

/* Clears the outputs, and picks a length and an unaligned start. */
static const uint32_t *next_round(int *count)
{
	memset(expected, 0, BYTES);
	memset(actual, 0, BYTES);
	*count = random_between(&seed, 1, WIDTH_MAX);
	return input + random_between(&seed, 0, 7);
}

static void assert_same_output(size_t bytes)
{
	assert_int_equal(memcmp(expected, actual, bytes), 0);
}

TEST(the_vector_unit_is_used_where_there_is_one)
{
#if defined(__aarch64__)
	assert_string_equal(best->name, "NEON");
#elif defined(__x86_64__)
	assert_string_equal(best->name, __builtin_cpu_supports("avx2") ? "AVX2" : "plain C");
#else
	assert_true(best == plain || best == neon_kernels());
#endif
}

TEST(known_values)
{
	const uint8_t rgb565[12] = { 0x00, 0xf8, 0xe0, 0x07, 0x1f, 0x00, 0x10, 0x84 };
	const uint32_t widened[] = { 0xff0000, 0x00ff00, 0x0000ff, 0x848284 };
	const uint8_t wire565[] = { 0xf8, 0x00, 0x07, 0xe0, 0x00, 0x1f, 0x84, 0x10 };
	const uint8_t wire666[] = { 0xff, 0, 0, 0, 0xff, 0, 0, 0, 0xff, 0x84, 0x82, 0x84 };
	const uint16_t quarter_and_rest[] = { 64, 192 };
	const uint64_t cells = 0x10b; /* cells 0, 1, 3 and 8: a reach of 1 closes the first gap */
	uint32_t cost;

	plain->unpack(actual, rgb565, 4, pixel_format_find("rgb565"));
	assert_memory_equal(actual, widened, sizeof(widened));
	plain->pack565((uint8_t *)actual, widened, 2, 2, 2);
	assert_memory_equal(actual, wire565, sizeof(wire565));
	plain->pack666((uint8_t *)actual, widened, 2, 2, 2);
	assert_memory_equal(actual, wire666, sizeof(wire666));
	plain->blend_rows(actual, widened, 1, quarter_and_rest, 2, 1);
	assert_int_equal(actual[0], 0x40bf00);
	plain->band_costs(&cost, &cells, 1, 1, 10, 1000);
	assert_int_equal(cost, 7 * 10 + 2 * 1000);
}

TEST(sync_copies_and_bounds_the_change)
{
	for (int round = 0, count; round < ROUNDS; round++) {
		const uint8_t *from = (const uint8_t *)next_round(&count) + round % 4;
		int bytes = count * (1 + round % 15), first = random_between(&seed, 0, bytes - 1);
		int last = random_between(&seed, first, bytes - 1);
		const struct kernels *both[] = { plain, best };

		for (int i = 0; i < 2; i++) {
			/* Two rows, of which the second changes. */
			uint8_t *copy = (uint8_t *)memcpy(actual, from, 2 * (size_t)bytes) + bytes;
			struct span changed[2] = { { 0, 0 }, { 0, 0 } };

			assert_false(
				both[i]->sync(copy - bytes, bytes, from, bytes, bytes, 2, changed));
			copy[first] = (uint8_t)~copy[first];
			copy[last] = (uint8_t)~from[bytes + last];
			assert_true(
				both[i]->sync(copy - bytes, bytes, from, bytes, bytes, 2, changed));
			assert_true(span_is_empty(changed[0]));
			assert_int_equal(changed[1].start, first / 64 * 64);
			assert_int_equal(changed[1].end, min_int(last / 64 * 64 + 64, bytes));
			assert_memory_equal(copy - bytes, from, 2 * (size_t)bytes);
			assert_int_equal(copy[bytes], 0);
		}
	}
}

TEST(unpacking)
{
	for (const struct named_pixel_format *known = named_pixel_formats; known->name; known++) {
		for (int round = 0, count; round < ROUNDS / 10; round++) {
			const uint8_t *from = (const uint8_t *)next_round(&count) + round % 4;

			plain->unpack(expected, from, count, &known->format);
			best->unpack(actual, from, count, &known->format);
			assert_same_output(BYTES);
		}
	}
}

TEST(turning)
{
	for (int round = 0, count; round < ROUNDS; round++) {
		const uint32_t *from = next_round(&count);
		int rows = random_between(&seed, 1, ROWS_MAX), direction = round % 2 ? -1 : 1;
		int last_row = direction < 0 ? (rows - 1) * STRIDE : 0;
		uint32_t mask = random_next(&seed);

		plain->copy(expected, from, count, mask);
		best->copy(actual, from, count, mask);
		plain->reverse(expected + STRIDE, from, count, mask);
		best->reverse(actual + STRIDE, from, count, mask);
		plain->transpose(expected + 2 * STRIDE, STRIDE, from + last_row, direction * STRIDE,
				 count, rows, mask);
		best->transpose(actual + 2 * STRIDE, STRIDE, from + last_row, direction * STRIDE,
				count, rows, mask);
		assert_same_output(BYTES);
	}
}

static void random_weights(uint16_t *weights, int taps, int repeats)
{
	for (int tap = 0, left = BLEND_ONE; tap < taps; tap++) {
		int weight = tap == taps - 1 ? left : random_between(&seed, 0, left);

		left -= weight;
		for (int i = 0; i < repeats; i++)
			*weights++ = (uint16_t)weight;
	}
}

TEST(blending)
{
	static uint16_t weights[WIDTH_MAX * 12 * 4];
	int firsts[WIDTH_MAX];

	for (int round = 0, count; round < ROUNDS; round++) {
		const uint32_t *from = next_round(&count);
		int taps = 1 + round % 9;

		random_weights(weights, taps, 1);
		plain->blend_rows(expected, from, STRIDE, weights, taps, count);
		best->blend_rows(actual, from, STRIDE, weights, taps, count);
		taps = divide_up(taps, BLEND_COLUMNS_TAP_GROUP) * BLEND_COLUMNS_TAP_GROUP;
		for (int i = 0; i < count; i++) {
			firsts[i] = random_between(&seed, 0, STRIDE);
			random_weights(weights + i * taps * 4, taps, 4);
		}
		plain->blend_columns(expected + STRIDE, from, firsts, weights, taps, count);
		best->blend_columns(actual + STRIDE, from, firsts, weights, taps, count);
		assert_same_output(BYTES);
	}
}

TEST(diff_marks_each_changed_pixel)
{
	for (int round = 0, count; round < ROUNDS; round++) {
		const uint32_t *from = next_round(&count);
		uint64_t wanted[4] = { 0 }, plain_bits[4] = { 0 }, best_bits[4] = { 0 };

		count = divide_up(count, 16) * 16;
		memcpy(actual, from, (size_t)count * sizeof(*from));
		for (int changes = 0; changes < round % 20; changes++) {
			int at = random_between(&seed, 0, count - 1);

			actual[at] = from[at] ^ 1U << random_between(&seed, 0, 31);
			wanted[at / 64] |= UINT64_C(1) << at % 64;
		}
		assert_int_equal(plain->diff(plain_bits, from, actual, count), round % 20 != 0);
		assert_int_equal(best->diff(best_bits, from, actual, count), round % 20 != 0);
		assert_memory_equal(plain_bits, wanted, sizeof(wanted));
		assert_memory_equal(best_bits, wanted, sizeof(wanted));
	}
}

TEST(packing)
{
	for (int round = 0, count; round < ROUNDS; round++) {
		const uint32_t *from = next_round(&count);
		int rows = random_between(&seed, 1, ROWS_MAX);

		plain->pack565((uint8_t *)expected, from, STRIDE, count, rows);
		best->pack565((uint8_t *)actual, from, STRIDE, count, rows);
		assert_same_output((size_t)(2 * count * rows));
		plain->pack666((uint8_t *)expected, from, STRIDE, count, rows);
		best->pack666((uint8_t *)actual, from, STRIDE, count, rows);
		assert_same_output((size_t)(3 * count * rows));
	}
}

TEST(band_costs)
{
	uint64_t bands[WIDTH_MAX];

	for (int round = 0, count; round < ROUNDS; round++) {
		const uint32_t *from = next_round(&count);

		for (int i = 0; i < count; i++)
			bands[i] =
				(uint64_t)(from[i] & from[i + 1] & from[i + 2]) >> i % 40 << i % 37;
		plain->band_costs(expected, bands, count, round % 64, 1234, 777);
		best->band_costs(actual, bands, count, round % 64, 1234, 777);
		assert_same_output(BYTES);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_vector_unit_is_used_where_there_is_one),
		cmocka_unit_test(known_values),
		cmocka_unit_test(sync_copies_and_bounds_the_change),
		cmocka_unit_test(unpacking),
		cmocka_unit_test(turning),
		cmocka_unit_test(blending),
		cmocka_unit_test(diff_marks_each_changed_pixel),
		cmocka_unit_test(packing),
		cmocka_unit_test(band_costs),
	};

	return cmocka_run_group_tests(tests, set_up, tear_down);
}
