/* The plain kernels against known values, and each other set against the plain ones. */
#include "pixel/kernels.h"
#include "tests/support/test.h"

enum { ROUNDS = 300, WIDTH_MAX = 150, ROWS_MAX = 20, STRIDE = 160, PIXELS = STRIDE * STRIDE };
enum { BYTES = PIXELS * sizeof(uint32_t) };

static const struct kernels *const plain = &plain_kernels;
static const struct kernels *tested;
static uint32_t *input, *expected, *actual;
static uint64_t seed = 1;

static int set_up(void **state)
{
	struct error error;

	(void)state;
	print_message("kernels: %s\n", tested->name);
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
	assert_string_equal(best_kernels()->name, "NEON");
#elif defined(__x86_64__)
	assert_string_equal(best_kernels()->name,
			    __builtin_cpu_supports("avx2") ? "AVX2" : "words");
#else
	assert_true(best_kernels() == &word_kernels || best_kernels() == neon_kernels());
#endif
}

TEST(known_values)
{
	const uint8_t rgb565[12] = { 0x00, 0xf8, 0xe0, 0x07, 0x1f, 0x00, 0x10, 0x84 };
	const uint32_t widened[] = { 0xff0000, 0x00ff00, 0x0000ff, 0x848284 };
	const uint8_t wire565[] = { 0xf8, 0x00, 0x07, 0xe0, 0x00, 0x1f, 0x84, 0x10 };
	const uint8_t wire666[] = { 0xff, 0, 0, 0, 0xff, 0, 0, 0, 0xff, 0x84, 0x82, 0x84 };
	const uint16_t quarter_and_rest[] = { 64, 192 };
	const uint16_t narrow[] = { 0xf800, 0x07e0, 0x001f, 0x8410 };
	const uint8_t swapped565[] = { 0x00, 0x1f, 0x07, 0xe0, 0xf8, 0x00, 0x84, 0x10 };
	const uint8_t narrow666[] = { 0xfc, 0, 0, 0, 0xfc, 0, 0, 0, 0xfc, 0x84, 0x80, 0x84 };

	plain->unpack(actual, rgb565, 4, pixel_format_find("rgb565"));
	assert_memory_equal(actual, widened, sizeof(widened));
	plain->pack565((uint8_t *)actual, widened, 2, 2, 2);
	assert_memory_equal(actual, wire565, sizeof(wire565));
	plain->pack666((uint8_t *)actual, widened, 2, 2, 2);
	assert_memory_equal(actual, wire666, sizeof(wire666));
	plain->blend_rows(actual, widened, 1, quarter_and_rest, 2, 1);
	assert_int_equal(actual[0], 0x40bf00);
	plain->pack565_narrow((uint8_t *)actual, narrow, 2, 2, 2, false);
	assert_memory_equal(actual, wire565, sizeof(wire565));
	plain->pack565_narrow((uint8_t *)actual, narrow, 2, 2, 2, true);
	assert_memory_equal(actual, swapped565, sizeof(swapped565));
	plain->pack666_narrow((uint8_t *)actual, narrow, 2, 2, 2, false);
	assert_memory_equal(actual, narrow666, sizeof(narrow666));
}

