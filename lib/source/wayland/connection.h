/* A connection to a compositor, and what that offers. Nothing here waits for an answer. */
#ifndef PANELD_SOURCE_WAYLAND_CONNECTION_H
#define PANELD_SOURCE_WAYLAND_CONNECTION_H

#include "os/os.h"
#include "source/wayland/socket.h"

enum { OUTPUTS_MAX = 16 };

struct wayland_output {
	struct wl_output *proxy; /* NULL for a free place */
	uint32_t global; /* the compositor's number for it; one that comes back has a new one */
	char name[CONFIG_NAME_SIZE];
	bool is_transformed; /* turned or flipped */
};

/* All zero while closed. It must not move while open. */
struct connection {
	char path[CONFIG_PATH_SIZE];
	struct wl_display *display;
	struct wl_registry *registry;
	struct wl_callback *listing; /* set while offers, or outputs' names, are on their way */
	struct wl_shm *shm;
	struct zwlr_screencopy_manager_v1 *manager;
	struct zwlr_output_power_manager_v1 *power; /* NULL where it is not offered */
	struct wayland_output outputs[OUTPUTS_MAX];
	bool out_of_memory;
};

/* Its descriptor is in os->wake_fd until it is closed. */
bool connection_open(struct connection *connection, const struct socket_search *search,
		     struct os *os, struct error *error);
/* Objects that others made on it must be destroyed first. */
void connection_close(struct connection *connection);

/*
 * The first runs the listeners for what has arrived, and the second sends the requests so far.
 * After a failure it can only be closed; the code is EPIPE if the compositor has simply gone.
 */
bool connection_receive(struct connection *connection, struct error *error);
bool connection_send(struct connection *connection, struct error *error);

/* The output of that name, or for "" the oldest. NULL if it is not there or cannot be captured. */
const struct wayland_output *connection_find_output(const struct connection *connection,
						    const char *name, struct error *error);

/* Asks for that. False where the compositor does not let clients do so. */
bool connection_switch_on(struct connection *connection, const struct wayland_output *output);

#endif
