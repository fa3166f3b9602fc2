/* A DRM card with an HDMI connector and the module's. A change ends with the frame in progress. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "sim/board/board.h"

/* Real cards pad their rows too. */
enum { ROW_PADDING_PIXELS = 8 };

struct sim_card {
	struct card card;
	struct card_mode mode;
	size_t buffer_pixels;
	uint32_t *on_the_lines; /* what the shown buffer becomes on 16 lines */
	int shown, coming;	/* a buffer, or CARD_OFF */
	bool changing, dead;
	uint64_t change_ends_ns;
	uint64_t sums[CARD_BUFFERS]; /* as each was when the card was given it */
};

static struct card_connector module_connector(const struct sim *sim)
{
	const struct bus_config *bus = &sim->setup.wiring.bus;
	struct card_connector connector = { .lit = sim->module.rgb.clocked };

	text_copy(connector.card_path, sizeof(connector.card_path),
		  bus->device[0] ? bus->device : "/dev/dri/card1");
	text_copy(connector.name, sizeof(connector.name),
		  bus->connector[0] ? bus->connector : "DPI-1");
	return connector;
}

static int list_connectors(struct os *os, struct card_connector *connectors)
{
	struct sim *sim = sim_from_os(os);

	if (!output_traits(&sim->setup.wiring)->is_scanned_out || sim->unplugged)
		return 0;
	connectors[0] = connectors[1] = module_connector(sim);
	connectors[0].lit = true;
	text_copy(connectors[0].name, sizeof(connectors[0].name), "HDMI-A-2");
	return 2;
}

static bool owns_framebuffer(struct os *os, const char *card_path, const char *framebuffer)
{
	struct sim *sim = sim_from_os(os);
	struct card_connector own = module_connector(sim);

	return sim->setup.card_has_fb0 && strcmp(card_path, own.card_path) == 0 &&
	       strcmp(framebuffer, "/dev/fb0") == 0;
}

static bool axis_is(const struct card_axis *axis, struct card_axis wanted)
{
	return axis->active == wanted.active && axis->front == wanted.front &&
	       axis->sync == wanted.sync && axis->back == wanted.back &&
	       axis->sync_active_high == wanted.sync_active_high;
}

static void judge_mode(struct sim *sim, const struct card_mode *mode)
{
	const struct config *wiring = &sim->setup.wiring;
	const struct dpi_config *dpi = &wiring->dpi;
	int rated_hz = config_interface(wiring)->rated_hz;

	if (mode->clock_hz > rated_hz)
		sim_fault(&sim->faults, "a pixel clock of %d Hz, above the rated %d",
			  mode->clock_hz, rated_hz);
	if (mode->clock_hz != dpi->clock_hz ||
	    !axis_is(&mode->horizontal,
		     (struct card_axis){ wiring->panel.width, dpi->h_front, dpi->h_sync,
					 dpi->h_back, dpi->hsync_active_high }) ||
	    !axis_is(&mode->vertical,
		     (struct card_axis){ wiring->panel.height, dpi->v_front, dpi->v_sync,
					 dpi->v_back, dpi->vsync_active_high }))
		sim_fault(&sim->faults, "the mode is not the module's timing");
}

static uint64_t sum_of(const struct sim_card *card, int buffer)
{
	const void *pixels = card->card.buffers[buffer].pixels;
	uint64_t sum = 0;

	for (size_t i = 0, count = card->buffer_pixels; i < count; i++)
		sum = sum * 1000003 + (card->card.is_rgb565 ? ((const uint16_t *)pixels)[i]
							    : ((const uint32_t *)pixels)[i]);
	return sum;
}

static void judge_untouched(struct sim *sim, const struct sim_card *card, int buffer)
{
	if (buffer != CARD_OFF && sum_of(card, buffer) != card->sums[buffer])
		sim_fault(&sim->faults, "buffer %d was written while the card had it", buffer);
}

static void free_card(struct sim_card *card)
{
	for (int i = 0; i < CARD_BUFFERS; i++)
		free(card->card.buffers[i].pixels);
	free(card->on_the_lines);
	free(card);
}

