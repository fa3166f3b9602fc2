/* The model of the GPIO registers finds each broken rule. */
#include "tests/support/machine.h"

enum { SET = 0x1c, CLEAR = 0x28, WR = 1 << 27, DATA_0 = 1 << 4, DATA_1 = 1 << 5, RESET = 1 << 25 };

struct stores {
	unsigned offset;
	uint32_t value;
	int count; /* of 3.8 ns each */
};

/* With WR and the lowest data line claimed. Returns the first fault, or "". */
static const char *judge(const struct stores *script, size_t length)
{
	static struct sim_report report;
	struct machine *machine = machine_configure(
		ILI9488 "bus = { type = \"i8080\"; }; gpio = { dc = 24; reset = 25; wr = 27;"
			"data = [ 4, 5, 6, 12, 13, 16, 19, 20 ]; };");
	const struct gpio_request request = {
		.chip_path = "/dev/gpiochip0", .offsets = { 27, 4, 25 }, .count = 3, .levels = 5
	};
	struct error error;
	struct sim *sim = sim_create(&machine->setup, NULL, &error);
	struct register_window *window;
	struct gpio_lines *lines;

	require(sim, "%s", error.text);

	struct os *os = sim_os(sim);

	assert_int_equal(os->ops->gpio_request(os, &request, &lines), 0);
	assert_int_equal(os->ops->registers_map(os, "/dev/gpiomem", 4096, &window), 0);
	for (const struct stores *step = script; step < script + length; step++)
		for (int i = 0; i < step->count; i++)
			window->store(window, step->offset, step->value);
	sim_report(sim, &report);
	os->ops->registers_unmap(os, window);
	sim_destroy(sim);
	machine_build(machine);
	machine_finish(machine);
	return report.first_fault;
}

TEST(each_rule_is_judged)
{
	static const struct {
		const char *fault;
		struct stores script[4];
	} cases[] = {
		{ "", { { CLEAR, WR, 4 }, { SET, WR, 4 }, { CLEAR, WR, 4 }, { SET, WR, 1 } } },
		{ "a WR low time of 12 ns", { { CLEAR, WR, 3 }, { SET, WR, 1 } } },
		{ "a WR high time of 11 ns",
		  { { CLEAR, WR, 4 }, { SET, WR, 3 }, { CLEAR, WR, 1 } } },
		{ "a data set-up of 7 ns",
		  { { CLEAR, WR, 4 }, { SET, DATA_0, 2 }, { SET, WR, 1 } } },
		{ "a data hold of 7 ns", { { CLEAR, WR, 4 }, { SET, WR, 2 }, { SET, DATA_0, 1 } } },
		{ "not claimed", { { SET, DATA_1, 1 } } },
		{ "line 25, which is not the bus's", { { CLEAR, RESET, 1 } } },
		{ "line 32, which is not the bus's", { { SET + 4, 1, 1 } } },
		{ "no set or clear register", { { 0x04, 0, 1 } } },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		const char *fault = judge(cases[i].script, ARRAY_LENGTH(cases[i].script));

		if (cases[i].fault[0])
			assert_contains(fault, cases[i].fault);
		else
			assert_string_equal(fault, "");
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = { cmocka_unit_test(each_rule_is_judged) };

	return cmocka_run_group_tests(tests, NULL, NULL);
}
