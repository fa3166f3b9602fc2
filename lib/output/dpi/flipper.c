#include "output/dpi/flipper.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* An output is not called when a descriptor wakes, so the end of a change is looked for. */
#define POLL_NS (2 * NS_PER_MS)
/* A mode set includes the waits of the kernel's panel driver. */
#define CHANGE_LIMIT_NS (3 * NS_PER_S)

static struct card_mode mode_of(const struct config *config)
{
	const struct dpi_config *dpi = &config->dpi;

	return (struct card_mode){
		dpi->clock_hz,
		{ config->panel.width, dpi->h_front, dpi->h_sync, dpi->h_back,
		  dpi->hsync_active_high },
		{ config->panel.height, dpi->v_front, dpi->v_sync, dpi->v_back,
		  dpi->vsync_active_high },
		/* From XRGB8888, a Raspberry Pi 5 puts only 3 bits of green on 16 lines. */
		.prefers_rgb565 = config->interfaces[BUS_DPI].pixel_bits == 16,
	};
}

static bool fail_to_open(const struct card_connector *connector, int code, struct error *error)
{
	const char *remedy = "check the kernel's log";

	if (code == EBUSY)
		return FAIL(error, code,
			    "%s is busy: another program, such as a compositor or a second paneld, "
			    "is its "
			    "DRM master; stop that one, or let it draw on %s and set bus.scanout = "
			    "\"system\"",
			    connector->card_path, connector->name);
	if (code == ENOSPC)
		return FAIL(error, code,
			    "%s has no CRTC left for %s; switch another of its screens off",
			    connector->card_path, connector->name);
	if (code == EACCES || code == EPERM)
		remedy = "run as root or as the paneld service, or join the group video";
	else if (code == EOPNOTSUPP)
		remedy = "its driver lacks atomic mode setting: set bus.scanout = \"system\"";
	return FAIL(error, code, "cannot open %s for %s: %s; %s", connector->card_path,
		    connector->name, strerror(code), remedy);
}

bool flipper_open(struct flipper *flipper, struct os *os, const struct card_connector *connector,
		  const struct config *config, struct error *error)
{
	struct card_mode mode = mode_of(config);

	*flipper = (struct flipper){ .os = os,
				     .connector = *connector,
				     .width = config->panel.width,
				     .height = config->panel.height };

	int result = os->cards->open(os, connector, &mode, &flipper->card);

	if (result < 0)
		return fail_to_open(connector, -result, error);
	for (int i = 0; i < CARD_BUFFERS; i++) {
		flipper->stale[i] = allocate((size_t)flipper->height, sizeof(struct span), error);
		if (!flipper->stale[i]) {
			flipper_close(flipper);
			return false;
		}
	}
	return true;
}

void flipper_close(struct flipper *flipper)
{
	if (flipper->card)
		flipper->os->cards->close(flipper->os, flipper->card);
	for (int i = 0; i < CARD_BUFFERS; i++)
		free(flipper->stale[i]);
	*flipper = (struct flipper){ 0 };
}

void flipper_start(struct flipper *flipper)
{
	for (int i = 0; i < CARD_BUFFERS; i++)
		for (int y = 0; y < flipper->height; y++)
			flipper->stale[i][y] = (struct span){ 0, flipper->width };
	flipper->has_pending_change = true;
	flipper->wanted = flipper->front;
}

void flipper_stop(struct flipper *flipper)
{
	flipper->has_pending_change = flipper->running;
	flipper->wanted = CARD_OFF;
}

static struct span damage_in(const struct flipper *flipper, int buffer,
			     const struct picture *picture, int y)
{
	struct span stale = flipper->stale[buffer][y];

	return picture->dirty_rows[y] ? span_join(stale, picture->dirty_columns) : stale;
}

static size_t bytes_of(const struct card *card, struct span columns)
{
	return (size_t)(columns.end - columns.start) * card_pixel_bytes(card);
}

