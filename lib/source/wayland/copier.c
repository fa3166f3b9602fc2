#include "source/wayland/copier.h"

#include <errno.h>
#include <string.h>
#include <wlr-client.h>

/*
 * While a slow panel is sent one frame, newer ones replace the one that waits. The limit spares the
 * compositor that work while the panel sleeps; it keeps the damage for the next request.
 */
enum { UNTAKEN_MAX = 8 };
/* An output that is switched off refuses every copy. A change of mode spoils one or two. */
enum { REFUSALS_WHEN_OFF = 3 };

static void end_frame(struct copier *copier)
{
	if (copier->frame)
		zwlr_screencopy_frame_v1_destroy(copier->frame);
	copier->frame = NULL;
}

/* The caller has filled in `failure`. */
static void give_up(struct copier *copier)
{
	end_frame(copier);
	copier->failed = true;
	copier->follows_front = false;
}

static void on_buffer_done(void *data, struct zwlr_screencopy_frame_v1 *frame)
{
	struct copier *copier = data;

	if (copier->requested)
		return;
	if (!copier->has_offer ||
	    !shared_buffer_fit(&copier->back, copier->shm, &copier->offer, &copier->failure)) {
		give_up(copier);
		return;
	}
	copier->requested = true;
	copier->follows_front &= buffer_layout_equal(&copier->offer, &copier->front.layout);
	/* With nothing to compare with, waiting for damage could be waiting for ever. */
	if (copier->follows_front)
		zwlr_screencopy_frame_v1_copy_with_damage(frame, copier->back.proxy);
	else
		zwlr_screencopy_frame_v1_copy(frame, copier->back.proxy);
}

static void on_buffer(void *data, struct zwlr_screencopy_frame_v1 *frame, uint32_t format,
		      uint32_t width, uint32_t height, uint32_t stride_bytes)
{
	struct copier *copier = data;

	if (!copier->has_offer) {
		copier->offer = (struct buffer_layout){ format, width, height, stride_bytes };
		copier->has_offer = buffer_layout_check(&copier->offer, &copier->failure);
	}
	if (zwlr_screencopy_frame_v1_get_version(frame) <
	    ZWLR_SCREENCOPY_FRAME_V1_BUFFER_DONE_SINCE_VERSION)
		on_buffer_done(copier, frame);
}

static void on_linux_dmabuf(void *data, struct zwlr_screencopy_frame_v1 *frame, uint32_t format,
			    uint32_t width, uint32_t height)
{
	(void)data, (void)frame, (void)format, (void)width, (void)height;
}

static void on_flags(void *data, struct zwlr_screencopy_frame_v1 *frame, uint32_t flags)
{
	struct copier *copier = data;

	(void)frame;
	copier->upside_down = flags & ZWLR_SCREENCOPY_FRAME_V1_FLAGS_Y_INVERT;
}

static void on_damage(void *data, struct zwlr_screencopy_frame_v1 *frame, uint32_t x, uint32_t y,
		      uint32_t width, uint32_t height)
{
	struct copier *copier = data;
	uint32_t rows = copier->back.layout.height;
	struct span span = { (int)min_u64(y, rows), (int)min_u64((uint64_t)y + height, rows) };

	(void)frame, (void)x, (void)width;
	copier->damaged_rows = span_join(copier->damaged_rows, span);
}

static void on_failed(void *data, struct zwlr_screencopy_frame_v1 *frame)
{
	struct copier *copier = data;

	(void)frame;
	error_format(&copier->failure, EIO,
		     "the compositor will not copy it; switch the output on, or see the "
		     "compositor's log");
	copier->refusals = min_int(copier->refusals + 1, REFUSALS_WHEN_OFF);
	give_up(copier);
}