TEST(sync_copies_and_bounds_the_change)
{
	for (int round = 0, count; round < ROUNDS; round++) {
		const uint8_t *from = (const uint8_t *)next_round(&count) + round % 4;
		int bytes = count * (1 + round % 15), first = random_between(&seed, 0, bytes - 1);
		int last = random_between(&seed, first, bytes - 1);
		const struct kernels *both[] = { plain, tested };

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
			tested->unpack(actual, from, count, &known->format);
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
		tested->copy(actual, from, count, mask);
		plain->reverse(expected + STRIDE, from, count, mask);
		tested->reverse(actual + STRIDE, from, count, mask);
		plain->transpose(expected + 2 * STRIDE, STRIDE, from + last_row, direction * STRIDE,
				 count, rows, mask);
		tested->transpose(actual + 2 * STRIDE, STRIDE, from + last_row, direction * STRIDE,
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
		tested->blend_rows(actual, from, STRIDE, weights, taps, count);
		taps = divide_up(taps, BLEND_COLUMNS_TAP_GROUP) * BLEND_COLUMNS_TAP_GROUP;
		for (int i = 0; i < count; i++) {
			firsts[i] = random_between(&seed, 0, STRIDE);
			random_weights(weights + i * taps * 4, taps, 4);
		}
		plain->blend_columns(expected + STRIDE, from, firsts, weights, taps, count);
		tested->blend_columns(actual + STRIDE, from, firsts, weights, taps, count);
		assert_same_output(BYTES);
	}
}

static void assert_diff(const struct kernels *kernels, const void *a, const void *b, int count,
			bool narrow, const uint64_t wanted[4])
{
	uint64_t bits[4] = { 0 };

	memset(bits, 0xff, (size_t)divide_up(count, 64) * sizeof(*bits));
	assert_int_equal(narrow ? kernels->diff_narrow(bits, a, b, count)
				: kernels->diff(bits, a, b, count),
			 (wanted[0] | wanted[1] | wanted[2]) != 0);
	for (size_t i = 0; i < sizeof(bits); i++)
		assert_int_equal(!((uint8_t *)bits)[i], !((const uint8_t *)wanted)[i]);
	if (kernels->sharpen)
		kernels->sharpen(bits, a, b, count, narrow);
	assert_memory_equal(bits, wanted, sizeof(bits));
}

TEST(diff_marks_each_changed_pixel)
{
	for (int round = 0, count; round < 4 * ROUNDS; round++) {
		const uint8_t *from = (const uint8_t *)next_round(&count);
		int bytes = round % 2 ? 2 : 4, changes = round % 7 ? round % 21 : 500;
		uint64_t wanted[4] = { 0 };

		count = divide_up(count, 16) * 16;
		memcpy(actual, from, (size_t)(count * bytes));
		while (changes--) {
			int at = random_between(&seed, 0, count * bytes - 1);

			((uint8_t *)actual)[at] =
				(uint8_t)(from[at] ^ 1 << random_between(&seed, 0, 7));
			wanted[at / bytes / 64] |= UINT64_C(1) << at / bytes % 64;
		}
		assert_diff(plain, from, actual, count, bytes == 2, wanted);
		assert_diff(tested, from, actual, count, bytes == 2, wanted);
	}
}

TEST(packing)
{
	for (int round = 0, count; round < ROUNDS; round++) {
		const uint32_t *from = next_round(&count);
		int rows = random_between(&seed, 1, ROWS_MAX);

		plain->pack565((uint8_t *)expected, from, STRIDE, count, rows);
		tested->pack565((uint8_t *)actual, from, STRIDE, count, rows);
		assert_same_output((size_t)(2 * count * rows));
		plain->pack666((uint8_t *)expected, from, STRIDE, count, rows);
		tested->pack666((uint8_t *)actual, from, STRIDE, count, rows);
		assert_same_output((size_t)(3 * count * rows));
	}
}

TEST(turning_narrow_pixels)
{
	for (int round = 0, count; round < ROUNDS; round++) {
		const uint16_t *from = (const uint16_t *)next_round(&count) + round % 3;
		int rows = random_between(&seed, 1, 2 * ROWS_MAX), direction = round % 2 ? -1 : 1;
		int last_row = direction < 0 ? (rows - 1) * STRIDE : 0, at = STRIDE + round % 5;

		plain->reverse_narrow((uint16_t *)expected, from, count);
		tested->reverse_narrow((uint16_t *)actual, from, count);
		plain->transpose_narrow((uint16_t *)expected + at, STRIDE, from + last_row,
					direction * STRIDE, count, rows);
		tested->transpose_narrow((uint16_t *)actual + at, STRIDE, from + last_row,
					 direction * STRIDE, count, rows);
		assert_same_output(BYTES);
	}
}

TEST(packing_narrow_pixels)
{
	for (int round = 0, count; round < ROUNDS; round++) {
		const uint16_t *from = (const uint16_t *)next_round(&count) + round % 3;
		int rows = random_between(&seed, 1, ROWS_MAX);

		plain->pack565_narrow((uint8_t *)expected, from, STRIDE, count, rows, round % 2);
		tested->pack565_narrow((uint8_t *)actual, from, STRIDE, count, rows, round % 2);
		assert_same_output((size_t)(2 * count * rows));
		plain->pack666_narrow((uint8_t *)expected, from, STRIDE, count, rows, round % 2);
		tested->pack666_narrow((uint8_t *)actual, from, STRIDE, count, rows, round % 2);
		assert_same_output((size_t)(3 * count * rows));
		assert_int_equal(((uint8_t *)actual)[3 * count * rows + KERNEL_SLACK_BYTES], 0);
	}
}

TEST(sync_finds_lone_changes_among_many_rows)
{
	enum { ROWS = 40 };

	for (int round = 0, count; round < ROUNDS; round++) {
		const uint8_t *from = (const uint8_t *)next_round(&count);
		int bytes = round % 2 ? 32 * (1 + count % 40) : count,
		    stride = bytes + round % 3 / 2 * 32;
		struct span wanted[ROWS] = { { 0, 0 } }, found[ROWS] = { { 0, 0 } };

		memcpy(expected, from, (size_t)(ROWS * stride));
		for (int i = 0; i < round % 5; i++)
			((uint8_t *)expected)[random_between(&seed, 0, ROWS * stride - 1)] ^= 1;
		memcpy(actual, expected, BYTES);
		assert_int_equal(
			plain->sync((uint8_t *)expected, stride, from, stride, bytes, ROWS, wanted),
			tested->sync((uint8_t *)actual, stride, from, stride, bytes, ROWS, found));
		for (int y = 0; y < ROWS; y++) {
			assert_int_equal(found[y].end, wanted[y].end);
			assert_true(!wanted[y].end || found[y].start == wanted[y].start);
		}
		assert_same_output(BYTES);
	}
}

TEST(visible_error_counts_the_levels_beyond_the_faint_ones)
{
	const uint32_t wide[2][ERROR_RUN_PIXELS] = { { 0xfc0000, 0x001000, 0x000000 },
						     { 0, 0, 0x000014 } };
	const uint16_t narrow[2][ERROR_RUN_PIXELS] = { { 0xf800, 4 << 5, 0 }, { 0, 0, 3 } };
	uint32_t errors[2] = { 100, 100 };

	tested->visible_error(&errors[0], wide[0], wide[1], 1);
	tested->visible_error_narrow(&errors[1], narrow[0], narrow[1], 1);
	assert_int_equal(errors[0], 100 + 59 + 0 + 1);
	assert_int_equal(errors[1], 100 + 58 + 0 + 2);
}

TEST(visible_error_is_the_same_for_faint_and_gross_differences)
{
	for (int round = 0, count; round < 4 * ROUNDS; round++) {
		const uint32_t *from = next_round(&count);
		int runs = divide_up(count, ERROR_RUN_PIXELS);
		uint32_t a[STRIDE], b[STRIDE], near = round % 2 ? 0x1c1c1c1c : 0x18e318e3;

		for (int i = 0; i < STRIDE; i++) {
			a[i] = round % 11 ? from[i] : 0;
			b[i] = round % 3    ? a[i] ^ (random_next(&seed) & near)
			       : round % 11 ? random_next(&seed)
					    : ~0U;
		}
		plain->visible_error_narrow(expected, (const void *)a, (const void *)b, runs);
		tested->visible_error_narrow(actual, (const void *)a, (const void *)b, runs);
		plain->copy(a, a, STRIDE, 0xfcfcfc);
		plain->copy(b, b, STRIDE, 0xfcfcfc);
		plain->visible_error(expected + STRIDE, a, b, runs);
		tested->visible_error(actual + STRIDE, a, b, runs);
		assert_same_output(2 * sizeof(a));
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
		cmocka_unit_test(turning_narrow_pixels),
		cmocka_unit_test(packing_narrow_pixels),
		cmocka_unit_test(sync_finds_lone_changes_among_many_rows),
		cmocka_unit_test(visible_error_counts_the_levels_beyond_the_faint_ones),
		cmocka_unit_test(visible_error_is_the_same_for_faint_and_gross_differences),
	};

	tested = &word_kernels;

	int failures = cmocka_run_group_tests(tests, set_up, tear_down);

	tested = best_kernels();
	return failures +
	       (tested == &word_kernels ? 0 : cmocka_run_group_tests(tests, set_up, tear_down));
}
