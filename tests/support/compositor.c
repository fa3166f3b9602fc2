#include "tests/support/compositor.h"

#include <wlr-server.h>

#include "tests/support/screen.h"
#include "tests/support/test.h"

static void destroy_resource(struct wl_client *client, struct wl_resource *resource)
{
	(void)client;
	wl_resource_destroy(resource);
}

static void forget_frame(struct wl_resource *frame)
{
	struct compositor *compositor = wl_resource_get_user_data(frame);

	if (compositor->frame == frame)
		compositor->frame = compositor->buffer = NULL;
}

static int stride_of(const struct compositor *compositor, int width)
{
	return width * compositor->format.bytes + compositor->padding_bytes;
}

/* Like a real one it may write at any time from now on, so a client that reads finds rubbish. */
static void accept_buffer(struct wl_resource *frame, struct wl_resource *buffer, bool waits)
{
	struct compositor *compositor = wl_resource_get_user_data(frame);
	struct wl_shm_buffer *shm = wl_shm_buffer_get(buffer);

	compositor->frame = frame;
	assert_int_equal(wl_shm_buffer_get_width(shm), compositor->frame_width);
	assert_int_equal(wl_shm_buffer_get_height(shm), compositor->frame_height);
	assert_int_equal(wl_shm_buffer_get_format(shm), compositor->shm_format);
	memset(wl_shm_buffer_get_data(shm), 0x5a,
	       (size_t)(wl_shm_buffer_get_stride(shm) * compositor->frame_height));
	compositor->buffer = buffer;
	compositor->waits_for_damage = waits;
}

static void on_copy(struct wl_client *client, struct wl_resource *frame, struct wl_resource *buffer)
{
	(void)client;
	accept_buffer(frame, buffer, false);
}

static void on_copy_with_damage(struct wl_client *client, struct wl_resource *frame,
				struct wl_resource *buffer)
{
	(void)client;
	accept_buffer(frame, buffer, true);
}

static void on_capture(struct wl_client *client, struct wl_resource *manager, uint32_t id,
		       int32_t with_cursor, struct wl_resource *output_resource)
{
	static const struct zwlr_screencopy_frame_v1_interface requests = {
		.copy = on_copy,
		.destroy = destroy_resource,
		.copy_with_damage = on_copy_with_damage
	};
	struct compositor_output *output = wl_resource_get_user_data(output_resource);
	struct compositor *compositor = output->compositor;
	int version = wl_resource_get_version(manager);
	int width = compositor->canvas.width, height = compositor->canvas.height;
	struct wl_resource *frame =
		wl_resource_create(client, &zwlr_screencopy_frame_v1_interface, version, id);

	wl_resource_set_implementation(frame, &requests, compositor, forget_frame);
	compositor->captures++;
	if (compositor->is_off) {
		zwlr_screencopy_frame_v1_send_failed(frame);
		return;
	}
	/* One that comes while another waits for damage is only a question. */
	if (!compositor->buffer) {
		compositor->frame_width = width;
		compositor->frame_height = height;
		compositor->captured_output = output->name;
		compositor->with_cursor = with_cursor;
	}
	if (compositor->objects) {
		wl_resource_post_error(manager, 7, "as the test asked");
		return;
	}
	zwlr_screencopy_frame_v1_send_buffer(frame, compositor->shm_format, (uint32_t)width,
					     (uint32_t)height,
					     (uint32_t)stride_of(compositor, width));
	if (version >= 3) {
		zwlr_screencopy_frame_v1_send_linux_dmabuf(frame, 0, 1, 1);
		zwlr_screencopy_frame_v1_send_buffer_done(frame);
	}
}

static void bind_manager(struct wl_client *client, void *data, uint32_t version, uint32_t id)
{
	static const struct zwlr_screencopy_manager_v1_interface requests = {
		.capture_output = on_capture, .destroy = destroy_resource
	};

	wl_resource_set_implementation(
		wl_resource_create(client, &zwlr_screencopy_manager_v1_interface, (int)version, id),
		&requests, data, NULL);
}

static void on_set_mode(struct wl_client *client, struct wl_resource *control, uint32_t is_on)
{
	(void)client;
	((struct compositor *)wl_resource_get_user_data(control))->is_off = !is_on;
}

static void forget_power_control(struct wl_resource *control)
{
	((struct compositor *)wl_resource_get_user_data(control))->power_controls--;
}

static void on_get_power(struct wl_client *client, struct wl_resource *manager, uint32_t id,
			 struct wl_resource *output)
{
	static const struct zwlr_output_power_v1_interface requests = { .set_mode = on_set_mode,
									.destroy =
										destroy_resource };
	struct compositor *compositor = wl_resource_get_user_data(manager);
	struct wl_resource *control =
		wl_resource_create(client, &zwlr_output_power_v1_interface, 1, id);

	(void)output;
	wl_resource_set_implementation(control, &requests, compositor, forget_power_control);
	zwlr_output_power_v1_send_mode(control, !compositor->is_off);
	compositor->power_controls++;
}

static void bind_power(struct wl_client *client, void *data, uint32_t version, uint32_t id)
{
	static const struct zwlr_output_power_manager_v1_interface requests = {
		.get_output_power = on_get_power, .destroy = destroy_resource
	};

	wl_resource_set_implementation(wl_resource_create(client,
							  &zwlr_output_power_manager_v1_interface,
							  (int)version, id),
				       &requests, data, NULL);
}

void compositor_transform_output(struct compositor_output *output, int transform)
{
	wl_output_send_geometry(output->resource, 0, 0, 0, 0, 0, "make", "model", transform);
	wl_output_send_done(output->resource);
}

