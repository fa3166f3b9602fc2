/* Getting the spidev nodes and I2C buses that the panels need, now and at each boot. */
#include <string.h>

#include "base/text.h"
#include "board/wiring.h"
#include "config/touch_traits.h"
#include "tools/panelctl/setup/plan/parts.h"

enum { SPI1_SELECTS_MAX = 3 };

static bool can_load_overlays_now(const struct plan *plan)
{
	return !plan->outcome.needs_reboot && host_has(plan->host, "/usr/bin/dtparam");
}

static void plan_idle_clock(struct plan *plan)
{
	const struct boot *boot = &plan->survey->boot;
	const struct board_clock *clock = plan->survey->clock;
	/* The firmware's least core clock, which is also all that a Pi 1 or 2 runs at. */
	enum { LEAST_MHZ = 250 };
	int core_mhz = boot->core_mhz ? boot->core_mhz : clock->source_hz / 1000000;
	bool is_there = boot_addition(boot, BOOT_VARIABLE, "core_freq_min");
	char line[CONFIG_NAME_SIZE];

	if (!clock->slows_when_idle || boot->holds_core_clock || core_mhz <= LEAST_MHZ ||
	    (plan->needed_only && !is_there))
		return;
	text_format(line, sizeof(line), "core_freq_min=%d", core_mhz);
	plan_boot_edit(
		plan, BOOT_ADD_LINE, line,
		"optional: from the next boot, SPI keeps its speed while the board idles, for a "
		"little more power")
		->is_optional = !is_there;
}

static struct path command_for(const char *program, const char *line)
{
	struct path command;

	text_format(command.text, sizeof(command.text), "%s %s", program, line);
	for (char *comma; (comma = strchr(command.text, ','));)
		*comma = ' ';
	return command;
}

bool plan_lacks_pwm(const struct host *host, const struct config *config)
{
	return config->backlight.overlay[0] && config->backlight.pwm[0] &&
	       !host_has(host,
			 path_join("/sys/bus/platform/devices", config->backlight.pwm).text) &&
	       !host_has(host, path_join("/sys/class/pwm", config->backlight.pwm).text);
}

/* A daemon that runs holds the pin as a GPIO line, which the overlay cannot take from it. */
static void plan_pwm(struct plan *plan, const struct panel *panel)
{
	const char *overlay = panel->config.backlight.overlay;

	plan_boot_edit(plan, BOOT_ADD_OVERLAY, overlay, "PWM on the backlight's pin at each boot");
	if (panel != plan->panels || !plan_lacks_pwm(plan->host, &panel->config))
		return;
	if (can_load_overlays_now(plan) &&
	    !host_unit_is_active(plan->host, host_unit_of_panel(panel->name).text))
		plan->outcome.pwm_command = command_for("dtoverlay", overlay);
	else
		plan->outcome.needs_reboot = true;
}

/* It never stands in the picture's way. */
static void plan_i2c(struct plan *plan, const struct panel *panel)
{
	const struct touch_config *touch = &panel->config.touch;

	if (touch->overlay[0])
		plan_boot_edit(plan, BOOT_ADD_OVERLAY, touch->overlay,
			       "the touch chip's I2C bus at each boot");
	else if (strcmp(touch->device, "/dev/i2c-1") == 0)
		plan_boot_edit(plan, BOOT_ADD_LINE, "dtparam=i2c_arm=on",
			       "I2C at each boot, for the touch chip");
	else
		return;
	/* The node itself comes only with i2c-dev, which the service loads. */
	if (panel != plan->panels || plan->outcome.needs_reboot ||
	    host_has(plan->host,
		     path_join("/sys/bus/i2c/devices", path_file_name(touch->device)).text))
		return;
	/* The user's own bus would still have the lines. */
	plan->outcome.touch_needs_reboot =
		!can_load_overlays_now(plan) ||
		(touch->overlay[0] && boot_has_overlay(&plan->survey->boot, "i2c-gpio"));
	if (!plan->outcome.touch_needs_reboot)
		plan->outcome.i2c_command = touch->overlay[0]
						    ? command_for("dtoverlay", touch->overlay)
						    : command_for("dtparam", "i2c_arm=on");
}

