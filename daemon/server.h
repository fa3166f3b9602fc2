/* The control socket. Nothing here blocks, so no client can hold up the picture. */
#ifndef PANELD_DAEMON_SERVER_H
#define PANELD_DAEMON_SERVER_H

#include <stdio.h>
#include <systemd/sd-event.h>

#include "control/request.h"

struct server;

/* Writes the reply's body, or fails. */
typedef bool request_handler(void *context, const struct request *request, FILE *body,
			     struct error *error);

/* Only the socket's owner and group can connect. */
struct server *server_open(sd_event *loop, const char *path, request_handler *handler,
			   void *context, struct error *error);
void server_close(struct server *server);

#endif
