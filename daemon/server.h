/* The control socket. It waits for no client, and does long work in parts between the engine's
 * steps. */
#ifndef PANELD_DAEMON_SERVER_H
#define PANELD_DAEMON_SERVER_H

#include <poll.h>
#include <stdio.h>

#include "control/request.h"
#include "control/screenshot.h"
#include "engine/listener.h"

struct server;

/* One more client pushes out the one that has been there longest, so silent ones lock nobody out.
 */
enum { SERVER_CLIENTS_MAX = 16, SERVER_POLLS_MAX = SERVER_CLIENTS_MAX + 1 };

struct reply {
	FILE *body;
	enum topic topic;	       /* when set, the client stays, and gets that topic's lines */
	struct screenshot *screenshot; /* when set, it follows the body, and the server frees it */
	bool is_deferred; /* when set, the answer is left to server_answer_deferred() */
};

typedef bool request_handler(void *context, const struct request *request, struct reply *reply,
			     struct error *error);

/* Only the socket's owner and group can connect. on_leave: a topic has lost a follower. */
struct server *server_open(const char *path, request_handler *handler,
			   void (*on_leave)(void *context), void *context, struct error *error);
void server_close(struct server *server);
/* Fills in what it waits for, and returns how many that is. With no server, 0. */
int server_list_polls(const struct server *server, struct pollfd polls[SERVER_POLLS_MAX]);
/* For that list, straight after poll(). It serves one that is ready, and each in its turn. */
void server_serve(struct server *server, const struct pollfd *polls, int count);
/* Answers every deferred request: with the error, or with "ok" for NULL. */
void server_answer_deferred(struct server *server, const struct error *error);
/* Sends a last line to every client that follows a topic, as far as that can be done at once. */
void server_dismiss_followers(struct server *server, const char *line);
/* What it hears goes to the clients that follow the topic. */
struct listener *server_listener(struct server *server);

#endif
