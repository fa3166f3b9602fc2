/* Whatever the settings and the frames, the panel equals the reference picture. */
#include "base/text.h"
#include "tests/support/machine.h"

enum { FRAMES = 5 };

#define PICK(seed, array) (array)[random_next(seed) % ARRAY_LENGTH(array)]

static const char *flag(uint64_t *seed)
{
	return random_next(seed) % 2 ? "true" : "false";
}

static void describe_source(char *text, size_t size, int width, int height, uint64_t *seed)
{
	int formats = 1;

	while (named_pixel_formats[formats].name)
		formats++;

	const struct named_pixel_format *format =
		&named_pixel_formats[random_between(seed, 0, formats - 1)];

	text_append(text, size,
		    "source = { type = \"file\"; device = \"x\"; width = %d; height = %d;\n"
		    "format = \"%s\"; stride_bytes = %d;\n",
		    width, height, format->name,
		    width * format->format.bytes + random_between(seed, 0, 70));
}

static void describe_placement(char *text, size_t size, int width, int height, uint64_t *seed)
{
	static const char *const fits[] = { "contain", "cover", "stretch", "none" };
	static const char *const edges[] = { "left", "top", "right", "bottom" };

	text_append(text, size, "fit = \"%s\"; margins = {", PICK(seed, fits));
	for (int i = 0; i < 4; i++)
		text_append(text, size, "%s = %d; ", edges[i],
			    max_int(random_between(seed, -40, 40), 0));
	text_append(text, size, "};\n");
	if (random_next(seed) % 2) {
		int x = random_between(seed, 0, width / 3), y = random_between(seed, 0, height / 3);

		text_append(text, size, "crop = { x = %d; y = %d; width = %d; ", x, y,
			    random_between(seed, 1, width - x));
		text_append(text, size, "height = %d; };\n", random_between(seed, 1, height - y));
	}
}

static void run_case(uint64_t number, bool placed)
{
	static const int bufsizes[] = { 128, 1000, 4096, 4096, 65536, 1 << 20 };
	uint64_t seed = number;
	bool small = number % 2;
	int rotation = (int)(number / 2 % 4) * 90;
	int width = small ? 240 : 320, height = small ? 320 : 480;
	char text[1024];

	text_format(text, sizeof(text), "%s" USUAL_PINS "rotation = %d; three_bit = %s;\n",
		    small ? ILI9341 : ILI9488, rotation, small ? "false" : flag(&seed));
	text_append(text, sizeof(text), "bus = { speed_hz = %d; ",
		    random_between(&seed, 1, 60) * 1000000);
	text_append(text, sizeof(text), "message_cost_us = %d; };\n", random_between(&seed, 0, 80));
	text_append(text, sizeof(text), "panel = { mirror_x = %s; ", flag(&seed));
	text_append(text, sizeof(text), "mirror_y = %s; ", flag(&seed));
	text_append(text, sizeof(text), "bgr = %s; ", flag(&seed));
	text_append(text, sizeof(text), "invert = %s; };\n", flag(&seed));
	if (placed) {
		width = random_between(&seed, 1, 700);
		height = random_between(&seed, 1, 700);
	}
	describe_source(text, sizeof(text), rotation % 180 ? height : width,
			rotation % 180 ? width : height, &seed);
	if (placed)
		describe_placement(text, sizeof(text), rotation % 180 ? height : width,
				   rotation % 180 ? width : height, &seed);
	print_message("seed %d\n", (int)number);

	struct machine *machine = machine_configure("%s};", text);
	const struct canvas *canvas = &machine->screen.canvas;

	machine->setup.bufsiz = PICK(&seed, bufsizes);
	machine_start(machine);
	draw_noise(canvas, (struct rect){ 0, 0, canvas->width, canvas->height }, &seed);
	for (int frame = 0; frame < (placed ? 3 : FRAMES); frame++) {
		draw_random_change(canvas, &seed);
		machine_show(machine);
	}
	machine_finish(machine);
}

TEST(a_source_of_the_panels_size_is_exact)
{
	for (uint64_t seed = 0; seed < 48; seed++)
		run_case(seed, false);
}

TEST(any_other_is_cropped_fitted_and_averaged)
{
	for (uint64_t seed = 1000; seed < 1048; seed++)
		run_case(seed, true);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_source_of_the_panels_size_is_exact),
		cmocka_unit_test(any_other_is_cropped_fitted_and_averaged),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