static int open_card(struct os *os, const struct card_connector *connector,
		     const struct card_mode *mode, struct card **opened)
{
	struct sim *sim = sim_from_os(os);
	struct card_connector own = module_connector(sim);
	int failure = sim_begin_call(sim, 0), stride = mode->horizontal.active + ROW_PADDING_PIXELS;

	if (failure || sim->unplugged)
		return failure ? failure : -ENOENT;
	if (sim->setup.card_has_master || sim->card)
		return -EBUSY;
	if (strcmp(connector->name, own.name) != 0)
		sim_fault(&sim->faults, "%s was taken, but the module is on %s", connector->name,
			  own.name);

	struct sim_card *card = calloc(1, sizeof(*card));

	if (!card)
		return -ENOMEM;
	card->mode = *mode;
	card->shown = CARD_OFF;
	card->buffer_pixels = (size_t)stride * (size_t)mode->vertical.active;
	card->card.is_rgb565 = mode->prefers_rgb565;
	card->on_the_lines = calloc(card->buffer_pixels, sizeof(uint32_t));
	for (int i = 0; i < CARD_BUFFERS; i++) {
		card->card.buffers[i] = (struct card_buffer){
			calloc(card->buffer_pixels, card_pixel_bytes(&card->card)), stride
		};
		if (!card->card.buffers[i].pixels || !card->on_the_lines) {
			free_card(card);
			return -ENOMEM;
		}
	}
	sim->card = card;
	sim->open_handles++;
	*opened = &card->card;
	return 0;
}

static void close_card(struct os *os, struct card *base)
{
	struct sim *sim = sim_from_os(os);
	struct sim_card *card = (struct sim_card *)base;

	judge_untouched(sim, card, card->shown);
	sim_rgb_scan_out(&sim->module, sim->setup.card_is_lit, NULL, 0);
	free_card(card);
	sim->card = NULL;
	sim->open_handles--;
}

static int show(struct os *os, struct card *base, int buffer)
{
	struct sim *sim = sim_from_os(os);
	struct sim_card *card = (struct sim_card *)base;
	int failure = sim_begin_call(sim, 0);

	if (failure || card->dead)
		return failure ? failure : -ENODEV;
	if (card->changing) {
		sim_fault(&sim->faults, "a flip while another is pending");
		return -EBUSY;
	}
	if (buffer == CARD_OFF && card->shown == CARD_OFF) {
		sim_fault(&sim->faults, "a CRTC that is off was switched off");
		return -EINVAL;
	}
	judge_mode(sim, &card->mode);
	if (buffer == card->shown)
		judge_untouched(sim, card, buffer);
	if (buffer != CARD_OFF)
		card->sums[buffer] = sum_of(card, buffer);

	uint64_t frame_ns = (uint64_t)card_axis_total(&card->mode.horizontal) *
			    (uint64_t)card_axis_total(&card->mode.vertical) * NS_PER_S /
			    (uint64_t)card->mode.clock_hz;

	card->changing = true;
	card->coming = buffer;
	card->change_ends_ns = (sim_now_ns(sim) / frame_ns + 1) * frame_ns;
	sim->flips++;
	return 0;
}

/* As on a Raspberry Pi 5, 16 lines carry all of green only from RGB565. */
static const uint32_t *drive_lines(const struct sim *sim, struct sim_card *card)
{
	const void *pixels = card->card.buffers[card->shown].pixels;

	if (!card->card.is_rgb565 && config_interface(&sim->setup.wiring)->pixel_bits != 16)
		return pixels;
	for (size_t i = 0; i < card->buffer_pixels; i++) {
		if (card->card.is_rgb565) {
			uint32_t pixel = ((const uint16_t *)pixels)[i];

			card->on_the_lines[i] = (pixel >> 11) << 19 | (pixel >> 5 & 0x3f) << 10 |
						(pixel & 0x1f) << 3;
		} else {
			card->on_the_lines[i] = ((const uint32_t *)pixels)[i] & 0xf8e0f8;
		}
	}
	return card->on_the_lines;
}

static int poll_card(struct os *os, struct card *base)
{
	struct sim *sim = sim_from_os(os);
	struct sim_card *card = (struct sim_card *)base;
	int failure = sim_begin_call(sim, 0);

	if (failure || card->dead)
		return failure ? failure : -ENODEV;
	if (!card->changing || sim->card_stalled || sim_now_ns(sim) < card->change_ends_ns)
		return 0;
	judge_untouched(sim, card, card->shown);
	judge_untouched(sim, card, card->coming);
	card->changing = false;
	card->shown = card->coming;

	const struct panel_config *panel = &sim->setup.wiring.panel;
	bool fits = card->mode.horizontal.active == panel->width &&
		    card->mode.vertical.active == panel->height;
	bool on = card->shown != CARD_OFF;

	sim_rgb_scan_out(&sim->module, on, on && fits ? drive_lines(sim, card) : NULL,
			 base->buffers[0].stride);
	return 1;
}

const struct card_ops sim_card_ops = {
	.list_connectors = list_connectors,
	.owns_framebuffer = owns_framebuffer,
	.open = open_card,
	.close = close_card,
	.show = show,
	.poll = poll_card,
};

void sim_card_unplug(struct sim *sim)
{
	if (sim->card)
		sim->card->dead = true;
}

void sim_card_finish(struct sim *sim)
{
	if (sim->card)
		free_card(sim->card);
}

void sim_stall_card(struct sim *sim, bool stalled)
{
	sim->card_stalled = stalled;
}
