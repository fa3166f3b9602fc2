/* Finding the daemon that a command is meant for, and passing its reply on. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sysexits.h>

#include "base/text.h"
#include "tools/common/client.h"
#include "tools/common/terminal.h"
#include "tools/panelctl/commands.h"

/* A socket that is named after a file is also that of any other file of the same name. */
static bool check_owner(const char *path, const char *socket, struct error *error)
{
	struct stat named, served;
	struct path served_path;
	bool is_known = client_ask_text(socket, "config-path", served_path.text,
					sizeof(served_path.text), error);

	/* Its file may have been deleted, or be hidden from this user. */
	if (is_known && strcmp(served_path.text, path_absolute(path).text) == 0)
		return true;
	if (stat(path, &named) < 0)
		return errno == EACCES ||
		       FAIL(error, errno, "%s: %s; give --config the file that paneld runs with",
			    path, strerror(errno));
	if (!S_ISREG(named.st_mode))
		return FAIL(
			error, 0,
			"%s is not a regular file; give --config the file that paneld runs with",
			path);
	if (!is_known || stat(served_path.text, &served) < 0 ||
	    (named.st_dev == served.st_dev && named.st_ino == served.st_ino))
		return true;
	return FAIL(error, 0,
		    "the paneld at %s runs with %s, not with %s; name that file, or give this one "
		    "another name or a control_socket",
		    socket, served_path.text, path);
}

bool find_socket(struct invocation *invocation, struct path *socket)
{
	struct invocation scratch = *invocation;
	struct config config = { 0 };

	text_copy(config.path, sizeof(config.path), invocation->config_path);
	load_config(&scratch, &config);
	*socket = place_of_control_socket(&config, false);
	return !invocation->names_config || config.control_socket[0] ||
	       check_owner(invocation->config_path, socket->text, &invocation->error);
}

/* The daemon ends a reply by closing, as it does when it dies; only the content can tell which. */
static bool print_body(FILE *reply, const char *last_line, struct error *error)
{
	bool is_whole = last_line && !last_line[0], ok = true;
	char *line = NULL;
	size_t size = 0;

	for (ssize_t length; ok && (length = getline(&line, &size, reply)) > 0;) {
		ok = !client_line_is_error(line, error);
		if (line[length - 1] != '\n') {
			is_whole = false;
		} else if (ok) {
			is_whole |= last_line && text_starts_with(line, last_line);
			print_lines(line);
			ok = fflush(stdout) == 0;
		}
	}
	free(line);
	return ok && (is_whole || client_fail_as_cut_short(error));
}

int relay_until(struct invocation *invocation, const char *request, const char *last_line)
{
	struct path socket;

	if (!find_socket(invocation, &socket))
		return EX_CONFIG;

	FILE *reply = client_ask(socket.text, request, &invocation->error);

	if (!reply)
		return EXIT_FAILURE;

	bool printed = print_body(reply, last_line, &invocation->error);

	fclose(reply);
	return printed ? EXIT_SUCCESS : EXIT_FAILURE;
}

int relay(struct invocation *invocation, const char *request)
{
	return relay_until(invocation, request, "");
}
