#include "tools/panelctl/setup/interview/comforts.h"

#include <stdio.h>

#include "base/text.h"
#include "config/output_traits.h"
#include "frame/geometry.h"
#include "output/bus/bus.h"
#include "power/backlight.h"
#include "tools/panelctl/doctor/board_pwm.h"
#include "tools/panelctl/setup/interview/question.h"

enum { SLOW_FRAME_MS = 50 };

/* Of the wire alone; on the parallel bus, of two GPIO calls a strobe. */
static double whole_frame_ms(const struct config *config)
{
	enum { STROBE_NS = 4000 };
	double pixels = (double)config->panel.width * config->panel.height;
	int pixel_bytes = bus_pixel_bits(config) == 16 ? 2 : 3;

	if (output_traits(config)->is_serial)
		return pixels * pixel_bytes * (config->bus.type == BUS_SPI3 ? 9 : 8) * 1000 /
		       config->bus.speed_hz;
	if (config->bus.type != BUS_I8080 || config->bus.access == ACCESS_REGISTERS)
		return 0;
	return pixels * (config->gpio.data_count >= 16 ? 1 : pixel_bytes) * STROBE_NS / NS_PER_MS;
}

void comforts_choose_motion(struct choices *choices)
{
	struct config config;
	struct error ignored; /* the last check reports it */

	if (!choices->is_new || choices_has(choices, "motion") ||
	    !choices_check(choices, &config, &ignored) || whole_frame_ms(&config) <= SLOW_FRAME_MS)
		return;
	choices->chosen.motion = MOTION_FLUID;
	printf("Motion:   fluid, as a whole frame takes %.0f ms: video shows its most visible "
	       "changes first\n",
	       whole_frame_ms(&config));
}

/* Each changes the configuration and says how, or returns NULL where it would not help. */
typedef const char *comfort(struct config *config, const struct survey *survey,
			    const struct host *host);

static const char *use_pointer(struct config *config, const struct survey *survey,
			       const struct host *host)
{
	(void)host;
	if (!survey->desktop.is_full || !config->touch.enabled)
		return NULL;
	config->touch.mode = TOUCH_MODE_POINTER;
	return "a finger acts as a mouse: hold it still for a right click";
}

/* Ordinary dialogs fit 640x600 with a task bar. Scaled down by more than 3, no text can be read. */
static const char *enlarge_screen(struct config *config, const struct survey *survey,
				  const struct host *host)
{
	enum { WIDTH_MIN = 640, HEIGHT_MIN = 600, HALVES_MAX = 6 };
	struct placement placement = placement_of(config);
	int width = placement_view_width(&placement), height = placement_view_height(&placement);
	int halves = max_int(divide_up(2 * WIDTH_MIN, width), divide_up(2 * HEIGHT_MIN, height));

	(void)host;
	if (!survey->desktop.is_full || (survey->monitor[0] && !survey->is_output_forced) ||
	    halves <= 2 || halves > HALVES_MAX || output_traits(config)->is_scanned_out ||
	    config->source.type == SOURCE_FILE)
		return NULL;
	config->source.screen_size[0] = width * halves / 2;
	config->source.screen_size[1] = height * halves / 2;
	return "the desktop is large enough for its dialogs, and is scaled down";
}

static const char *show_console(struct config *config, const struct survey *survey,
				const struct host *host)
{
	(void)survey, (void)host;
	config->source.console = config->source.type == SOURCE_WAYLAND;
	return config->source.console ? "the console is shown while the compositor is not running"
				      : NULL;
}

static const char *follow_screen_saver(struct config *config, const struct survey *survey,
				       const struct host *host)
{
	enum { BLACK_S = 3 };

	(void)host;
	if (!survey->desktop.is_klipperscreen || backlight_kind_of(config) == BACKLIGHT_ALWAYS_ON)
		return NULL;
	config->power.black_s = BLACK_S;
	return "the light goes off under KlipperScreen's black screen saver";
}

static const char *dim_by_pwm(struct config *config, const struct survey *survey,
			      const struct host *host)
{
	const struct boot *boot = &survey->boot;
	struct board_pwm pwm = board_pwm_find(host_path(host, BOARD_COMPATIBLE_PATH).text, config);

	if (!pwm.chip || boot->files.system != BOOT_RASPBERRY_PI ||
	    (pwm.also_plays_sound && boot->enables_audio) || boot_has_overlay(boot, "pwm") ||
	    boot_has_overlay(boot, "audremap"))
		return NULL;
	text_copy(config->backlight.pwm, sizeof(config->backlight.pwm), pwm.chip);
	text_copy(config->backlight.overlay, sizeof(config->backlight.overlay), pwm.overlay);
	config->backlight.channel = pwm.channel;
	config->backlight.active_low = config->gpio.backlight.inverted;
	config->gpio.backlight = (struct line_config){ 0 };
	return "the backlight is dimmed by its pin's PWM";
}

static const char *dim_pixels(struct config *config, const struct survey *survey,
			      const struct host *host)
{
	(void)survey, (void)host;
	config->backlight.dim_pixels = !config_light_can_dim(config);
	return config->backlight.dim_pixels
		       ? "the backlight cannot be dimmed, so dimming darkens the picture"
		       : NULL;
}

static const struct offer {
	const char *setting;
	comfort *apply;
	bool is_for_desktop;
} offers[] = {
	{ "touch.mode", use_pointer, true },
	{ "source.screen_size", enlarge_screen, true },
	{ "power.black_s", follow_screen_saver, true },
	{ "source.console", show_console, false },
	{ "backlight.pwm", dim_by_pwm, false },
	{ "backlight.dim_pixels", dim_pixels, false },
};

bool comforts_choose(struct choices *choices, const struct survey *survey, const struct host *host,
		     bool asks, struct error *error)
{
	struct config offered = choices->chosen;
	const char *made[ARRAY_LENGTH(offers)];
	int count = 0;

	for (const struct offer *offer = offers; offer < offers + ARRAY_LENGTH(offers); offer++) {
		bool is_open = (choices->is_new || offer->is_for_desktop) &&
			       !choices_has(choices, offer->setting);
		const char *gain = is_open ? offer->apply(&offered, survey, host) : NULL;
		struct setting_text value;

		if (!gain)
			continue;
		if (!config_setting_text(&offered, offer->setting, &value, error))
			return false;
		if (!count)
			puts(choices->is_new ? "\nChosen for this board:"
					     : "\nThese settings would suit this desktop:");
		printf("- %s = %s: %s\n", offer->setting, value.text, gain);
		made[count++] = offer->setting;
	}

	bool is_taken = choices->is_new;

	if (count && !is_taken && asks) {
		int answer = CHOOSE(error, "Use them?", "yes", "no");

		/* A no is written down, so that it is asked only once. */
		for (int i = 0; answer == 1 && i < count; i++)
			if (!choices_write_out(choices, made[i], error))
				return false;
		if (answer < 0)
			return false;
		is_taken = answer == 0;
	} else if (count && !is_taken) {
		puts("Your file is left as it is. Without --yes, setup offers to add them.");
	}
	if (is_taken)
		choices->chosen = offered;
	return true;
}
