#include "source/wayland/connection.h"

#include <errno.h>
#include <string.h>
#include <wlr-client.h>

#include "base/text.h"
#include "os/wake.h"

/* Version 1 has no damage. */
enum { SCREENCOPY_VERSION_MIN = 2, SCREENCOPY_VERSION_MAX = 3 };

enum { GEOMETRY_TRANSFORM_AT = 7 };

static void on_listed(void *data, struct wl_callback *callback, uint32_t serial)
{
	struct connection *connection = data;

	(void)serial;
	wl_callback_destroy(callback);
	connection->listing = NULL;
}

/* Answers come in order, so this one comes after those to all the requests so far. */
static void mark_end_of_listing(struct connection *connection)
{
	static const struct wl_callback_listener listener = { on_listed };

	if (connection->listing)
		wl_callback_destroy(connection->listing);
	connection->listing = wl_display_sync(connection->display);
	if (connection->listing)
		wl_callback_add_listener(connection->listing, &listener, connection);
	else
		connection->out_of_memory = true;
}

/* A listener would need a function for each event, and only two matter. */
static int on_output_event(const void *unused, void *proxy, uint32_t opcode,
			   const struct wl_message *message, union wl_argument *arguments)
{
	struct wayland_output *output = wl_proxy_get_user_data(proxy);

	(void)unused, (void)opcode;
	if (strcmp(message->name, "name") == 0) {
		text_copy(output->name, sizeof(output->name), arguments[0].s);
		text_make_printable(output->name);
	} else if (strcmp(message->name, "geometry") == 0) {
		output->is_transformed =
			arguments[GEOMETRY_TRANSFORM_AT].i != WL_OUTPUT_TRANSFORM_NORMAL;
	}
	return 0;
}

static void *bind_global(struct connection *connection, uint32_t global,
			 const struct wl_interface *interface, uint32_t offered, uint32_t wanted)
{
	void *proxy = wl_registry_bind(connection->registry, global, interface,
				       offered < wanted ? offered : wanted);

	connection->out_of_memory |= !proxy;
	return proxy;
}

static void add_output(struct connection *connection, uint32_t global, uint32_t version)
{
	for (int i = 0; i < OUTPUTS_MAX; i++) {
		struct wayland_output *output = &connection->outputs[i];

		if (output->proxy)
			continue;
		*output = (struct wayland_output){ .global = global, .name = "unnamed" };
		output->proxy = bind_global(connection, global, &wl_output_interface, version,
					    WL_OUTPUT_NAME_SINCE_VERSION);
		if (output->proxy)
			wl_proxy_add_dispatcher((struct wl_proxy *)output->proxy, on_output_event,
						NULL, output);
		mark_end_of_listing(connection);
		return;
	}
}

static void remove_output(struct wayland_output *output)
{
	if (!output->proxy)
		return;
	if (wl_output_get_version(output->proxy) >= WL_OUTPUT_RELEASE_SINCE_VERSION)
		wl_output_release(output->proxy);
	else
		wl_output_destroy(output->proxy);
	output->proxy = NULL;
}

static void on_global(void *data, struct wl_registry *registry, uint32_t global,
		      const char *interface, uint32_t version)
{
	const struct wl_interface *screencopy = &zwlr_screencopy_manager_v1_interface;
	const struct wl_interface *power = &zwlr_output_power_manager_v1_interface;
	struct connection *connection = data;

	(void)registry;
	if (strcmp(interface, wl_output_interface.name) == 0)
		add_output(connection, global, version);
	else if (strcmp(interface, wl_shm_interface.name) == 0 && !connection->shm)
		connection->shm = bind_global(connection, global, &wl_shm_interface, version, 1);
	else if (strcmp(interface, screencopy->name) == 0 && !connection->manager &&
		 version >= SCREENCOPY_VERSION_MIN)
		connection->manager = bind_global(connection, global, screencopy, version,
						  SCREENCOPY_VERSION_MAX);
	else if (strcmp(interface, power->name) == 0 && !connection->power)
		connection->power = bind_global(connection, global, power, version, 1);
}

static void on_global_remove(void *data, struct wl_registry *registry, uint32_t global)
{
	struct connection *connection = data;

	(void)registry;
	for (int i = 0; i < OUTPUTS_MAX; i++)
		if (connection->outputs[i].global == global)
			remove_output(&connection->outputs[i]);
}

static void drop_message(const char *format, va_list arguments)
{
	(void)format, (void)arguments;
}

