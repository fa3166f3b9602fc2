/* The sysfs backlights, on folders that stand in for the kernel's. */
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "power/backlight.h"
#include "tests/support/running.h"

static struct config config;
static struct backlight backlight;
static struct error error;

static void make_attributes(const char *folder, const char *const *names)
{
	char name[64];

	mkdir(scratch_path(folder), 0700);
	for (; *names; names++) {
		text_format(name, sizeof(name), "%s/%s", folder, *names);
		scratch_write_text(name, "255\n");
	}
}

static void expect_attribute(const char *name, const char *value)
{
	assert_string_equal(read_text_file(scratch_path(name)), value);
}

TEST(a_pwm_channel_is_exported_and_starts_dark)
{
	config = (struct config){ .backlight = { .channel = 2, .frequency_hz = 2000 } };
	text_copy(config.backlight.pwm, CONFIG_PATH_SIZE, scratch_path("chip"));
	make_attributes("chip", (const char *[]){ "export", NULL });
	assert_false(backlight_open(&backlight, &config, NULL, NULL,
				    &error)); /* no kernel here makes pwm2 */
	expect_attribute("chip/export", "2");
	assert_contains(error.text, "chip/pwm2/period");
	make_attributes("chip/pwm2",
			(const char *[]){ "period", "duty_cycle", "polarity", "enable", NULL });
	for (int active_low = 0; active_low < 2; active_low++) {
		config.backlight.active_low = active_low;
		assert_true(backlight_open(&backlight, &config, NULL, NULL, &error));
		expect_attribute("chip/pwm2/period", "500000");
		expect_attribute("chip/pwm2/duty_cycle", active_low ? "500000" : "0");
		expect_attribute("chip/pwm2/enable", "1");
		assert_true(backlight_set(&backlight, 30, &error));
		expect_attribute("chip/pwm2/duty_cycle", active_low ? "350000" : "150000");
		backlight_close(&backlight);
	}
}

TEST(a_kernel_backlight_is_scaled_to_its_range)
{
	config = (struct config){ 0 };
	text_copy(config.backlight.device, CONFIG_PATH_SIZE, scratch_path("light"));
	make_attributes("light", (const char *[]){ "brightness", "bl_power", NULL });
	scratch_write_text("light/max_brightness", "7\n");
	assert_true(backlight_open(&backlight, &config, NULL, NULL, &error));
	expect_attribute("light/brightness", "0");
	expect_attribute("light/bl_power", "0");
	assert_true(backlight_set(&backlight, 1, &error));
	expect_attribute("light/brightness", "1");
	assert_true(backlight_set(&backlight, 100, &error));
	expect_attribute("light/brightness", "7");
	unlink(scratch_path("light/brightness"));
	assert_false(backlight_set(&backlight, 50, &error));
	assert_contains(error.text, "light/brightness: No such file");
	backlight_close(&backlight);
}

TEST(a_missing_one_is_named_and_the_simulator_touches_none)
{
	config = (struct config){ .backlight = { .pwm = "no-such.pwm" } };
	assert_false(backlight_open(&backlight, &config, NULL, NULL, &error));
	assert_contains(error.text, "backlight.pwm: there is no \"no-such.pwm\"");
	config.simulate = true;
	assert_true(backlight_open(&backlight, &config, NULL, NULL, &error));
	assert_true(backlight_is_controlled(&backlight));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_pwm_channel_is_exported_and_starts_dark),
		cmocka_unit_test(a_kernel_backlight_is_scaled_to_its_range),
		cmocka_unit_test(a_missing_one_is_named_and_the_simulator_touches_none),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