static void on_ready(void *data, struct zwlr_screencopy_frame_v1 *frame, uint32_t seconds_high,
		     uint32_t seconds_low, uint32_t nanoseconds)
{
	struct copier *copier = data;
	struct shared_buffer filled = copier->back;
	struct span rows = copier->damaged_rows;

	(void)seconds_high, (void)seconds_low, (void)nanoseconds;
	if (!copier->requested) {
		on_failed(copier, frame);
		return;
	}
	end_frame(copier);
	if (copier->upside_down)
		shared_buffer_flip(&filled);
	if (!copier->follows_front)
		copier->changed_rows = (struct span){ 0, 0 }; /* they may be of a taller mode */
	/* Damage of an inverted frame might be counted from either edge. */
	if (!copier->follows_front || copier->upside_down || span_is_empty(rows))
		rows = (struct span){ 0, (int)filled.layout.height };
	copier->changed_rows = span_join(copier->changed_rows, rows);
	copier->back = copier->front;
	copier->front = filled;
	copier->follows_front = true;
	copier->untaken++;
	copier->refusals = 0;
	copier->is_behind = false;
}

void copier_request(struct copier *copier, const struct connection *connection,
		    const struct wayland_output *output, bool with_cursor)
{
	static const struct zwlr_screencopy_frame_v1_listener listener = {
		.buffer = on_buffer,
		.linux_dmabuf = on_linux_dmabuf,
		.buffer_done = on_buffer_done,
		.flags = on_flags,
		.damage = on_damage,
		.ready = on_ready,
		.failed = on_failed,
	};

	if (copier->frame || copier->untaken >= UNTAKEN_MAX)
		return;
	copier->shm = connection->shm;
	copier->damaged_rows = (struct span){ 0, 0 };
	copier->has_offer = copier->requested = copier->upside_down = copier->failed = false;
	copier->frame = zwlr_screencopy_manager_v1_capture_output(connection->manager, with_cursor,
								  output->proxy);
	if (!copier->frame) {
		error_format(&copier->failure, ENOMEM, "out of memory");
		give_up(copier);
		return;
	}
	zwlr_screencopy_frame_v1_add_listener(copier->frame, &listener, copier);
	/* This stands if no layout is offered. */
	error_format(&copier->failure, ENOTSUP,
		     "the compositor does not copy it to shared memory; set source.type = \"drm\"");
}

static void end_probe(struct copier *copier)
{
	if (copier->probe)
		zwlr_screencopy_frame_v1_destroy(copier->probe);
	copier->probe = NULL;
}

/* Its first event is the answer. */
static int on_probe_event(const void *unused, void *probe, uint32_t opcode,
			  const struct wl_message *message, union wl_argument *arguments)
{
	struct copier *copier = wl_proxy_get_user_data(probe);

	(void)unused, (void)opcode, (void)arguments;
	if (strcmp(message->name, "failed") == 0) {
		copier->refusals = REFUSALS_WHEN_OFF;
		on_failed(copier, probe);
	}
	end_probe(copier);
	return 0;
}

void copier_probe(struct copier *copier, const struct connection *connection,
		  const struct wayland_output *output)
{
	if (copier->probe)
		return;
	copier->probe = zwlr_screencopy_manager_v1_capture_output(connection->manager, false,
								  output->proxy);
	if (copier->probe)
		wl_proxy_add_dispatcher((struct wl_proxy *)copier->probe, on_probe_event, NULL,
					copier);
}

bool copier_finds_output_off(const struct copier *copier)
{
	return copier->refusals == REFUSALS_WHEN_OFF;
}

void copier_catch_up(struct copier *copier)
{
	if (copier->untaken < UNTAKEN_MAX)
		return;
	copier->untaken = 0;
	copier->follows_front = false;
	copier->is_behind = true;
}

bool copier_take(struct copier *copier, struct source_view *view)
{
	const struct shared_buffer *front = &copier->front;

	if (!copier->untaken)
		return false;
	*view = (struct source_view){ .pixels = front->pixels,
				      .width = (int)front->layout.width,
				      .height = (int)front->layout.height,
				      .stride_bytes = front->layout.stride_bytes,
				      .format = front->format,
				      .changed_rows = copier->changed_rows };
	copier->untaken = 0;
	copier->changed_rows = (struct span){ 0, 0 };
	return true;
}

void copier_reset(struct copier *copier)
{
	end_probe(copier);
	end_frame(copier);
	shared_buffer_finish(&copier->front);
	shared_buffer_finish(&copier->back);
	*copier = (struct copier){ 0 };
}
