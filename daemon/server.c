#include "daemon/server.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/text.h"
#include "config/places.h"

/* A client that follows a topic and falls this far behind is dropped. */
enum { BACKLOG_BYTES_MAX = 256 * 1024 };

struct client {
	uint64_t serial; /* in the order of arrival, from 1; 0 for a free place */
	int fd;
	char line[REQUEST_BYTES_MAX];
	size_t line_bytes;
	char *reply; /* NULL until the request is whole */
	size_t reply_bytes, sent_bytes;
	enum topic topic;
	struct screenshot *screenshot; /* the rest of the reply */
	bool is_deferred;
};

struct server {
	struct listener listener;
	int fd;
	struct sockaddr_un address;
	bool bound;
	/* Given up for a moment to turn a client away when descriptors have run out. */
	int spare_fd;
	request_handler *handler;
	void (*on_leave)(void *context);
	void *context;
	uint64_t next_serial;
	int turn; /* in the list of polls */
	struct client clients[SERVER_CLIENTS_MAX];
};

static bool is_connected(const struct client *client)
{
	return client->serial != 0;
}

static void drop(struct client *client)
{
	if (is_connected(client))
		close(client->fd);
	free(client->reply);
	free(client->screenshot);
	*client = (struct client){ 0 };
}

static void drop_and_tell(struct server *server, struct client *client)
{
	bool was_following = client->topic != TOPIC_NONE;

	drop(client);
	if (was_following)
		server->on_leave(server->context);
}

static bool would_block(void)
{
	return errno == EAGAIN || errno == EINTR;
}

static bool write_reply(struct server *server, struct client *client, size_t line_bytes,
			struct error *error)
{
	struct request request;

	if (!request_parse(&request, client->line, line_bytes, error))
		return false;

	struct reply reply = { .body = open_memstream(&client->reply, &client->reply_bytes) };

	if (!reply.body)
		return FAIL(error, ENOMEM, "out of memory");
	fputs("ok\n", reply.body);

	bool handled = server->handler(server->context, &request, &reply, error);
	bool whole = !ferror(reply.body);

	if (fclose(reply.body) != 0 || !whole) {
		free(reply.screenshot);
		return FAIL(error, ENOMEM, "out of memory");
	}
	client->screenshot = reply.screenshot;
	client->is_deferred = handled && reply.is_deferred;
	client->topic = handled ? reply.topic : TOPIC_NONE;
	return handled;
}

static bool put_error(struct client *client, const struct error *error)
{
	free(client->reply);
	if (asprintf(&client->reply, "error %s\n", error->text) < 0) {
		client->reply = NULL;
		return false;
	}
	client->reply_bytes = strlen(client->reply);
	return true;
}

static bool answer(struct server *server, struct client *client, size_t line_bytes)
{
	struct error error;

	return write_reply(server, client, line_bytes, &error) || put_error(client, &error);
}

/* It takes the place of what has been sent. */
static bool put_next_part(struct client *client)
{
	free(client->reply);
	client->reply = NULL;
	client->sent_bytes = 0;

	FILE *part = open_memstream(&client->reply, &client->reply_bytes);

	if (!part)
		return false;
	if (!screenshot_write_part(client->screenshot, part)) {
		free(client->screenshot);
		client->screenshot = NULL;
	}

	bool whole = !ferror(part);

	return fclose(part) == 0 && whole;
}

/* These two return whether to keep the client. */
static bool receive(struct server *server, struct client *client)
{
	ssize_t count = recv(client->fd, client->line + client->line_bytes,
			     sizeof(client->line) - client->line_bytes, 0);

	if (count <= 0)
		return count < 0 && would_block();
	client->line_bytes += (size_t)count;

	const char *end = memchr(client->line, '\n', client->line_bytes);

	if (!end && client->line_bytes < sizeof(client->line))
		return true;
	return answer(server, client, end ? (size_t)(end - client->line) : client->line_bytes);
}

static bool transmit(struct client *client)
{
	ssize_t count = send(client->fd, client->reply + client->sent_bytes,
			     client->reply_bytes - client->sent_bytes, MSG_NOSIGNAL);

	if (count < 0)
		return would_block();
	client->sent_bytes += (size_t)count;
	if (client->sent_bytes < client->reply_bytes)
		return true;
	if (client->screenshot)
		return put_next_part(client);
	return client->topic != TOPIC_NONE;
}

/* With nothing to send, only a hang-up is of interest. */
static short events_of(const struct client *client)
{
	if (!client->reply)
		return POLLIN;
	return !client->is_deferred && client->sent_bytes < client->reply_bytes ? POLLOUT : 0;
}

static void serve_client(struct server *server, struct client *client, short events)
{
	/* A request is carried out even when its sender has not waited for the answer. */
	if (client->reply ? events & (POLLHUP | POLLERR) || !transmit(client)
			  : !receive(server, client))
		drop_and_tell(server, client);
}

static bool queue_line(struct client *client, const char *line)
{
	size_t waiting = client->reply_bytes - client->sent_bytes,
	       size = waiting + strlen(line) + 2;

	memmove(client->reply, client->reply + client->sent_bytes, waiting);

	char *grown = size <= BACKLOG_BYTES_MAX ? realloc(client->reply, size) : NULL;

	if (!grown)
		return false;
	text_format(grown + waiting, size - waiting, "%s\n", line);
	client->reply = grown;
	client->reply_bytes = size - 1;
	client->sent_bytes = 0;
	return true;
}

