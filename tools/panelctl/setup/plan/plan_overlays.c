/* Gets the kernel's display and touch drivers out of the panels' way, and leaves all others. */
#include <stdlib.h>
#include <string.h>

#include "config/touch_traits.h"
#include "tools/panelctl/setup/plan/parts.h"

#define I2C_OVERLAY "i2c-gpio"

uint64_t plan_i2c_lines(const char *parameters)
{
	return 1ULL << (overlay_parameter(parameters, "i2c_gpio_sda", 23) & 63) |
	       1ULL << (overlay_parameter(parameters, "i2c_gpio_scl", 24) & 63);
}

static bool needs_node_among(const struct config *config, const char *nodes)
{
	for (int i = 0; i < NODE_COUNT; i++)
		if (plan_node(config, i)[0] && strstr(nodes, plan_node(config, i)))
			return true;
	return false;
}

/* A bit for each device. A display takes along its light, and its touch chip unless that is kept.
 */
static uint32_t devices_in_the_way(const struct overlay *overlay, const struct config *config)
{
	const struct device *display = overlay_device(overlay, DEVICE_DISPLAY);
	bool is_panels = display && needs_node_among(config, display->spi_node);
	uint32_t devices = 0;

	for (int i = 0; i < overlay->devices.count; i++) {
		const struct device *device = &overlay->devices.list[i];
		bool goes =
			device->role != DEVICE_OTHER && needs_node_among(config, device->spi_node);

		if (device->role == DEVICE_BACKLIGHT)
			goes = is_panels && !config->backlight.device[0];
		else if (device->role == DEVICE_TOUCH)
			goes |= (is_panels && !touch_is_by(config, TOUCH_BY_KERNEL)) ||
				(touch_is_by(config, TOUCH_BY_I2C) &&
				 device->i2c_address == config->touch.address);
		devices |= (uint32_t)goes << i;
	}
	return devices;
}

/* Where its file says nothing, there is its name, and the driver that holds the chip select now. */
static bool seems_in_the_way(const struct plan *plan, const struct overlay *overlay,
			     const struct config *config)
{
	char driver[CONFIG_NAME_SIZE];

	if (!overlay->is_in_force || strcmp(overlay->module, config->module) == 0 ||
	    (overlay->module[0] && (plan->survey->boot.files.system != BOOT_RASPBERRY_PI ||
				    needs_node_among(config, "/dev/spidev0.0 /dev/spidev0.1"))))
		return true;
	for (int i = 0; i < NODE_COUNT; i++)
		if (survey_find_holder(plan->host, plan_node(config, i), driver) &&
		    survey_holder_is_panels(plan->host, plan_node(config, i)) &&
		    strcmp(driver, overlay->name) == 0)
			return true;
	return false;
}

/* The module's own bus is on the same lines, and has a number that does not change. */
static bool is_touch_chips_bus(const struct overlay *overlay, const struct config *config)
{
	const char *own = config->touch.overlay;

	return touch_is_by(config, TOUCH_BY_I2C) && text_starts_with(own, I2C_OVERLAY ",") &&
	       plan_i2c_lines(own) == plan_i2c_lines(overlay->parameters);
}

static void switch_off(struct plan *plan, const struct overlay *overlay, const char *reason)
{
	int count = plan->state.count;
	struct want *want = plan_boot_edit(plan, BOOT_DISABLE_OVERLAY, overlay->name, reason);

	if (plan->state.count > count)
		want->edit.spared = UINT64_MAX;
	want->edit.spared &= ~(UINT64_C(1) << min_int(overlay->namesakes_before, 63));
}

static bool keep_the_rest(struct plan *plan, const struct overlay *overlay, uint32_t removed,
			  struct error *error)
{
	static const char reason[] = "that overlay less the panel, for its other devices";
	struct overlay_rest rest = { 0 };
	struct content content = { 0 };
	struct tree tree = { 0 };
	struct path path, line;
	bool is_made =
		content_read(&content, overlay->file.text, error) &&
		tree_init(&tree, content.bytes, content.size, overlay->parameters,
			  overlay->file.text, error) &&
		overlay_without(&rest, &tree, content.bytes, overlay->parameters, removed, error);

	text_format(path.text, sizeof(path.text), "%s/overlays/paneld-%s.dtbo",
		    plan->survey->boot.files.folder + strlen(plan->host->root), overlay->name);
	text_format(line.text, sizeof(line.text), "paneld-%s%s", overlay->name, rest.parameters);
	is_made = is_made && state_want_file(&plan->state, WANT_FILE, path.text, rest.bytes,
					     rest.size, reason, error);
	plan_boot_edit(plan, BOOT_ADD_OVERLAY, line.text, reason);
	free(rest.bytes);
	tree_finish(&tree);
	free(content.bytes);
	return is_made;
}

static bool plan_panels_overlay(struct plan *plan, const struct overlay *overlay,
				struct overlay_devices *staying, struct error *error)
{
	bool is_in_the_way = false;
	uint32_t removed = 0;

	FOR_EACH_PANEL (plan) {
		if (!panel->is_set_up)
			continue;
		removed |= devices_in_the_way(overlay, &panel->config);
		is_in_the_way |= overlay->devices.count
					 ? overlay_device(overlay, DEVICE_TOUCH) &&
						   needs_node_among(&panel->config,
								    overlay->devices.closed_nodes)
					 : seems_in_the_way(plan, overlay, &panel->config);
	}
	if (!removed && !is_in_the_way)
		return true;
	switch_off(plan, overlay, "its kernel driver has the panel or its touch chip");
	if (plan->survey->boot.moves_console)
		plan_boot_edit(plan, BOOT_ADD_KERNEL_WORD, "fbcon=map:0",
			       "the console was sent to that driver's framebuffer");
	*staying = (struct overlay_devices){ .spi_bus = -1 };
	for (int i = 0; i < overlay->devices.count; i++)
		if (!(removed >> i & 1))
			staying->list[staying->count++] = overlay->devices.list[i];
	if (!staying->count)
		return true;
	return plan->survey->boot.files.system == BOOT_RASPBERRY_PI
		       ? keep_the_rest(plan, overlay, removed, error)
		       : FAIL(error, 0,
			      "the overlay %s has %s besides the panel, and setup would switch "
			      "that off "
			      "too; take the display out of the overlay, and run setup again",
			      overlay->name, staying->list[0].compatible);
}

static void plan_i2c_overlay(struct plan *plan, const struct overlay *overlay,
			     struct overlay_devices *staying)
{
	*staying = (struct overlay_devices){ .spi_bus = -1,
					     .other_lines = plan_i2c_lines(overlay->parameters) };
	FOR_EACH_PANEL (plan) {
		if (!panel->is_set_up || !is_touch_chips_bus(overlay, &panel->config))
			continue;
		staying->other_lines = 0;
		if (strcmp(panel->config.touch.overlay + strlen(I2C_OVERLAY ","),
			   overlay->setting->value) != 0)
			switch_off(plan, overlay,
				   "the same bus is made again, with a fixed number");
	}
}

bool plan_overlays(struct plan *plan, struct overlay_devices *staying, struct error *error)
{
	const struct boot *boot = &plan->survey->boot;

	for (int i = 0; i < boot->overlay_count; i++) {
		const struct overlay *overlay = &boot->overlays[i];

		staying[i] = overlay->devices;
		if (strcmp(overlay->name, I2C_OVERLAY) == 0)
			plan_i2c_overlay(plan, overlay, &staying[i]);
		else if (!plan_panels_overlay(plan, overlay, &staying[i], error))
			return false;
	}
	return true;
}
