#include "output/dpi/rgb_setup.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "output/bus/bitbang.h"
#include "output/dbi/dbi.h"

/* The controller discharges the panel over some frames, for which it needs the pixel clock. */
enum { SLEEP_IN_MS = 120 };

static struct bus *open_bus(struct rgb_setup *setup, const struct wiring *wiring, struct os *os,
			    struct error *error)
{
	static const char misnomer[] = "bus.device";
	struct config *serial = &setup->serial;

	*serial = *setup->config;
	serial->bus.type = output_command_bus(setup->config);
	text_copy(serial->bus.device, sizeof(serial->bus.device), serial->bus.setup_device);
	if (!serial->bus.device[0])
		return bitbang_open(serial, wiring, os, error);

	struct bus *bus = bus_open(serial, wiring, os, error);

	if (!bus && text_starts_with(error->text, misnomer)) {
		struct error cause = *error;

		error_format(error, cause.code, "bus.setup_device%s",
			     cause.text + strlen(misnomer));
	}
	return bus;
}

struct rgb_setup *rgb_setup_open(const struct config *config, const struct wiring *wiring,
				 struct os *os, struct error *error)
{
	struct rgb_setup *setup = allocate(1, sizeof(*setup), error);

	if (!setup)
		return NULL;
	setup->config = config;
	setup->script.reset = &setup->reset;
	setup->script.bus = open_bus(setup, wiring, os, error);
	if (setup->script.bus &&
	    pins_request_output(&setup->reset, os, &wiring->lines[LINE_RESET], true, error))
		return setup;
	rgb_setup_close(setup);
	return NULL;
}

void rgb_setup_close(struct rgb_setup *setup)
{
	if (!setup)
		return;
	pins_release(&setup->reset);
	if (setup->script.bus)
		setup->script.bus->ops->destroy(setup->script.bus);
	free(setup);
}

static void add_registers(struct script *script, const struct config *config)
{
	const struct panel_config *panel = &config->panel;
	uint8_t address_mode = dbi_address_mode(panel, false);
	uint8_t format = dbi_pixel_format(config_interface(config)->pixel_bits);

	/* Replayed on a lit panel, the other buses' values would leave RGB mode for a moment. */
	script_add_init(script, panel, &config->dpi.setup);
	script_add_sequence(script, &config->dpi.setup);
	script_add_step(script, (struct dbi_command){ DBI_ADDRESS_MODE, 1, { address_mode }, 0 });
	script_add_step(script, (struct dbi_command){ DBI_PIXEL_FORMAT, 1, { format }, 0 });
	script_add_command(script, panel->invert ? DBI_INVERT_ON : DBI_INVERT_OFF);
	script_add_command(script, DBI_IDLE_OFF);
	script_add_command(script, DBI_SLEEP_OUT);
}

void rgb_setup_request(struct rgb_setup *setup, enum output_request request)
{
	struct script *script = &setup->script;

	script_clear(script, request == OUTPUT_START || request == OUTPUT_WAKE ? SCRIPT_WAKING
									       : SCRIPT_FOREGROUND);
	switch (request) {
	case OUTPUT_START:
		script_add_reset(script, setup->config);
		add_registers(script, setup->config);
		break;
	case OUTPUT_WAKE:
	case OUTPUT_RESTORE:
		add_registers(script, setup->config);
		break;
	case OUTPUT_SHOW:
	case OUTPUT_RESHOW:
		script_add_command(script, DBI_DISPLAY_ON);
		script->steps[0].hurried = request == OUTPUT_RESHOW;
		script_add_command(script, DBI_WRITE); /* whose pixels come on the RGB pins */
		break;
	case OUTPUT_SLEEP:
		script_add_command(script, DBI_DISPLAY_OFF);
		script_add_step(script, (struct dbi_command){ .opcode = DBI_SLEEP_IN,
							      .wait_ms = SLEEP_IN_MS });
		break;
	case OUTPUT_HALT:
		break;
	}
}

void rgb_setup_start_refresh(struct rgb_setup *setup)
{
	struct script *script = &setup->script;

	script_clear(script, SCRIPT_BACKGROUND);
	add_registers(script, setup->config);
	script_add_command(script, DBI_DISPLAY_ON);
	script_add_command(script, DBI_WRITE);
}