static void hear(struct listener *listener, enum topic topic, const char *line, bool last)
{
	struct client *clients = ((struct server *)listener)->clients;

	for (struct client *client = clients; client < clients + SERVER_CLIENTS_MAX; client++) {
		if (client->topic != topic)
			continue;
		if (!queue_line(client, line))
			drop(client);
		else if (last)
			client->topic = TOPIC_NONE;
	}
}

void server_answer_deferred(struct server *server, const struct error *error)
{
	for (int i = 0; server && i < SERVER_CLIENTS_MAX; i++) {
		struct client *client = &server->clients[i];

		if (!client->is_deferred)
			continue;
		/* One line, into a socket that has been sent nothing yet. */
		if (!error || put_error(client, error))
			transmit(client);
		drop(client);
	}
}

void server_dismiss_followers(struct server *server, const char *line)
{
	for (int i = 0; server && i < SERVER_CLIENTS_MAX; i++) {
		struct client *client = &server->clients[i];

		if (client->topic == TOPIC_NONE)
			continue;
		if (queue_line(client, line))
			transmit(client);
		drop(client);
	}
}

static bool wants(struct listener *listener, enum topic topic)
{
	for (int i = 0; i < SERVER_CLIENTS_MAX; i++)
		if (((struct server *)listener)->clients[i].topic == topic)
			return true;
	return false;
}

struct listener *server_listener(struct server *server)
{
	return server ? &server->listener : NULL;
}

/* Lowest for a free place; those who follow a topic, or await an answer, are the last to go. */
static uint64_t claim_of(const struct client *client)
{
	return client->serial | (uint64_t)(client->topic != TOPIC_NONE || client->is_deferred)
					<< 63;
}

static struct client *make_room(struct server *server)
{
	struct client *oldest = server->clients;

	for (struct client *client = server->clients; client < server->clients + SERVER_CLIENTS_MAX;
	     client++)
		if (claim_of(client) < claim_of(oldest))
			oldest = client;
	drop_and_tell(server, oldest);
	return oldest;
}

static int open_spare(void)
{
	return open("/", O_PATH | O_CLOEXEC);
}

static void accept_client(struct server *server)
{
	int fd = accept4(server->fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);

	if (fd >= 0) {
		*make_room(server) = (struct client){ .serial = ++server->next_serial, .fd = fd };
	} else if (errno == EMFILE || errno == ENFILE) { /* left waiting, it would spin the loop */
		close(server->spare_fd);
		close(accept4(server->fd, NULL, NULL, SOCK_CLOEXEC));
		server->spare_fd = open_spare();
	}
}

int server_list_polls(const struct server *server, struct pollfd polls[SERVER_POLLS_MAX])
{
	int count = 0;

	if (!server)
		return 0;
	polls[count++] = (struct pollfd){ .fd = server->fd, .events = POLLIN };
	for (const struct client *client = server->clients;
	     client < server->clients + SERVER_CLIENTS_MAX; client++)
		if (is_connected(client))
			polls[count++] =
				(struct pollfd){ .fd = client->fd, .events = events_of(client) };
	return count;
}

void server_serve(struct server *server, const struct pollfd *polls, int count)
{
	for (int tries = 0; tries < count; tries++) {
		const struct pollfd *ready = &polls[server->turn = (server->turn + 1) % count];

		if (!ready->revents)
			continue;
		if (ready->fd == server->fd)
			accept_client(server);
		for (struct client *client = server->clients;
		     client < server->clients + SERVER_CLIENTS_MAX; client++)
			if (is_connected(client) && client->fd == ready->fd)
				serve_client(server, client, ready->revents);
		return;
	}
}

/* Returns 0 or a negative errno value. */
static int start_listening(struct server *server)
{
	place_make_folder(server->address.sun_path);
	if (place_is_stale_socket(server->address.sun_path))
		unlink(server->address.sun_path);
	server->fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (server->fd < 0)
		return -errno;

	mode_t mask = umask(0117);

	server->bound = bind(server->fd, (const struct sockaddr *)&server->address,
			     sizeof(server->address)) == 0;
	umask(mask);
	return server->bound && listen(server->fd, SERVER_CLIENTS_MAX) == 0 ? 0 : -errno;
}

struct server *server_open(const char *path, request_handler *handler,
			   void (*on_leave)(void *context), void *context, struct error *error)
{
	struct server *server = allocate(1, sizeof(*server), error);

	if (!server)
		return NULL;
	server->listener = (struct listener){ wants, hear };
	server->handler = handler;
	server->on_leave = on_leave;
	server->context = context;
	server->fd = -1;
	server->spare_fd = open_spare();
	server->address.sun_family = AF_UNIX;

	int result = text_copy(server->address.sun_path, sizeof(server->address.sun_path), path)
			     ? start_listening(server)
			     : -ENAMETOOLONG;

	if (result >= 0)
		return server;
	error_format(
		error, -result,
		"cannot listen on %s: %s; panelctl will not work until control_socket is set to "
		"a free path",
		path, strerror(-result));
	server_close(server);
	return NULL;
}

void server_close(struct server *server)
{
	if (!server)
		return;
	for (int i = 0; i < SERVER_CLIENTS_MAX; i++)
		drop(&server->clients[i]);
	if (server->fd >= 0)
		close(server->fd);
	if (server->bound)
		unlink(server->address.sun_path);
	if (server->spare_fd >= 0)
		close(server->spare_fd);
	free(server);
}
