/*
 * What the output that bus.type names is like, and what it needs of the board. It is the half of
 * the table of outputs that the checks and the wiring need; output/output.c has the half that
 * opens.
 */
#ifndef PANELD_CONFIG_OUTPUT_TRAITS_H
#define PANELD_CONFIG_OUTPUT_TRAITS_H

#include "config/config.h"

enum line_role {
	LINE_DC,
	LINE_RESET,
	LINE_BACKLIGHT,
	LINE_WR,
	LINE_CS,
	LINE_RD,
	LINE_SCLK,
	LINE_MOSI,
	LINE_UP_DOWN,
	LINE_LEFT_RIGHT,
	LINE_TE,
	LINE_IRQ,
	LINE_TOUCH_CS,
	LINE_DATA, /* the lowest bit; the others follow */
	LINE_ROLE_COUNT = LINE_DATA + DATA_LINES_MAX,
};

#define LINE_BIT(role) (1U << (role))

struct output_traits {
	bool is_scanned_out; /* by a DRM card, which bus.device names; else it has frame memory */
	bool is_serial;	     /* pixels go through the spidev node bus.device, at bus.speed_hz */
	bool has_three_bit, can_be_read; /* where the module allows */
	uint32_t lines, required_lines;	 /* LINE_BITs; LINE_DATA stands for all of those */
};

const struct output_traits *output_traits_of(enum bus_type type);

static inline const struct output_traits *output_traits(const struct config *config)
{
	return output_traits_of(config->bus.type);
}

static inline const struct interface_config *config_interface(const struct config *config)
{
	return &config->interfaces[config->bus.type];
}

/* False only for a scanned-out module that has no controller to set up. */
bool output_takes_commands(const struct config *config);
/* The bus that carries commands: bus.type, but for a scanned-out module that of its set-up. */
enum bus_type output_command_bus(const struct config *config);
bool output_is_bit_banged(const struct config *config);
bool output_can_be_read(const struct config *config);
bool output_uses_registers(const struct config *config);
/* The panel's spidev node, or "", and the name of the setting that gives it. */
const char *output_spi_node(const struct config *config);
const char *output_spi_setting(const struct config *config);
/* Whether touch is on that node too. */
bool output_shares_node(const struct config *config);
/* The LINE_BITs of the roles that are used where they are wired. */
uint32_t output_lines(const struct config *config);

#endif
