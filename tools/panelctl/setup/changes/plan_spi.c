/* Getting the spidev nodes that a panel needs, now and at each boot, and a steady clock. */
#include <string.h>

#include "base/text.h"
#include "config/output_traits.h"
#include "config/touch_traits.h"
#include "tools/panelctl/setup/changes/plan.h"

enum { NODE_COUNT = 2, OVERLAYS_DISABLED_MAX = 8 };

/* Starts of the names of overlays that put a kernel driver on a panel or its touch chip. */
static const char *const panel_overlays[] = {
	"ads7846",
	"fbtft",
	"mipi-dbi-spi",
	"piscreen",
	"pitft",
	"waveshare",
	"mhs",
	"mis35",
	"tft",
	"rpi-display",
	"hy28",
	"mz61581",
	"tinylcd",
	"sainsmart18",
	"adafruit18",
	"adafruit-st7735r",
	"minipitft",
	"media-center",
	"joy-IT-Display",
};

/* Empty where there is none. */
static const char *node_of(const struct config *config, int index)
{
	if (index == 0)
		return output_spi_node(config);
	return touch_is_by(config, TOUCH_BY_SPI) ? config->touch.device : "";
}

const char *plan_missing_node(const struct host *host, const struct config *config)
{
	for (int i = 0; i < NODE_COUNT; i++)
		if (node_of(config, i)[0] && !host_has(host, node_of(config, i)))
			return node_of(config, i);
	return NULL;
}

static bool uses_first_bus(const struct config *config)
{
	return text_starts_with(node_of(config, 0), "/dev/spidev0.") ||
	       text_starts_with(node_of(config, 1), "/dev/spidev0.");
}

static bool is_panel_overlay(const char *name)
{
	for (size_t i = 0; i < ARRAY_LENGTH(panel_overlays); i++)
		if (text_starts_with(name, panel_overlays[i]))
			return true;
	return false;
}

/* A hat's overlay takes SPI0 at the next boot, if not yet. Another kind may be for another bus. */
static int plan_overlays(struct plan *plan, const struct survey *survey,
			 const struct config *config, bool is_held)
{
	const struct boot *boot = &survey->boot;
	char module[CONFIG_NAME_SIZE];
	int count = 0;

	for (int i = 0; i < boot->overlay_count && count < OVERLAYS_DISABLED_MAX; i++) {
		const char *name = boot->overlays[i];

		if (touch_is_by(config, TOUCH_BY_KERNEL) && strcmp(name, "ads7846") == 0)
			continue; /* it gives the touchscreen */
		if ((is_held && is_panel_overlay(name)) || strcmp(name, config->module) == 0 ||
		    (uses_first_bus(config) && (survey_find_module(name, module) ||
						(is_held && strcmp(name, survey->overlay) == 0)))) {
			plan_add_boot(plan, BOOT_DISABLE_OVERLAY, name,
				      "its kernel driver takes the panel's chip selects");
			count++;
		}
	}
	if (count && boot->moves_console)
		plan_add_boot(plan, BOOT_ADD_KERNEL_WORD, "fbcon=map:0",
			      "the console was sent to that driver's framebuffer");
	return count;
}

static void plan_idle_clock(struct plan *plan, const struct survey *survey)
{
	const struct boot *boot = &survey->boot;
	const struct board_clock *clock = survey->clock;
	/* The firmware's least core clock, which is also all that a Pi 1 or 2 runs at. */
	enum { LEAST_MHZ = 250 };
	int core_mhz = boot->core_mhz ? boot->core_mhz : clock->source_hz / 1000000;
	char line[CONFIG_NAME_SIZE];

	if (!clock->slows_when_idle || boot->holds_core_clock || core_mhz <= LEAST_MHZ)
		return;
	text_format(line, sizeof(line), "core_freq_min=%d", core_mhz);

	struct change *change =
		plan_add(plan, CHANGE_BOOT, line,
			 "from the next boot, SPI keeps its speed while the board idles, for a "
			 "little more power");

	change->action = BOOT_ADD_LINE;
	change->is_optional = true;
}