static void bind_output(struct wl_client *client, void *data, uint32_t version, uint32_t id)
{
	static const struct wl_output_interface requests = { .release = destroy_resource };
	struct compositor_output *output = data;
	struct wl_resource *resource =
		wl_resource_create(client, &wl_output_interface, (int)version, id);

	wl_resource_set_implementation(resource, &requests, output, NULL);
	output->resource = resource;
	wl_output_send_geometry(resource, 0, 0, 0, 0, 0, "make", "model", 0);
	wl_output_send_name(resource, output->name);
	wl_output_send_done(resource);
}

/* The bits of no channel are left set. */
static void put_channel(uint32_t *pixel, struct channel channel, uint32_t level)
{
	uint32_t lacking = (~level & 0xff) * 0x101 >> (16 - channel.length);

	*pixel &= ~(lacking << channel.offset);
}

static void fill_buffer(const struct compositor *compositor)
{
	const struct canvas *canvas = &compositor->canvas;
	const struct pixel_format *format = &compositor->format;
	uint8_t *bytes = wl_shm_buffer_get_data(wl_shm_buffer_get(compositor->buffer));

	for (int y = 0; y < canvas->height; y++) {
		int row = compositor->y_invert ? canvas->height - 1 - y : y;
		uint8_t *to = bytes + row * stride_of(compositor, canvas->width);

		for (int x = 0; x < canvas->width; x++) {
			uint32_t colour = canvas->pixels[y * canvas->width + x], pixel = UINT32_MAX;

			put_channel(&pixel, format->red, colour >> 16);
			put_channel(&pixel, format->green, colour >> 8);
			put_channel(&pixel, format->blue, colour);
			memcpy(to + x * format->bytes, &pixel, format->bytes);
		}
	}
}

static void finish_frame(struct compositor *compositor)
{
	struct wl_resource *frame = compositor->frame;
	struct span damage = compositor->damage;

	if (compositor->fails || compositor->frame_width != compositor->canvas.width ||
	    compositor->frame_height != compositor->canvas.height) {
		zwlr_screencopy_frame_v1_send_failed(frame);
	} else if (compositor->waits_for_damage && span_is_empty(damage)) {
		return;
	} else {
		fill_buffer(compositor);
		zwlr_screencopy_frame_v1_send_flags(frame, compositor->y_invert);
		for (int y = damage.start; y < damage.end && compositor->waits_for_damage; y += 8)
			zwlr_screencopy_frame_v1_send_damage(frame, 0, (uint32_t)y,
							     (uint32_t)compositor->canvas.width,
							     (uint32_t)min_int(8, damage.end - y));
		zwlr_screencopy_frame_v1_send_ready(frame, 0, 0, 0);
		compositor->damage = (struct span){ 0, 0 };
		compositor->copies++;
	}
	forget_frame(frame);
}

void compositor_serve(struct compositor *compositor)
{
	wl_event_loop_dispatch(wl_display_get_event_loop(compositor->display), 0);
	if (compositor->buffer && !compositor->is_off)
		finish_frame(compositor);
	wl_display_flush_clients(compositor->display);
}

static void drop_message(const char *format, va_list arguments)
{
	(void)format, (void)arguments;
}

struct compositor *compositor_start(const char *socket, int version, int width, int height)
{
	struct compositor *compositor = calloc(1, sizeof(*compositor));

	require(compositor, "out of memory");
	wl_log_set_handler_server(drop_message);
	compositor->display = wl_display_create();
	require(wl_display_add_socket(compositor->display, socket) == 0, "cannot serve %s", socket);
	wl_display_init_shm(compositor->display);
	if (version)
		wl_global_create(compositor->display, &zwlr_screencopy_manager_v1_interface,
				 version, compositor, bind_manager);
	wl_global_create(compositor->display, &zwlr_output_power_manager_v1_interface, 1,
			 compositor, bind_power);
	compositor->shm_format = WL_SHM_FORMAT_XRGB8888;
	compositor->format = *pixel_format_find("xrgb8888");
	compositor_set_mode(compositor, width, height);
	return compositor;
}

void compositor_stop(struct compositor *compositor)
{
	wl_display_destroy_clients(compositor->display);
	wl_display_destroy(compositor->display);
	free(compositor->canvas.pixels);
	free(compositor);
}

struct compositor_output *compositor_add_output(struct compositor *compositor, const char *name)
{
	require((size_t)compositor->output_count < ARRAY_LENGTH(compositor->outputs), "too many");

	struct compositor_output *output = &compositor->outputs[compositor->output_count++];

	*output = (struct compositor_output){ .compositor = compositor, .name = name };
	output->global =
		wl_global_create(compositor->display, &wl_output_interface, 4, output, bind_output);
	return output;
}

void compositor_remove_output(struct compositor_output *output)
{
	wl_global_destroy(output->global);
}

void compositor_set_mode(struct compositor *compositor, int width, int height)
{
	free(compositor->canvas.pixels);
	compositor->canvas = (struct canvas){ calloc((size_t)(width * height), 4), width, height };
	require(compositor->canvas.pixels, "out of memory");
	compositor->damage = (struct span){ 0, 0 };
	compositor_change_rows(compositor, 0, height);
}

void compositor_change_rows(struct compositor *compositor, int start, int end)
{
	static uint64_t seed = 1;

	draw_noise(&compositor->canvas,
		   (struct rect){ 0, start, compositor->canvas.width, end - start }, &seed);
	compositor->damage = span_join(compositor->damage, (struct span){ start, end });
}