static void copy_row(const struct card *card, int index, const struct picture *picture, int y,
		     struct span columns)
{
	const struct card_buffer *buffer = &card->buffers[index];
	uint32_t piece[256];

	if (!card->is_rgb565) {
		picture_read(picture, y, columns,
			     (uint32_t *)buffer->pixels + y * buffer->stride + columns.start);
		return;
	}

	uint16_t *to = (uint16_t *)buffer->pixels + y * buffer->stride;

	if (picture->layout == PICTURE_RGB565) {
		memcpy(to + columns.start, picture_at(picture, columns.start, y),
		       bytes_of(card, columns));
		return;
	}
	for (int x = columns.start; x < columns.end;) {
		int end = min_int(x + (int)ARRAY_LENGTH(piece), columns.end);

		picture_read(picture, y, (struct span){ x, end }, piece);
		for (const uint32_t *from = piece; x < end; x++, from++)
			to[x] = (uint16_t)((*from >> 8 & 0xf800) | (*from >> 5 & 0x7e0) |
					   (*from >> 3 & 0x1f));
	}
}

uint64_t flipper_damage_bytes(const struct flipper *flipper, const struct picture *picture)
{
	bool shown = true;
	uint64_t bytes = 0;

	for (int y = 0; y < flipper->height; y++) {
		shown &= span_is_empty(damage_in(flipper, flipper->front, picture, y));
		bytes += bytes_of(flipper->card, damage_in(flipper, !flipper->front, picture, y));
	}
	return shown ? 0 : bytes;
}

uint64_t flipper_draw(struct flipper *flipper, struct picture *picture)
{
	int front = flipper->front, back = !front;
	uint64_t bytes = flipper_damage_bytes(flipper, picture);

	if (!bytes)
		return 0;
	for (int y = 0; y < flipper->height; y++) {
		copy_row(flipper->card, back, picture, y, damage_in(flipper, back, picture, y));
		flipper->stale[back][y] = (struct span){ 0, 0 };
		flipper->stale[front][y] = damage_in(flipper, front, picture, y);
	}
	picture_mark_clean(picture);
	flipper->has_pending_change = true;
	flipper->wanted = back;
	return bytes;
}

static bool fail_to_change(const struct flipper *flipper, int code, struct error *error)
{
	return FAIL(
		error, code, "%s: cannot scan out to %s: %s; %s", flipper->connector.card_path,
		flipper->connector.name, strerror(code),
		code == EINVAL || code == ERANGE
			? "the driver refuses the timing: boot with what panelctl overlay prints"
			: "check the kernel's log");
}

static bool follow_change(struct flipper *flipper, struct error *error)
{
	bool overdue = os_now_ns(flipper->os) > flipper->deadline_ns;
	int result = flipper->os->cards->poll(flipper->os, flipper->card);

	if (result < 0 || (result == 0 && overdue))
		return fail_to_change(flipper, result ? -result : ETIMEDOUT, error);
	if (result > 0)
		flipper->deadline_ns = 0;
	return true;
}

static bool start_change(struct flipper *flipper, struct error *error)
{
	int result = flipper->os->cards->show(flipper->os, flipper->card, flipper->wanted);

	if (result < 0)
		return fail_to_change(flipper, -result, error);
	flipper->has_pending_change = false;
	flipper->running = flipper->wanted != CARD_OFF;
	if (flipper->running)
		flipper->front = flipper->wanted;
	flipper->deadline_ns = os_now_ns(flipper->os) + CHANGE_LIMIT_NS;
	return true;
}

bool flipper_work(struct flipper *flipper, uint64_t *next_ns, struct error *error)
{
	if (flipper->deadline_ns && !follow_change(flipper, error))
		return false;
	if (!flipper->deadline_ns && flipper->has_pending_change && !start_change(flipper, error))
		return false;
	*next_ns = flipper->deadline_ns ? os_now_ns(flipper->os) + POLL_NS : NEVER_NS;
	return true;
}
