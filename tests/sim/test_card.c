/* The simulated card and RGB pins catch what they claim to. */
#include <errno.h>

#include "os/card.h"
#include "tests/support/machine.h"

static const struct card_mode vga = {
	25175000, { 640, 16, 30, 114, false }, { 480, 10, 3, 32, false }, .prefers_rgb565 = false
};

static struct card *open_card(struct machine **machine, const struct card_mode *mode)
{
	struct card_connector connectors[CARD_CONNECTORS_MAX];
	struct card *card = NULL;

	*machine = machine_configure("module = \"afk640480a3-5.7n6nth\";");
	machine_build(*machine);

	struct os *os = (*machine)->os;

	assert_int_equal(os->cards->list_connectors(os, connectors), 2);
	require(os->cards->open(os, &connectors[1], mode, &card) == 0 && card, "no card");
	assert_int_equal(os->cards->show(os, card, 0), 0);
	return card;
}

/* machine_finish() would fail for the fault. */
static void finish_with_fault(struct machine *machine, const char *fault)
{
	struct sim_report report = machine_report(machine);

	engine_destroy(machine->engine);
	sim_destroy(machine->sim);
	screen_close(&machine->screen);
	free(machine);
	assert_contains(report.first_fault, fault);
}

TEST(a_wrong_mode)
{
	struct machine *machine;
	struct card_mode mode = vga;

	mode.vertical.sync_active_high = true;
	open_card(&machine, &mode);
	finish_with_fault(machine, "not the module's timing");
	mode.clock_hz++;
	open_card(&machine, &mode);
	finish_with_fault(machine, "above the rated");
}

TEST(a_second_flip)
{
	struct machine *machine;
	struct card *card = open_card(&machine, &vga);

	assert_int_equal(machine->os->cards->poll(machine->os, card), 0);
	assert_int_equal(machine->os->cards->show(machine->os, card, 1), -EBUSY);
	finish_with_fault(machine, "another is pending");
}

TEST(a_write_to_the_buffer_on_screen)
{
	struct machine *machine;
	struct card *card = open_card(&machine, &vga);
	struct os *os = machine->os;

	os->ops->sleep_until_ns(os, os_now_ns(os) + 17 * NS_PER_MS);
	assert_int_equal(os->cards->poll(os, card), 1);
	((uint32_t *)card->buffers[0].pixels)[1000] = 4;
	os->cards->close(os, card);
	finish_with_fault(machine, "buffer 0 was written");
}

TEST(a_controller_that_is_not_in_rgb_mode)
{
	for (int i = 0; i < 2; i++) {
		struct machine *machine = machine_configure(
			"%s" USUAL_PINS
			"bus = { type = \"dpi\"; setup_device = \"/dev/spidev0.0\"; };"
			"interfaces = { dpi = { setup = ( [ 0xB0, 0x00 ] ); }; };",
			i ? ILI9341 : ILI9488);

		canvas_clear(&machine->screen.canvas, 0xffffff);
		screen_flush(&machine->screen);
		machine_start(machine);
		assert_true(machine_panel_is_black(machine));
		finish_with_fault(machine, "shows no RGB picture");
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_wrong_mode),
		cmocka_unit_test(a_second_flip),
		cmocka_unit_test(a_write_to_the_buffer_on_screen),
		cmocka_unit_test(a_controller_that_is_not_in_rgb_mode),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
