/* A Wayland compositor that only copies a canvas. It stands still but for compositor_serve(). */
#ifndef PANELD_TESTS_SUPPORT_COMPOSITOR_H
#define PANELD_TESTS_SUPPORT_COMPOSITOR_H

#include "base/pixel_format.h"
#include "engine/screens/canvas.h"

struct compositor_output {
	struct compositor *compositor;
	struct wl_global *global;
	const char *name;
	struct wl_resource *resource; /* of the last client to bind it */
};

struct compositor {
	/* For the test to change. Each output shows the canvas. */
	struct canvas canvas;
	uint32_t shm_format;
	struct pixel_format format;
	int padding_bytes; /* after each row; it may be negative */
	bool y_invert;
	bool fails;   /* answers a copy with `failed` */
	bool is_off;  /* refuses a new capture, and leaves a waiting one unanswered; a client may
			 clear it */
	bool objects; /* answers it with a protocol error */

	/* For the test to read. */
	int captures, copies;
	int power_controls; /* that clients hold now */
	const char *captured_output;
	bool with_cursor;

	struct wl_display *display;
	struct compositor_output outputs[8];
	int output_count;
	struct wl_resource *frame, *buffer;
	int frame_width, frame_height;
	bool waits_for_damage;
	struct span damage;
};

/* It has xrgb8888 noise, and no output. With version 0 it has no screencopy. */
struct compositor *compositor_start(const char *socket, int version, int width, int height);
void compositor_stop(struct compositor *compositor);
/* Answers all that has arrived. */
void compositor_serve(struct compositor *compositor);

struct compositor_output *compositor_add_output(struct compositor *compositor, const char *name);
void compositor_remove_output(struct compositor_output *output);
void compositor_transform_output(struct compositor_output *output, int transform);

/* These two draw new noise. */
void compositor_set_mode(struct compositor *compositor, int width, int height);
void compositor_change_rows(struct compositor *compositor, int start, int end);

#endif
