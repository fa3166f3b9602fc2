/* The checks of the dpi bus: its card, and the way that commands take to the module, if any. */
#include <string.h>

#include "base/text.h"
#include "config/keys/key_origins.h"
#include "config/output_traits.h"

static bool check_card(struct loader *loader)
{
	struct bus_config *bus = &loader->config.bus;

	if (!is_set(loader, "bus.device"))
		memset(bus->device, 0, sizeof(bus->device));
	return !text_starts_with(bus->device, "/dev/spidev") ||
	       FAIL_KEY(loader, "bus.device",
			"on the dpi bus this is the DRM card; leave it out, and give %s as "
			"bus.setup_device",
			bus->device);
}

static bool check_without_commands(struct loader *loader)
{
	const struct config *config = &loader->config;
	const struct {
		const char *path;
		bool impossible;
		const char *advice;
	} wanted_devices[] = {
		{ "bus.setup_device", config->bus.setup_device[0] != '\0', "leave it out" },
		{ "gpio.sclk", config->gpio.sclk.wired, "leave it out" },
		{ "panel.invert", config->panel.invert, "use false" },
		{ "panel.bgr", config->panel.bgr,
		  "use false, and exchange the red and blue wires" },
		{ "panel.mirror_x", config->panel.mirror_x && !config->gpio.left_right.wired,
		  "wire its L/R pin, and set gpio.left_right" },
		{ "panel.mirror_y", config->panel.mirror_y && !config->gpio.up_down.wired,
		  "wire its U/D pin, and set gpio.up_down" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(wanted_devices); i++)
		if (wanted_devices[i].impossible)
			return FAIL_KEY(loader, wanted_devices[i].path,
					"module %s takes no commands; %s", config->module,
					wanted_devices[i].advice);
	return true;
}

static bool check_setup_route(struct loader *loader)
{
	const struct config *config = &loader->config;
	const struct gpio_config *gpio = &config->gpio;
	const char *device = config->bus.setup_device;
	const char *missing = !gpio->mosi.wired ? "gpio.mosi" : "gpio.cs";

	if (device[0] && gpio->sclk.wired)
		return FAIL_KEY(
			loader, LAST_SET(loader, "bus.setup_device", "gpio.sclk"),
			"the set-up has two routes; keep either bus.setup_device or gpio.sclk");
	if (!device[0] && !gpio->sclk.wired)
		return FAIL_AT(loader->error, origin_for_error(loader, "bus.type"),
			       "bus.setup_device",
			       "not set; module %s needs its RGB set-up over SPI: give a spidev "
			       "node, or gpio.sclk, gpio.mosi and gpio.cs",
			       config->module);
	if (!device[0] && !(gpio->mosi.wired && gpio->cs.wired))
		return FAIL_AT(
			loader->error, origin_for_error(loader, "gpio.sclk"), missing,
			"not set; a bit-banged set-up needs gpio.sclk, gpio.mosi and gpio.cs");
	return true;
}

static bool check_setup_framing(struct loader *loader)
{
	const struct config *config = &loader->config;
	enum bus_type serial = output_command_bus(config);

	return config->interfaces[serial].present ||
	       FAIL_AT(loader->error,
		       origin_for_error(loader, LAST_SET(loader, "gpio.dc", "bus.type")), "gpio.dc",
		       "module %s has no %s for its RGB set-up; %s", config->module,
		       bus_type_name(serial),
		       serial == BUS_SPI3 ? "wire D/C and set gpio.dc, for spi4"
					  : "leave gpio.dc out, for spi3");
}

bool check_dpi(struct loader *loader)
{
	if (!output_traits(&loader->config)->is_scanned_out)
		return true;
	if (!check_card(loader))
		return false;
	if (!output_takes_commands(&loader->config))
		return check_without_commands(loader);
	return check_setup_route(loader) && check_setup_framing(loader);
}
