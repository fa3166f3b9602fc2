#include "power/keys.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <linux/input.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "os/wake.h"

static void report(struct keys *keys, int code)
{
	struct error error;

	error_format(&error, code, "power.wake_on_keys: cannot read all of %s: %s; %s",
		     keys->folder, strerror(code),
		     code == EACCES || code == EPERM
			     ? "give the service its drop-in for keys, or run as root"
			     : "load the evdev module");
	error_log_report(&keys->error_log, keys->log, &error);
}

/* Our own touchscreen is known already, and a sensor with no keys would only keep us awake. */
static bool is_of_interest(int fd)
{
	unsigned long types = 1UL << EV_KEY;
	char name[16] = "";

	ioctl(fd, IOCTL_REQUEST(EVIOCGBIT(0, sizeof(types))), &types);
	ioctl(fd, IOCTL_REQUEST(EVIOCGNAME(sizeof(name) - 1)), name);
	return types >> EV_KEY & 1 && !text_starts_with(name, "paneld");
}

static void take_device(struct keys *keys, const char *path)
{
	struct stat status;

	if (keys->count == KEY_DEVICES_MAX || stat(path, &status) < 0)
		return;
	for (int i = 0; i < keys->count; i++)
		if (keys->devices[i].inode == status.st_ino)
			return;

	int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);

	if (fd < 0)
		report(keys, errno);
	else if (is_of_interest(fd) && os_wake_on(keys->os, fd) == 0)
		keys->devices[keys->count++] = (struct key_device){ fd, status.st_ino };
	else
		close(fd);
}

static void rescan(struct keys *keys)
{
	char pattern[PATH_MAX];
	glob_t paths = { 0 };

	text_format(pattern, sizeof(pattern), "%s/event*", keys->folder);
	glob(pattern, 0, NULL, &paths);
	for (size_t i = 0; i < paths.gl_pathc; i++)
		take_device(keys, paths.gl_pathv[i]);
	globfree(&paths);
}

void keys_open(struct keys *keys, const char *folder, struct os *os, struct log *log)
{
	*keys = (struct keys){ .os = os,
			       .log = log,
			       .folder = folder,
			       .inotify_fd = inotify_init1(IN_CLOEXEC | IN_NONBLOCK) };
	/* udev sets a node's permissions a moment after it is made. */
	if (keys->inotify_fd < 0 ||
	    inotify_add_watch(keys->inotify_fd, folder, IN_CREATE | IN_ATTRIB) < 0 ||
	    os_wake_on(os, keys->inotify_fd) < 0)
		report(keys, errno);
	rescan(keys);
}

void keys_close(struct keys *keys)
{
	while (keys->count)
		close(keys->devices[--keys->count].fd);
	if (keys->os && keys->inotify_fd >= 0)
		close(keys->inotify_fd);
	keys->os = NULL;
}

bool keys_were_pressed(struct keys *keys)
{
	struct input_event events[64];
	char notices[4096];
	bool pressed = false;

	if (!keys->os)
		return false;
	for (int i = keys->count - 1; i >= 0; i--) {
		ssize_t size = read(keys->devices[i].fd, events, sizeof(events));

		for (ssize_t k = 0; k < size / (ssize_t)sizeof(events[0]); k++)
			pressed |= events[k].type == EV_KEY && events[k].value != 0;
		if (size == 0 || (size < 0 && errno != EAGAIN)) { /* unplugged */
			close(keys->devices[i].fd);
			keys->devices[i] = keys->devices[--keys->count];
		}
	}
	if (keys->inotify_fd >= 0 && read(keys->inotify_fd, notices, sizeof(notices)) > 0)
		rescan(keys);
	return pressed;
}