static bool fail_with_code(const struct connection *connection, int code, struct error *error)
{
	const struct wl_interface *interface = NULL;

	if (code != EPROTO)
		return FAIL(
			error, code == ECONNRESET ? EPIPE : code,
			"the connection to %s failed: %s; check that it is a Wayland socket, and "
			"the compositor's log",
			connection->path, strerror(code));

	uint32_t number = wl_display_get_protocol_error(connection->display, &interface, NULL);

	return FAIL(error, code,
		    "the compositor at %s refused a request (error %u of %s); see its log",
		    connection->path, number, interface ? interface->name : "a past object");
}

bool connection_open(struct connection *connection, const struct socket_search *search,
		     struct os *os, struct error *error)
{
	static const struct wl_registry_listener listener = { on_global, on_global_remove };
	int fd = socket_connect(search, connection->path, error);

	if (fd < 0)
		return false;
	wl_log_set_handler_client(drop_message);
	connection->display = wl_display_connect_to_fd(fd); /* owns it, even if it fails */
	if (connection->display)
		connection->registry = wl_display_get_registry(connection->display);

	int result = connection->registry ? os_wake_on(os, fd) : -ENOMEM;

	if (result < 0) {
		fail_with_code(connection, -result, error);
		connection_close(connection);
		return false;
	}
	wl_registry_add_listener(connection->registry, &listener, connection);
	mark_end_of_listing(connection);
	return true;
}

void connection_close(struct connection *connection)
{
	for (int i = 0; i < OUTPUTS_MAX; i++)
		remove_output(&connection->outputs[i]);
	if (connection->manager)
		zwlr_screencopy_manager_v1_destroy(connection->manager);
	if (connection->power)
		zwlr_output_power_manager_v1_destroy(connection->power);
	if (connection->shm)
		wl_shm_destroy(connection->shm);
	if (connection->listing)
		wl_callback_destroy(connection->listing);
	if (connection->registry)
		wl_registry_destroy(connection->registry);
	if (connection->display)
		wl_display_disconnect(connection->display);
	*connection = (struct connection){ 0 };
}

/* One read, so that no compositor can hold the loop; what is left wakes it again. */
bool connection_receive(struct connection *connection, struct error *error)
{
	struct wl_display *display = connection->display;

	if ((wl_display_prepare_read(display) == 0 && wl_display_read_events(display) < 0) ||
	    wl_display_dispatch_pending(display) < 0)
		return fail_with_code(connection, wl_display_get_error(display), error);
	return !connection->out_of_memory || fail_with_code(connection, ENOMEM, error);
}

/*
 * After a hang-up, its reason may still be there to read. A full socket is a failure: requests
 * follow answers, so a compositor that works never has more than a few waiting.
 */
bool connection_send(struct connection *connection, struct error *error)
{
	return wl_display_flush(connection->display) >= 0 || errno == EPIPE ||
	       fail_with_code(connection, errno, error);
}

static void fail_for_output(const struct connection *connection, const char *name,
			    struct error *error)
{
	char names[OUTPUTS_MAX * (CONFIG_NAME_SIZE + 2)] = "";

	for (int i = 0; i < OUTPUTS_MAX; i++)
		if (connection->outputs[i].proxy)
			text_append(names, sizeof(names), "%s%s", names[0] ? ", " : "",
				    connection->outputs[i].name);
	if (names[0])
		error_format(
			error, ENODEV,
			"the compositor at %s has no output \"%s\"; set source.connector to one "
			"of: %s",
			connection->path, name, names);
	else
		error_format(error, ENODEV,
			     "the compositor at %s has no output; with no monitor, start it with "
			     "WLR_BACKENDS=headless,libinput",
			     connection->path);
}

const struct wayland_output *connection_find_output(const struct connection *connection,
						    const char *name, struct error *error)
{
	const struct wayland_output *found = NULL;

	if (!connection->manager || !connection->shm) {
		error_format(
			error, ENOTSUP,
			"the compositor at %s does not offer wlr-screencopy 2 or later; use one "
			"that does, such as labwc, sway or cage, or set source.type = \"drm\"",
			connection->path);
		return NULL;
	}
	for (int i = 0; i < OUTPUTS_MAX; i++) {
		const struct wayland_output *output = &connection->outputs[i];

		if (output->proxy && (!name[0] || strcmp(output->name, name) == 0) &&
		    (!found || output->global < found->global))
			found = output;
	}
	if (!found)
		fail_for_output(connection, name, error);
	return found;
}

/* The control is given back in the same breath, since holding it would lock wlopm out. */
bool connection_switch_on(struct connection *connection, const struct wayland_output *output)
{
	struct zwlr_output_power_v1 *control =
		connection->power ? zwlr_output_power_manager_v1_get_output_power(connection->power,
										  output->proxy)
				  : NULL;

	if (!control)
		return false;
	zwlr_output_power_v1_set_mode(control, true);
	zwlr_output_power_v1_destroy(control);
	return true;
}
