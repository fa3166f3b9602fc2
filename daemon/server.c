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

/* One more pushes out the one that has been there longest, so silent clients lock nobody out. */
enum { CLIENTS_MAX = 16 };

struct client {
	struct server *server;
	sd_event_source *source; /* NULL for a free place; it owns the descriptor */
	uint64_t serial;
	char line[REQUEST_BYTES_MAX];
	size_t line_bytes;
	char *reply; /* NULL until the request is whole */
	size_t reply_bytes, sent_bytes;
};

struct server {
	sd_event_source *listener;
	struct sockaddr_un address;
	bool bound;
	/* Given up for a moment to turn a client away when descriptors have run out. */
	int spare_fd;
	request_handler *handler;
	void *context;
	uint64_t next_serial;
	struct client clients[CLIENTS_MAX];
};

static void drop(struct client *client)
{
	sd_event_source_disable_unref(client->source);
	free(client->reply);
	*client = (struct client){ 0 };
}

static bool would_block(void)
{
	return errno == EAGAIN || errno == EINTR;
}

static bool write_reply(struct client *client, size_t line_bytes, struct error *error)
{
	struct server *server = client->server;
	struct request request;

	if (!request_parse(&request, client->line, line_bytes, error))
		return false;

	FILE *out = open_memstream(&client->reply, &client->reply_bytes);

	if (!out)
		return FAIL(error, ENOMEM, "out of memory");
	fputs("ok\n", out);

	bool handled = server->handler(server->context, &request, out, error);
	bool whole = !ferror(out);

	if (fclose(out) != 0 || !whole)
		return FAIL(error, ENOMEM, "out of memory");
	return handled;
}

static bool answer(struct client *client, size_t line_bytes)
{
	struct error error;

	if (!write_reply(client, line_bytes, &error)) {
		free(client->reply);
		if (asprintf(&client->reply, "error %s\n", error.text) < 0) {
			client->reply = NULL;
			return false;
		}
		client->reply_bytes = strlen(client->reply);
	}
	return sd_event_source_set_io_events(client->source, EPOLLOUT) >= 0;
}

/* These two return whether to keep the client. */
static bool receive(struct client *client, int fd)
{
	ssize_t count = recv(fd, client->line + client->line_bytes,
			     sizeof(client->line) - client->line_bytes, 0);

	if (count <= 0)
		return count < 0 && would_block();
	client->line_bytes += (size_t)count;

	const char *end = memchr(client->line, '\n', client->line_bytes);

	if (!end && client->line_bytes < sizeof(client->line))
		return true;
	return answer(client, end ? (size_t)(end - client->line) : client->line_bytes);
}

static bool transmit(struct client *client, int fd)
{
	ssize_t count = send(fd, client->reply + client->sent_bytes,
			     client->reply_bytes - client->sent_bytes, MSG_NOSIGNAL);

	if (count < 0)
		return would_block();
	client->sent_bytes += (size_t)count;
	return client->sent_bytes < client->reply_bytes;
}

static int on_client(sd_event_source *source, int fd, uint32_t events, void *context)
{
	struct client *client = context;

	(void)source, (void)events;
	if (!(client->reply ? transmit(client, fd) : receive(client, fd)))
		drop(client);
	return 0;
}

static struct client *make_room(struct server *server)
{
	struct client *oldest = server->clients;

	/* A free place has serial 0. */
	for (struct client *client = server->clients; client < server->clients + CLIENTS_MAX;
	     client++)
		if (client->serial < oldest->serial)
			oldest = client;
	drop(oldest);
	return oldest;
}

static int open_spare(void)
{
	return open("/", O_PATH | O_CLOEXEC);
}

static int on_connection(sd_event_source *source, int listener_fd, uint32_t events, void *context)
{
	struct server *server = context;
	int fd = accept4(listener_fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);

	(void)events;
	if (fd < 0) {
		if (errno == EMFILE || errno == ENFILE) { /* left waiting, it would spin the loop */
			close(server->spare_fd);
			close(accept4(listener_fd, NULL, NULL, SOCK_CLOEXEC));
			server->spare_fd = open_spare();
		}
		return 0;
	}

	struct client *client = make_room(server);

	if (sd_event_add_io(sd_event_source_get_event(source), &client->source, fd, EPOLLIN,
			    on_client, client) < 0) {
		close(fd);
		return 0;
	}
	sd_event_source_set_io_fd_own(client->source, true);
	client->server = server;
	client->serial = ++server->next_serial;
	return 0;
}

/* Whether the path is a socket that a daemon left behind when it died. */
static bool is_stale(const struct sockaddr_un *address)
{
	struct stat status;

	if (lstat(address->sun_path, &status) < 0 || !S_ISSOCK(status.st_mode))
		return false;

	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

	if (fd < 0)
		return false;

	bool stale = connect(fd, (const struct sockaddr *)address, sizeof(*address)) < 0 &&
		     errno == ECONNREFUSED;

	close(fd);
	return stale;
}

/* Returns 0 or a negative errno value. */
static int start_listening(struct server *server, sd_event *loop)
{
	place_make_folder(server->address.sun_path);
	if (is_stale(&server->address))
		unlink(server->address.sun_path);

	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

	if (fd < 0)
		return -errno;

	mode_t mask = umask(0117);

	server->bound =
		bind(fd, (const struct sockaddr *)&server->address, sizeof(server->address)) == 0;
	umask(mask);

	int result = server->bound && listen(fd, CLIENTS_MAX) == 0
			     ? sd_event_add_io(loop, &server->listener, fd, EPOLLIN, on_connection,
					       server)
			     : -errno;

	if (result < 0)
		close(fd);
	else
		sd_event_source_set_io_fd_own(server->listener, true);
	return result;
}

struct server *server_open(sd_event *loop, const char *path, request_handler *handler,
			   void *context, struct error *error)
{
	struct server *server = allocate(1, sizeof(*server), error);

	if (!server)
		return NULL;
	server->handler = handler;
	server->context = context;
	server->spare_fd = open_spare();
	server->address.sun_family = AF_UNIX;

	int result = text_copy(server->address.sun_path, sizeof(server->address.sun_path), path)
			     ? start_listening(server, loop)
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
	for (int i = 0; i < CLIENTS_MAX; i++)
		drop(&server->clients[i]);
	sd_event_source_disable_unref(server->listener);
	if (server->bound)
		unlink(server->address.sun_path);
	if (server->spare_fd >= 0)
		close(server->spare_fd);
	free(server);
}
