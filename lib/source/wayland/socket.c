#include "source/wayland/socket.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/text.h"

/* The highest N that libwayland and sway give a wayland-N. */
enum { DISPLAY_NUMBER_MAX = 32 };

static void resolve(char path[CONFIG_PATH_SIZE], const char *folder, const char *name)
{
	if (name[0] == '/')
		text_copy(path, CONFIG_PATH_SIZE, name);
	else if (folder && folder[0])
		text_format(path, CONFIG_PATH_SIZE, "%s%s%s", folder, name[0] ? "/" : "", name);
}

void socket_search_init(struct socket_search *search, const char *device)
{
	const char *folder = getenv("XDG_RUNTIME_DIR"), *display = getenv("WAYLAND_DISPLAY");

	*search = (struct socket_search){ 0 };
	resolve(search->place, folder, device);
	if (!device[0] && display && display[0])
		resolve(search->place[0] ? search->preferred : search->place, folder, display);
}

bool socket_fail_as_absent(const struct socket_search *search, struct error *error)
{
	return FAIL(error, ENOENT,
		    "waiting for a Wayland compositor at %s; start the desktop, or if it runs, run "
		    "sudo panelctl setup",
		    search->place);
}

/* A failure that says more than "nobody is there" is left in `code`. */
static bool try_path(int fd, const char *path, int *code)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };

	if (!text_copy(address.sun_path, sizeof(address.sun_path), path))
		errno = ENAMETOOLONG;
	else if (connect(fd, (struct sockaddr *)&address, sizeof(address)) == 0)
		return true;
	/* A killed compositor leaves its socket behind, and a frozen one's queue fills up. */
	if (errno != ENOENT && errno != ECONNREFUSED && errno != EAGAIN)
		*code = errno;
	return false;
}

/* The names are tried and not listed, so that the folder need not be readable. */
static bool try_all(int fd, const struct socket_search *search, char *path, int *code)
{
	struct stat status;

	text_copy(path, CONFIG_PATH_SIZE, search->preferred);
	if (path[0] && try_path(fd, path, code))
		return true;
	text_copy(path, CONFIG_PATH_SIZE, search->place);
	if (stat(path, &status) < 0 || !S_ISDIR(status.st_mode))
		return try_path(fd, path, code);
	for (int number = 0; number <= DISPLAY_NUMBER_MAX; number++) {
		text_format(path, CONFIG_PATH_SIZE, "%s/wayland-%d", search->place, number);
		if (try_path(fd, path, code))
			return true;
	}
	return false;
}

static bool is_closed_folder(const char *path)
{
	struct stat status;

	return stat(path, &status) == 0 && S_ISDIR(status.st_mode) && access(path, X_OK) < 0;
}

int socket_connect(const struct socket_search *search, char path[CONFIG_PATH_SIZE],
		   struct error *error)
{
	if (!search->place[0]) {
		error_format(
			error, 0,
			"the Wayland socket cannot be found, because XDG_RUNTIME_DIR is not "
			"set; run sudo panelctl setup, which adds the drop-in wayland.conf, or "
			"set source.device to a folder such as \"/run/user/1000\"");
		return -1;
	}

	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	int code = fd < 0 ? errno : 0;

	if (fd >= 0 && try_all(fd, search, path, &code))
		return fd;
	if (fd >= 0)
		close(fd);
	/* A session's folder stays closed to us until it has a socket. */
	if (code == EACCES && is_closed_folder(search->place))
		error_format(error, code,
			     "waiting for a Wayland compositor in %s, which is closed to paneld "
			     "until there is "
			     "one; start the desktop, or if it runs, run sudo panelctl setup",
			     search->place);
	else if (code == EACCES)
		error_format(
			error, code,
			"%s: %s; run sudo panelctl setup, which adds the drop-in wayland.conf and "
			"has the session admit paneld",
			search->place, strerror(code));
	else if (code)
		error_format(error, code, "cannot connect to %s: %s; check source.device",
			     search->place, strerror(code));
	else
		socket_fail_as_absent(search, error);
	return -1;
}
