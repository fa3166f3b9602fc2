/* Something to mirror on a board with no monitor. */
#include <string.h>

#include "base/text.h"
#include "config/output_traits.h"
#include "frame/geometry.h"
#include "tools/panelctl/setup/changes/plan.h"

void plan_screen(struct plan *plan, struct host *host, const struct survey *survey,
		 const struct config *config)
{
	/* A DPI panel is an output itself. */
	if (config->source.type == SOURCE_FILE || output_traits(config)->is_scanned_out) {
		if (host_unit_is_enabled(host, OUTPUT_UNIT))
			plan_add(plan, CHANGE_DISABLE, OUTPUT_UNIT, "this set-up needs no output");
		return;
	}
	if (survey->monitor[0] && !survey->is_output_forced)
		return;
	if (!survey->monitor[0] && !survey->free_output[0]) {
		/* Sellers' installers take this line out. */
		if (survey->has_framebuffer || survey->desktop.kind == DESKTOP_WLROOTS ||
		    survey->boot.files.system != BOOT_RASPBERRY_PI ||
		    boot_has_overlay(&survey->boot, "vc4-"))
			return;
		plan_add_boot(plan, BOOT_ADD_LINE, "dtoverlay=vc4-kms-v3d",
			      "with no display driver there is nothing to mirror");
		plan->screen_needs_reboot = true;
	}
	plan->forces_output = true;
	plan_add(plan, CHANGE_ENABLE, OUTPUT_UNIT,
		 "with no monitor, it switches an output on at the panel's size");
}

/* The kernel does not mark a video= mode as preferred, so desktops would take 1024x768. */
static void plan_desktop_mode(struct plan *plan, const struct desktop *desktop, const char *output,
			      const char *size)
{
	static const char reason[] = "so that the desktop takes the panel's size";
	struct change *change;

	if (desktop->kind == DESKTOP_X || desktop->kind == DESKTOP_PLANNED) {
		/* X calls HDMI-A-1 HDMI-1. */
		bool is_hdmi = text_starts_with(output, "HDMI-A");

		change = plan_add(plan, CHANGE_WRITE, "/etc/X11/xorg.conf.d/20-paneld-mode.conf",
				  reason);
		text_format(change->text, sizeof(change->text),
			    PLAN_FILE_HEADING "Section \"Monitor\"\n    Identifier \"%s%s\"\n"
					      "    Option \"PreferredMode\" \"%s\"\nEndSection\n",
			    is_hdmi ? "HDMI" : "", output + (is_hdmi ? strlen("HDMI-A") : 0), size);
	} else if (strcmp(desktop->program, "sway") == 0) {
		change =
			plan_add(plan, CHANGE_WRITE, "/etc/sway/config.d/paneld-mode.conf", reason);
		text_format(change->text, sizeof(change->text),
			    PLAN_FILE_HEADING "output %s mode %s\n", output, size);
	} else if (desktop->kind == DESKTOP_WLROOTS) {
		change = plan_add(plan, CHANGE_WRITE, "/etc/xdg/autostart/paneld-mode.desktop",
				  reason);
		text_format(change->text, sizeof(change->text),
			    PLAN_FILE_HEADING
			    "[Desktop Entry]\nType=Application\nName=The panel's size\n"
			    "NoDisplay=true\nExec=wlr-randr --output %s --mode %s\n",
			    output, size);
	}
}

struct mode_name plan_mode_name(const struct config *config)
{
	struct placement placement = placement_of(config);
	struct mode_name name;

	text_format(name.text, sizeof(name.text), "%dx%d", placement_view_width(&placement),
		    placement_view_height(&placement));
	return name;
}

void plan_make_fallback(struct plan *plan, const struct survey *survey, const struct config *config)
{
	struct mode_name size = plan_mode_name(config);
	const char *output = survey->free_output[0] ? survey->free_output : survey->monitor;
	char argument[CONFIG_TEXT_SIZE];

	*plan = (struct plan){ .screen_needs_reboot = true };
	text_format(argument, sizeof(argument), "video=%s:%sM@60D", output, size.text);
	plan_add_boot(plan, BOOT_ADD_KERNEL_WORD, argument,
		      "the kernel then switches that output on as it starts");
	plan_desktop_mode(plan, &survey->desktop, output, size.text);
}
