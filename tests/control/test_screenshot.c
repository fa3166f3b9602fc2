#include "control/screenshot.h"
#include "tests/support/test.h"

enum { WIDTH = 320, HEIGHT = 480 };

TEST(it_comes_in_small_parts_and_is_the_picture_as_it_was_when_taken)
{
	static uint32_t pixels[HEIGHT][WIDTH];
	struct config config = { .rotation = 90, .panel = { .width = WIDTH, .height = HEIGHT } };
	const char header[] = "P6\n480 320\n255\n";
	struct error error;
	char *bytes = NULL;
	size_t size = 0, before = 0;

	pixels[7][WIDTH - 1 - 200] = 0xfc0080;

	struct screenshot *screenshot =
		screenshot_take(&config, pixels[0], WIDTH, 0xfcfcfc, &error);
	FILE *out = open_memstream(&bytes, &size);

	require(screenshot && out, "out of memory");
	memset(pixels, 0, sizeof(pixels));
	for (bool more = true; more; before = size) {
		more = screenshot_write_part(screenshot, out);
		assert_int_equal(fflush(out), 0);
		assert_in_range(size - before, 1, 16384);
	}
	assert_int_equal(size, strlen(header) + 3 * WIDTH * HEIGHT);
	assert_memory_equal(bytes, header, strlen(header));
	assert_memory_equal(bytes + strlen(header) + 3 * (200 * HEIGHT + 7), "\xff\x00\x82\x00", 4);
	fclose(out);
	free(bytes);
	free(screenshot);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(it_comes_in_small_parts_and_is_the_picture_as_it_was_when_taken),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
