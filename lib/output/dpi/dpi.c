/*
 * A request has up to two parts, the scan-out and the controller's commands. A controller runs on
 * the pixel clock, so the scan-out starts before its commands and stops after them.
 */
#include "output/dpi/dpi.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "os/connector.h"
#include "output/dpi/flipper.h"
#include "output/dpi/rgb_setup.h"

/* From the first frame until the panel shows it: a few frames, and the liquid crystal's 50 ms. */
#define SETTLING_NS (100 * NS_PER_MS)
/* About what a small board takes to write to video memory. */
enum { COPIED_BYTE_NS = 1 };

struct dpi {
	struct output output;
	struct os *os;
	struct flipper flipper;	 /* zeroed, and so idle, with shows_source */
	struct rgb_setup *setup; /* NULL when the module takes no commands */
	struct pins up_down, left_right;
	bool must_stop, must_settle; /* after the commands */
	uint64_t settled_ns;
	uint64_t bytes_copied;
};

static void request(struct output *output, enum output_request what)
{
	struct dpi *dpi = (struct dpi *)output;

	if (dpi->setup)
		rgb_setup_request(dpi->setup, what);
	if (!output->shows_source &&
	    (what == OUTPUT_START || what == OUTPUT_WAKE || what == OUTPUT_RESTORE))
		flipper_start(&dpi->flipper);
	else
		dpi->flipper.has_pending_change = false;
	dpi->must_stop = what == OUTPUT_SLEEP;
	dpi->must_settle = what == OUTPUT_SHOW;
	dpi->settled_ns = 0;
}

static struct output_plan plan(struct output *output, const struct picture *picture,
			       uint64_t round_ns)
{
	struct dpi *dpi = (struct dpi *)output;
	uint64_t bytes = output->shows_source ? 0 : flipper_damage_bytes(&dpi->flipper, picture);

	(void)round_ns;
	return (struct output_plan){ .bus_ns = bytes * COPIED_BYTE_NS };
}

static void commit(struct output *output, struct picture *picture)
{
	struct dpi *dpi = (struct dpi *)output;

	if (!output->shows_source)
		dpi->bytes_copied += flipper_draw(&dpi->flipper, picture);
}

static bool work(struct output *output, uint64_t until_ns, uint64_t *next_ns, struct error *error)
{
	struct dpi *dpi = (struct dpi *)output;

	output->bytes_sent = dpi->bytes_copied; /* the engine counts what work() adds */
	if (!flipper_work(&dpi->flipper, next_ns, error))
		return false;
	if (*next_ns == NEVER_NS && dpi->setup &&
	    !script_run(&dpi->setup->script, until_ns, next_ns, error))
		return false;
	if (*next_ns != NEVER_NS)
		return true;
	if (dpi->must_stop) {
		dpi->must_stop = false;
		flipper_stop(&dpi->flipper);
		return flipper_work(&dpi->flipper, next_ns, error);
	}
	if (dpi->must_settle)
		dpi->settled_ns = os_now_ns(dpi->os) + SETTLING_NS;
	dpi->must_settle = false;
	if (os_now_ns(dpi->os) < dpi->settled_ns)
		*next_ns = dpi->settled_ns;
	return true;
}

static void start_refresh(struct output *output)
{
	struct dpi *dpi = (struct dpi *)output;

	if (dpi->setup)
		rgb_setup_start_refresh(dpi->setup);
	if (!output->shows_source)
		flipper_start(&dpi->flipper);
}

static uint64_t continue_refresh(struct output *output)
{
	struct dpi *dpi = (struct dpi *)output;

	if (dpi->flipper.has_pending_change)
		return 0;
	return dpi->setup ? script_due_ns(&dpi->setup->script) : NEVER_NS;
}

static void destroy(struct output *output)
{
	struct dpi *dpi = (struct dpi *)output;

	pins_release(&dpi->left_right);
	pins_release(&dpi->up_down);
	rgb_setup_close(dpi->setup);
	flipper_close(&dpi->flipper);
	free(dpi);
}

static bool choose_connector(struct card_connector *chosen, const struct config *config,
			     struct os *os, struct error *error)
{
	const struct bus_config *bus = &config->bus;
	const char *name = bus->connector[0] ? bus->connector : "DPI";
	struct connectors connectors;
	char present[600];

	connectors_list(&connectors, os, bus->device);

	const struct card_connector *found = connectors_find(&connectors, name);

	if (found) {
		*chosen = *found;
		return true;
	}
	connectors_list(&connectors, os, "");
	connectors_describe(&connectors, present, sizeof(present));
	return FAIL(error, ENOENT,
		    "bus.connector: %s has no %s connector (there is: %s); boot with what "
		    "`panelctl overlay "
		    "%s` prints, or correct bus.connector and bus.device",
		    bus->device[0] ? bus->device : "this board", name, present, config->module);
}

/* The kernel shows a framebuffer as it is: to turn or trim it takes a copy. */
static bool system_shows_source(const struct config *config, const struct card_connector *connector,
				struct os *os)
{
	const struct source_config *source = &config->source;
	struct margins margins = source->margins;

	if (config->bus.scanout != SCANOUT_AUTO)
		return config->bus.scanout == SCANOUT_SYSTEM;
	return source->type == SOURCE_FBDEV && !config->rotation && !source->crop.width &&
	       !(margins.left || margins.top || margins.right || margins.bottom) &&
	       connector->lit &&
	       os->cards->owns_framebuffer(os, connector->card_path, source->device);
}

static bool open_module(struct dpi *dpi, const struct config *config, const struct wiring *wiring,
			struct error *error)
{
	if (output_takes_commands(config)) {
		dpi->setup = rgb_setup_open(config, wiring, dpi->os, error);
		return dpi->setup != NULL;
	}
	/* The normal scan has U/D low and L/R high. */
	return pins_request_output(&dpi->up_down, dpi->os, &wiring->lines[LINE_UP_DOWN],
				   config->panel.mirror_y, error) &&
	       pins_request_output(&dpi->left_right, dpi->os, &wiring->lines[LINE_LEFT_RIGHT],
				   !config->panel.mirror_x, error);
}

struct output *dpi_open(const struct config *config, const struct wiring *wiring, struct os *os,
			struct log *log, struct error *error)
{
	static const struct output_ops ops = { .request = request,
					       .plan = plan,
					       .commit = commit,
					       .work = work,
					       .start_refresh = start_refresh,
					       .continue_refresh = continue_refresh,
					       .destroy = destroy };
	struct card_connector connector;

	if (!choose_connector(&connector, config, os, error))
		return NULL;

	struct dpi *dpi = allocate(1, sizeof(*dpi), error);

	if (!dpi)
		return NULL;
	dpi->os = os;
	dpi->output.ops = &ops;
	dpi->output.shows_source = system_shows_source(config, &connector, os);
	if ((!dpi->output.shows_source &&
	     !flipper_open(&dpi->flipper, os, &connector, config, error)) ||
	    !open_module(dpi, config, wiring, error)) {
		destroy(&dpi->output);
		return NULL;
	}
	log_line(log, LEVEL_INFO, "%s on %s: %s", connector.name, connector.card_path,
		 dpi->output.shows_source ? "the system scans the picture out, so nothing is copied"
					  : "paneld scans the picture out, as DRM master");
	return &dpi->output;
}