/* How many of a bus's chip selects the panels need. */
static int count_selects(const struct plan *plan, int bus)
{
	char start[CONFIG_NAME_SIZE];
	int count = 0;

	text_format(start, sizeof(start), "/dev/spidev%d.", bus);
	FOR_EACH_PANEL (plan)
		for (int i = 0; i < NODE_COUNT && panel->is_set_up; i++)
			if (text_starts_with(plan_node(&panel->config, i), start))
				count = max_int(count, plan_node(&panel->config, i)[strlen(start)] -
							       '0' + 1);
	return count;
}

/* Returns how many chip selects it will have. */
static int plan_spi1(struct plan *plan, const struct overlay_devices *staying)
{
	const struct boot *boot = &plan->survey->boot;
	int count = count_selects(plan, 1);
	char name[CONFIG_NAME_SIZE];

	for (int i = 0; i < boot->overlay_count; i++) {
		if (staying[i].spi_bus == 1)
			return staying[i].select_count;
		if (text_starts_with(boot->overlays[i].name, "spi1-"))
			return boot->overlays[i].name[strlen("spi1-")] - '0';
	}
	if (count < 1 || count > SPI1_SELECTS_MAX)
		return 0;
	text_format(name, sizeof(name), "spi1-%dcs", count);
	plan_boot_edit(plan, BOOT_ADD_OVERLAY, name, "SPI1 at each boot");
	return count;
}

/* Returns the node that it cannot make, or NULL. */
static const char *plan_raspberry_pi(struct plan *plan, const struct overlay_devices *staying)
{
	const char *missing = plan_missing_node(plan->host, &plan->panels[0].config);
	int selects[] = { 2, plan_spi1(plan, staying) };

	if (count_selects(plan, 0) && !plan->survey->boot.enables_spi)
		plan_boot_edit(plan, BOOT_ADD_LINE, "dtparam=spi=on", "SPI at each boot");
	for (int i = 0; i < NODE_COUNT; i++) {
		const char *node = plan_node(&plan->panels[0].config, i);
		char bus[2], select[2];

		if (!node[0] || host_has(plan->host, node))
			continue;
		if (sscanf(node, "/dev/spidev%1[01].%1[0-9]", bus, select) != 2 ||
		    select[0] - '0' >= selects[bus[0] - '0'])
			return node;
		plan->outcome.needs_reboot |= bus[0] != '0';
	}
	if (missing && can_load_overlays_now(plan))
		plan->outcome.spi_command = (struct path){ "dtparam spi=on" };
	else if (missing)
		plan->outcome.needs_reboot = true;
	FOR_EACH_PANEL (plan) {
		if (panel->is_set_up && output_traits(&panel->config)->is_serial)
			plan_idle_clock(plan);
		if (panel->is_set_up && panel->config.backlight.overlay[0] &&
		    panel->config.backlight.pwm[0])
			plan_pwm(plan, panel);
		if (panel->is_set_up && touch_is_by(&panel->config, TOUCH_BY_I2C))
			plan_i2c(plan, panel);
	}
	return NULL;
}

/*
 * Each family of chips names its overlay in its own way, so the files decide. A node that is there
 * needs one only if it came from an earlier run's.
 */
static bool plan_armbian_node(struct plan *plan, const char *node, bool is_alone)
{
	static const char reason[] = "it makes the spidev node, from the next boot";
	const struct boot *boot = &plan->survey->boot;
	bool is_there = !node[0] || host_has(plan->host, node);
	char bus[4], select[4], name[CONFIG_NAME_SIZE];

	if (sscanf(node, "/dev/spidev%3[0-9].%3[0-9]", bus, select) != 2)
		return is_there;
	text_format(name, sizeof(name), "spidev%s_%s", bus, select);
	if (is_there ? boot_addition(boot, BOOT_OVERLAY, name) != NULL
		     : boot_find_overlay(boot, plan->host, name).text[0] != '\0') {
		plan_boot_edit(plan, BOOT_ADD_OVERLAY, name, reason);
		return true;
	}
	/* This one makes one node only. */
	if (strcmp(select, "0") != 0 ||
	    (is_there ? !boot_addition(boot, BOOT_OVERLAY, "spi-spidev")
		      : !is_alone || boot_has_overlay(boot, "spi-spidev") ||
				!boot_find_overlay(boot, plan->host, "spi-spidev").text[0]))
		return is_there;
	plan_boot_edit(plan, BOOT_ADD_OVERLAY, "spi-spidev", reason);
	text_format(name, sizeof(name), "param_spidev_spi_bus=%s", bus);
	plan_boot_edit(plan, BOOT_ADD_LINE, name, "the bus for that overlay");
	return true;
}

