#include "config/output_traits.h"

#include <string.h>

#include "config/touch_traits.h"

#define DC LINE_BIT(LINE_DC)
#define CS LINE_BIT(LINE_CS)
#define RESET LINE_BIT(LINE_RESET)
#define STROBED (DC | LINE_BIT(LINE_WR) | LINE_BIT(LINE_DATA))

static const struct output_traits traits[BUS_TYPE_COUNT] = {
	[BUS_SPI4] = { .is_serial = true,
		       .has_three_bit = true,
		       .can_be_read = true,
		       .lines = DC | RESET | CS,
		       .required_lines = DC },
	[BUS_SPI3] = { .is_serial = true, .has_three_bit = true, .lines = RESET | CS },
	[BUS_SPI_SHIFT16] = { .is_serial = true, .lines = DC | RESET | CS, .required_lines = DC },
	[BUS_I8080] = { .lines = STROBED | RESET | CS | LINE_BIT(LINE_RD),
			.required_lines = STROBED },
	[BUS_DPI] = { .is_scanned_out = true,
		      .lines = LINE_BIT(LINE_UP_DOWN) | LINE_BIT(LINE_LEFT_RIGHT) },
};

const struct output_traits *output_traits_of(enum bus_type type)
{
	return &traits[type];
}

static bool has_rgb_setup(const struct config *config)
{
	return output_traits(config)->is_scanned_out && config->dpi.setup.count;
}

bool output_takes_commands(const struct config *config)
{
	return !output_traits(config)->is_scanned_out || has_rgb_setup(config);
}

enum bus_type output_command_bus(const struct config *config)
{
	if (!has_rgb_setup(config))
		return config->bus.type;
	return config->gpio.dc.wired ? BUS_SPI4 : BUS_SPI3;
}

bool output_is_bit_banged(const struct config *config)
{
	return has_rgb_setup(config) && config->gpio.sclk.wired;
}

bool output_can_be_read(const struct config *config)
{
	return output_traits(config)->can_be_read && config_interface(config)->read_hz;
}

bool output_uses_registers(const struct config *config)
{
	return config->bus.type == BUS_I8080 && config->bus.access == ACCESS_REGISTERS;
}

const char *output_spi_node(const struct config *config)
{
	if (output_traits(config)->is_scanned_out)
		return config->bus.setup_device;
	return output_traits(config)->is_serial ? config->bus.device : "";
}

const char *output_spi_setting(const struct config *config)
{
	return output_traits(config)->is_scanned_out ? "bus.setup_device" : "bus.device";
}

bool output_shares_node(const struct config *config)
{
	return touch_is_by(config, TOUCH_BY_SPI) &&
	       strcmp(config->touch.device, output_spi_node(config)) == 0;
}

uint32_t output_lines(const struct config *config)
{
	uint32_t lines = traits[output_command_bus(config)].lines | LINE_BIT(LINE_BACKLIGHT);

	if (!output_traits(config)->is_scanned_out)
		lines |= LINE_BIT(LINE_TE);
	if (output_is_bit_banged(config))
		lines |= LINE_BIT(LINE_SCLK) | LINE_BIT(LINE_MOSI);
	return lines;
}
