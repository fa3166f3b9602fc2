#include "tools/panelctl/setup/interview/comforts.h"

#include <stdio.h>

#include "config/output_traits.h"
#include "output/bus/bus.h"

enum { SLOW_FRAME_MS = 50 };

/* Of the wire alone; on the parallel bus, of two GPIO calls a strobe. */
static double whole_frame_ms(const struct config *config)
{
	enum { STROBE_NS = 4000 };
	double pixels = (double)config->panel.width * config->panel.height;
	int pixel_bytes = bus_pixel_bits(config) == 16 ? 2 : 3;

	if (output_traits(config)->is_serial)
		return pixels * pixel_bytes * (config->bus.type == BUS_SPI3 ? 9 : 8) * 1000 /
		       config->bus.speed_hz;
	if (config->bus.type != BUS_I8080 || config->bus.access == ACCESS_REGISTERS)
		return 0;
	return pixels * (config->gpio.data_count >= 16 ? 1 : pixel_bytes) * STROBE_NS / NS_PER_MS;
}

void comforts_choose_motion(struct choices *choices)
{
	struct config config;
	struct error ignored; /* the last check reports it */

	if (!choices->is_new || choices_has(choices, "motion") ||
	    !choices_check(choices, &config, &ignored) || whole_frame_ms(&config) <= SLOW_FRAME_MS)
		return;
	choices->chosen.motion = MOTION_FLUID;
	printf("Motion:   fluid, as a whole frame takes %.0f ms: video shows its most visible "
	       "changes first\n",
	       whole_frame_ms(&config));
}
