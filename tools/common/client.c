#include "tools/common/client.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/parts.h"
#include "base/text.h"

/* A reload takes the longest: about a second. */
enum { ANSWER_TIMEOUT_S = 10 };

static void set_timeout(int fd, int seconds)
{
	struct timeval timeout = { .tv_sec = seconds };

	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof(timeout));
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof(timeout));
}

static FILE *send_request(const char *socket_path, const char *request)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	FILE *reply = NULL;

	if (fd < 0)
		return NULL;
	set_timeout(fd, ANSWER_TIMEOUT_S);
	errno = ENAMETOOLONG;
	if (text_copy(address.sun_path, sizeof(address.sun_path), socket_path) &&
	    connect(fd, (const struct sockaddr *)&address, sizeof(address)) == 0 &&
	    send(fd, request, strlen(request), MSG_NOSIGNAL) >= 0 &&
	    send(fd, "\n", 1, MSG_NOSIGNAL) >= 0)
		reply = fdopen(fd, "r");
	if (!reply) {
		int code = errno;

		close(fd);
		errno = code;
	}
	return reply;
}

bool client_line_is_error(const char *line, struct error *error)
{
	static const char prefix[] = "error ";

	if (!text_starts_with(line, prefix))
		return false;
	line += strlen(prefix);
	error_format(error, 0, "%.*s", (int)strcspn(line, "\n"), line);
	return true;
}

bool client_fail_as_cut_short(struct error *error)
{
	return FAIL(error, ECONNRESET,
		    "paneld's reply was cut short: it has died, or has dropped this client as too "
		    "slow or one too many; see " SERVICE_LOG ", and try again");
}

FILE *client_ask(const char *socket_path, const char *request, struct error *error)
{
	char line[2 * sizeof(error->text)];
	FILE *reply = send_request(socket_path, request);

	if (!reply) {
		error_format(error, errno, "cannot reach paneld at %s: %s; %s", socket_path,
			     strerror(errno),
			     errno == EACCES ? "use sudo, or join the group paneld"
					     : "start it (" SERVICE_COMMAND(
						       "start") "), or pass the "
								"--config that it runs with");
		return NULL;
	}
	if (!fgets(line, sizeof(line), reply))
		line[0] = '\0';
	else if (strcmp(line, "ok\n") == 0) {
		set_timeout(fileno(reply), 0); /* a body may wait on the user's pen */
		return reply;
	}
	fclose(reply);
	if (!client_line_is_error(line, error))
		error_format(error, 0, "paneld did not answer at %s; see " SERVICE_LOG,
			     socket_path);
	return NULL;
}

bool client_ask_text(const char *socket_path, const char *request, char *text, size_t size,
		     struct error *error)
{
	FILE *reply = client_ask(socket_path, request, error);

	if (!reply)
		return false;
	if (text)
		text[fread(text, 1, size - 1, reply)] = '\0';
	fclose(reply);
	return true;
}

double client_field(const char *text, const char *name)
{
	for (const char *line = text; *line; line += strspn(line, "\n")) {
		if (text_starts_with(line, name) && line[strlen(name)] == ':')
			return strtod(line + strlen(name) + 1, NULL);
		line += strcspn(line, "\n");
	}
	return -1;
}