/* Returns whether SPI0 will be there. */
static bool plan_raspberry_pi(struct plan *plan, const struct host *host,
			      const struct survey *survey, const struct config *config,
			      const char *missing)
{
	if (output_traits(config)->is_serial)
		plan_idle_clock(plan, survey);
	if (!uses_first_bus(config))
		return false;
	if (!survey->boot.enables_spi)
		plan_add_boot(plan, BOOT_ADD_LINE, "dtparam=spi=on", "SPI at each boot");
	if (!missing ||
	    (strcmp(missing, "/dev/spidev0.0") != 0 && strcmp(missing, "/dev/spidev0.1") != 0))
		return false;
	if (!plan->needs_reboot && host_has(host, "/usr/bin/dtparam"))
		plan_add(plan, CHANGE_SPI_NOW, "dtparam spi=on", "SPI now, with no reboot");
	else
		plan->needs_reboot = true;
	return true;
}

static bool has_armbian_overlay(const struct host *host, const struct boot *boot, const char *name)
{
	static const char *const folders[] = { "/boot/dtb/*/overlay", "/boot/dtb/overlay" };
	bool has = false;

	for (size_t i = 0; i < ARRAY_LENGTH(folders) && !has; i++) {
		struct path pattern;

		text_format(pattern.text, sizeof(pattern.text), "%s/%s-%s.dtbo", folders[i],
			    boot->overlay_prefix, name);

		glob_t files = host_glob(host, pattern.text);

		has = files.gl_pathc > 0;
		globfree(&files);
	}
	return has;
}

/* Each family of chips names its overlay in its own way, so the files decide. */
static bool plan_armbian_node(struct plan *plan, const struct host *host, const struct boot *boot,
			      const char *node, bool is_alone)
{
	static const char reason[] = "it makes the spidev node, from the next boot";
	char bus[4], select[4], name[CONFIG_NAME_SIZE];

	if (sscanf(node, "/dev/spidev%3[0-9].%3[0-9]", bus, select) != 2)
		return false;
	text_format(name, sizeof(name), "spidev%s_%s", bus, select);
	if (has_armbian_overlay(host, boot, name)) {
		plan_add_boot(plan, BOOT_ADD_OVERLAY, name, reason);
		return true;
	}
	/* This one makes one node only. */
	if (!is_alone || strcmp(select, "0") != 0 || boot_has_overlay(boot, "spi-spidev") ||
	    !has_armbian_overlay(host, boot, "spi-spidev"))
		return false;
	plan_add_boot(plan, BOOT_ADD_OVERLAY, "spi-spidev", reason);
	text_format(name, sizeof(name), "param_spidev_spi_bus=%s", bus);
	plan_add_boot(plan, BOOT_ADD_LINE, name, "the bus for that overlay");
	return true;
}

/* Returns the node that it cannot make, or NULL. */
static const char *plan_armbian(struct plan *plan, const struct host *host, const struct boot *boot,
				const struct config *config)
{
	int count = output_shares_node(config) ? 1 : NODE_COUNT;
	bool is_alone = count == 1 || !node_of(config, 0)[0] || !node_of(config, 1)[0];

	for (int i = 0; i < count; i++) {
		const char *node = node_of(config, i);

		if (node[0] && !host_has(host, node) &&
		    !plan_armbian_node(plan, host, boot, node, is_alone))
			return node;
	}
	plan->needs_reboot = true;
	return NULL;
}

bool plan_spi(struct plan *plan, const struct host *host, const struct survey *survey,
	      const struct config *config, struct error *error)
{
	const struct boot *boot = &survey->boot;
	const char *missing = plan_missing_node(host, config);
	char driver[CONFIG_NAME_SIZE];
	bool is_held = missing && survey_find_holder(host, missing, driver);

	/* An earlier run may have disabled the overlay, with no reboot since. */
	if (!plan_overlays(plan, survey, config, is_held) && is_held && !boot->has_disabled_overlay)
		return FAIL(error, 0,
			    "the kernel's driver %s has the chip select of %s, through no overlay "
			    "that setup knows; take that out of the boot files, reboot, and run "
			    "setup again",
			    driver, missing);
	/* Unbinding would pull a framebuffer from under whatever draws on it. */
	plan->needs_reboot = is_held;
	if (boot->files.system == BOOT_RASPBERRY_PI &&
	    plan_raspberry_pi(plan, host, survey, config, missing))
		return true;
	if (boot->files.system == BOOT_ARMBIAN && missing)
		missing = plan_armbian(plan, host, boot, config);
	return !missing ||
	       FAIL(error, 0,
		    "there is no %s, and setup knows no way to make it on this system; enable "
		    "the board's spidev overlay and reboot%s%s",
		    missing, survey->spi_nodes[0] ? ", or give --device one of " : "",
		    survey->spi_nodes);
}
