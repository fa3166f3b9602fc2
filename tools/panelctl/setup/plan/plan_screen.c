/* Something to mirror on a board with no monitor. */
#include <string.h>

#include "config/output_traits.h"
#include "tools/panelctl/setup/plan/parts.h"
#include "tools/panelctl/system/edid.h"

#define FONT "font:VGA8x16"
#define X_MODE_FILE "/etc/X11/xorg.conf.d/20-paneld-mode.conf"
#define SWAY_MODE_FILE "/etc/sway/config.d/paneld-mode.conf"
#define AUTOSTART_MODE_FILE "/etc/xdg/autostart/paneld-mode.desktop"

/* The output unit reads the first panel's size. */
static const struct panel *main_panel(const struct plan *plan)
{
	FOR_EACH_PANEL (plan)
		if (panel->is_set_up && strcmp(panel->name, "paneld") == 0)
			return panel;
	return NULL;
}

struct mode_name plan_mode_name(const struct plan *plan)
{
	enum { CVT_WIDTH_STEP = 8 };
	struct screen_size size =
		edid_modes_for(&main_panel(plan)->config, plan->survey->output_driver).list[0];
	struct mode_name name;

	/* The kernel would round it down. */
	if (plan->output_way == OUTPUT_BY_BOOT_FILES)
		size.width = divide_up(size.width, CVT_WIDTH_STEP) * CVT_WIDTH_STEP;
	text_format(name.text, sizeof(name.text), "%dx%d", size.width, size.height);
	return name;
}

/* The kernel does not mark a video= mode as preferred, so desktops would take 1024x768. */
static bool plan_desktop_mode(struct plan *plan, const char *output, const char *size,
			      struct error *error)
{
	const struct desktop *desktop = &plan->survey->desktop;
	/* X calls HDMI-A-1 HDMI-1. */
	bool is_hdmi = text_starts_with(output, "HDMI-A");
	const char *path = AUTOSTART_MODE_FILE;
	char text[1024];

	/* An earlier run may have met a desktop that is not running now. */
	state_want(&plan->state, WANT_FILE, X_MODE_FILE, "");
	state_want(&plan->state, WANT_FILE, SWAY_MODE_FILE, "");
	state_want(&plan->state, WANT_FILE, AUTOSTART_MODE_FILE, "");
	if (desktop->kind == DESKTOP_X || desktop->kind == DESKTOP_PLANNED) {
		path = X_MODE_FILE;
		text_format(text, sizeof(text),
			    PLAN_FILE_HEADING "Section \"Monitor\"\n    Identifier \"%s%s\"\n"
					      "    Option \"PreferredMode\" \"%s\"\nEndSection\n",
			    is_hdmi ? "HDMI" : "", output + (is_hdmi ? strlen("HDMI-A") : 0), size);
	} else if (strcmp(desktop->program, "sway") == 0) {
		path = SWAY_MODE_FILE;
		text_format(text, sizeof(text), PLAN_FILE_HEADING "output %s mode %s\n", output,
			    size);
	} else if (desktop->kind == DESKTOP_WLROOTS) {
		text_format(text, sizeof(text),
			    PLAN_FILE_HEADING
			    "[Desktop Entry]\nType=Application\nName=The panel's size\n"
			    "NoDisplay=true\nExec=wlr-randr --output %s --mode %s\n",
			    output, size);
	} else {
		return true;
	}
	return plan_text_file(plan, path, text, "so that the desktop takes the panel's size",
			      error);
}

static bool plan_video_word(struct plan *plan, const char *earlier, struct error *error)
{
	const struct survey *survey = plan->survey;
	struct mode_name size = plan_mode_name(plan);
	char output[CONFIG_NAME_SIZE], word[CONFIG_TEXT_SIZE];

	if (earlier)
		text_format(output, sizeof(output), "%.*s", (int)strcspn(earlier, ":"), earlier);
	else
		text_copy(output, sizeof(output),
			  survey->free_output[0] ? survey->free_output : survey->monitor);
	text_format(word, sizeof(word), "video=%s:%sM@60D", output, size.text);
	plan_boot_edit(plan, BOOT_ADD_KERNEL_WORD, word,
		       "the kernel then switches that output on as it starts");
	plan->outcome.screen_needs_reboot |=
		!earlier || !survey->monitor[0] || strcmp(word + strlen("video="), earlier) != 0;
	return plan_desktop_mode(plan, output, size.text, error);
}

