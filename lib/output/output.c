#include "output/output.h"

#include "output/dbi/panel.h"
#include "output/dpi/dpi.h"

int output_pixel_bits(const struct config *config)
{
	return bus_pixel_bits(config);
}

struct output *output_open(const struct config *config, const struct wiring *wiring, struct os *os,
			   struct log *log, struct error *error)
{
	if (output_traits(config)->is_scanned_out)
		return dpi_open(config, wiring, os, log, error);

	struct bus *bus = bus_open(config, wiring, os, error);

	return bus ? panel_open(bus, config, wiring, log, error) : NULL;
}
