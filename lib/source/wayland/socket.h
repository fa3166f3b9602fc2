/* Finding a compositor's socket. */
#ifndef PANELD_SOURCE_WAYLAND_SOCKET_H
#define PANELD_SOURCE_WAYLAND_SOCKET_H

#include "config/config.h"

struct socket_search {
	char place[CONFIG_PATH_SIZE];	  /* a socket, or a folder of wayland-N; empty: unknown */
	char preferred[CONFIG_PATH_SIZE]; /* a socket to try before that; may be empty */
};

/* From source.device and the environment. Touches no file. */
void socket_search_init(struct socket_search *search, const char *device);
/*
 * Connects to the first socket that is listened on, without blocking. Returns a descriptor for the
 * caller to close, and the socket in `path`; or -1, with the code EACCES if one was forbidden.
 */
int socket_connect(const struct socket_search *search, char path[CONFIG_PATH_SIZE],
		   struct error *error);
/* What socket_connect() says while no compositor runs. Returns false. */
bool socket_fail_as_absent(const struct socket_search *search, struct error *error);

#endif