/* Under 400 lines the kernel picks its 8x8 font. 8x16 is the only other that a Pi's kernel has. */
static void plan_font(struct plan *plan, const struct config *config)
{
	enum { SMALL_LINES = 400, LEAST_SIDE = 240 };
	const struct survey *survey = plan->survey;
	struct screen_size size = edid_modes_for(config, survey->output_driver).list[0];
	const struct boot_setting *word = survey->boot.now.list,
				  *end = word + survey->boot.now.count;

	while (word < end && strcmp(word->value, FONT) != 0)
		word++;
	if (survey->boot.files.system == BOOT_UNKNOWN || survey->boot.sets_font)
		return;
	if (word < end ||
	    (!plan->needed_only && !survey->desktop.kind && plan->outcome.forces_output &&
	     size.height < SMALL_LINES && min_int(size.width, size.height) >= LEAST_SIDE))
		plan_boot_edit(
			plan, BOOT_ADD_KERNEL_WORD, "fbcon=" FONT,
			"optional: from the next boot, the console's letters are twice as high")
			->is_optional = word == end;
}

/* Sellers' installers take this line out. Returns whether there will be an output. */
static bool plan_display_driver(struct plan *plan)
{
	const struct survey *survey = plan->survey;
	bool has_output = survey->monitor[0] || survey->free_output[0];

	if (survey->boot.files.system != BOOT_RASPBERRY_PI ||
	    boot_has_overlay(&survey->boot, "vc4-") ||
	    (!boot_addition(&survey->boot, BOOT_OVERLAY, "vc4-kms-v3d") &&
	     (has_output || survey->has_framebuffer || survey->desktop.kind == DESKTOP_WLROOTS)))
		return has_output;
	plan_boot_edit(plan, BOOT_ADD_LINE, "dtoverlay=vc4-kms-v3d",
		       "with no display driver there is nothing to mirror");
	plan->outcome.screen_needs_reboot = !has_output;
	return true;
}

static bool plan_output(struct plan *plan, struct error *error)
{
	const struct survey *survey = plan->survey;
	const struct panel *panel = main_panel(plan);
	const char *video = boot_addition(&survey->boot, BOOT_KERNEL_WORD, "video");

	/* A DPI panel is an output itself. */
	if (!panel || panel->config.source.type == SOURCE_FILE ||
	    output_traits(&panel->config)->is_scanned_out || !plan_display_driver(plan))
		return true;
	/* Until that word has brought an output, the unit is worth another try. */
	if (video && (panel != plan->panels || (survey->monitor[0] && !survey->is_output_forced)))
		plan->output_way = OUTPUT_BY_BOOT_FILES;
	if (plan->output_way == OUTPUT_BY_BOOT_FILES)
		return plan_video_word(plan, video, error);
	/* The unit leaves a monitor alone, so it can stay for the boots that have none. */
	if (panel != plan->panels || (survey->monitor[0] && !survey->is_output_forced)) {
		state_want(&plan->state, WANT_UNIT_AS_IT_IS, OUTPUT_UNIT, "");
	} else if (plan->output_way == OUTPUT_BY_UNIT) {
		plan->outcome.forces_output = true;
		state_want(&plan->state, WANT_UNIT_ENABLED, OUTPUT_UNIT,
			   "with no monitor, it switches an output on at the panel's size");
	}
	return true;
}

bool plan_screen(struct plan *plan, struct error *error)
{
	bool is_planned = plan_output(plan, error);

	if (main_panel(plan))
		plan_font(plan, &main_panel(plan)->config);
	return is_planned;
}