/* Returns the node that it cannot make, or NULL. */
static const char *plan_armbian(struct plan *plan)
{
	FOR_EACH_PANEL (plan) {
		const struct config *config = &panel->config;
		bool is_alone = output_shares_node(config) || !plan_node(config, 0)[0] ||
				!plan_node(config, 1)[0];

		for (int i = 0; i < NODE_COUNT && panel->is_set_up; i++)
			if (!plan_armbian_node(plan, plan_node(config, i), is_alone) &&
			    panel == plan->panels)
				return plan_node(config, i);
	}
	plan->outcome.needs_reboot |=
		plan_missing_node(plan->host, &plan->panels[0].config) != NULL;
	return NULL;
}

static bool is_panels_node(const struct plan *plan, const char *node)
{
	const struct boot *boot = &plan->survey->boot;

	for (const struct overlay *one = boot->overlays; one < boot->overlays + boot->overlay_count;
	     one++)
		for (int i = 0; i < one->devices.count; i++)
			if (one->devices.list[i].role != DEVICE_OTHER &&
			    strcmp(one->devices.list[i].spi_node, node) == 0)
				return true;
	return survey_holder_is_panels(plan->host, node);
}

/* Unbinding a driver would pull a framebuffer from under whatever draws on it, so that waits too.
 */
static bool check_holders(struct plan *plan, struct error *error)
{
	bool switches_off = false;
	char driver[CONFIG_NAME_SIZE];

	for (int i = 0; i < plan->state.count; i++)
		switches_off |= plan->state.wants[i].edit.action == BOOT_DISABLE_OVERLAY;
	for (int i = 0; i < NODE_COUNT; i++) {
		const char *node = plan_node(&plan->panels[0].config, i);

		if (!survey_find_holder(plan->host, node, driver))
			continue;
		plan->outcome.needs_reboot = true;
		if (!switches_off || !is_panels_node(plan, node))
			return FAIL(error, 0,
				    "the kernel's driver %s has the chip select of %s, %s. Nothing "
				    "was changed; "
				    "take it out of the boot files, reboot, and run setup again",
				    driver, node,
				    survey_holder_is_panels(plan->host, node)
					    ? "through no overlay that setup can read"
					    : "and is no display's or touchscreen's");
	}
	return true;
}

/* A bus that an earlier run has made keeps its lines until the next boot. */
static bool needs_old_bus_lines(const struct plan *plan)
{
	const char *parameters = boot_addition(&plan->survey->boot, BOOT_OVERLAY, "i2c-gpio");
	struct line role;

	for (int i = 0; parameters && i < LINE_ROLE_COUNT; i++) {
		const struct line_config *line =
			wiring_config_of(&plan->panels[0].config, i, &role);

		if (line && line->wired &&
		    plan_i2c_lines(parameters) >> min_int(line->offset, 63) & 1)
			return true;
	}
	return false;
}

bool plan_buses(struct plan *plan, const struct overlay_devices *staying, struct error *error)
{
	const struct survey *survey = plan->survey;
	enum boot_system system = survey->boot.files.system;

	/* A clash with an overlay is the better explanation of a held or missing node. */
	if (!plan_check_claims(plan, staying, error) || !check_holders(plan, error))
		return false;

	const char *missing = system == BOOT_RASPBERRY_PI ? plan_raspberry_pi(plan, staying)
			      : system == BOOT_ARMBIAN
				      ? plan_armbian(plan)
				      : plan_missing_node(plan->host, &plan->panels[0].config);

	plan->outcome.needs_reboot |= needs_old_bus_lines(plan);
	return !missing ||
	       FAIL(error, 0,
		    "there is no %s, and setup knows no way to make it on this system; enable "
		    "the board's spidev overlay and reboot%s%s",
		    missing, survey->spi_nodes[0] ? ", or give --device one of " : "",
		    survey->spi_nodes);
}
