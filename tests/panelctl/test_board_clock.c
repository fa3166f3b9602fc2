#include "tests/support/test.h"
#include "tools/panelctl/doctor/board_clock.h"

#define NAMES(text) text, sizeof(text)
#define PI_1 NAMES("raspberrypi,model-b-plus\0brcm,bcm2835")
#define PI_2_V1_2 NAMES("raspberrypi,2-model-b-rev2\0brcm,bcm2837")
#define ZERO NAMES("raspberrypi,model-zero-w\0brcm,bcm2835")
#define PI_3 NAMES("raspberrypi,3-model-b-plus\0brcm,bcm2837")
#define PI_4 NAMES("raspberrypi,4-compute-module\0brcm,bcm2711")
#define PI_5 NAMES("raspberrypi,5-model-b\0brcm,bcm2712")
#define OTHER NAMES("xunlong,orangepi-zero\0allwinner,sun8i-h2-plus")

TEST(each_board_gets_its_own_fix)
{
	static const struct {
		const char *names;
		size_t size;
		int asked_hz, wire_hz;
		const char *part;
	} cases[] = {
		{ ZERO, 32000000, 17900000, "core_freq_min=400" },
		{ ZERO, 32000000, 28600000, "28.6 MHz, near the 32 asked for\n" },
		{ PI_3, 10000000, 6300000, "core_freq_min=400" },
		{ PI_3, 62500000, 50000000, "bus.speed_hz = 66666667," },
		{ PI_4, 32000000, 12500000,
		  "12.5 MHz, well under the 32 asked for; a Raspberry Pi 4" },
		{ PI_4, 62500000, 25000000, "core_freq_min=500" },
		{ PI_4, 32000000, 31250000, "near the 32" },
		{ PI_5, 32000000, 25000000, "bus.speed_hz = 33333334," },
		{ PI_5, 200000000, 100000000, "and rounds down\n" },
		{ PI_5, 32000000, 12000000, "keeps its SPI clock when idle" },
		{ PI_1, 40000000, 31250000, "bus.speed_hz = 41666667," },
		{ PI_2_V1_2, 40000000, 31250000, "divides 250 MHz" },
		{ OTHER, 32000000, 25000000, "the SPI controller rounds" },
		{ "brcm,bcm27", 10, 32000000, 12500000, "the SPI controller rounds" },
		{ "", 0, 32000000, 30000000, "near the 32" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		const char *path = scratch_write("compatible", cases[i].names, cases[i].size);
		struct test_log log;

		test_log_init(&log);
		board_clock_report(board_clock_find(path), cases[i].asked_hz, cases[i].wire_hz,
				   &log.log);
		assert_contains(log.text, cases[i].part);
	}
	assert_ptr_equal(board_clock_find(scratch_path("absent")), board_clock_unknown());
}

int main(void)
{
	const struct CMUnitTest tests[] = { cmocka_unit_test(each_board_gets_its_own_fix) };

	return cmocka_run_group_tests(tests, NULL, NULL);
}
