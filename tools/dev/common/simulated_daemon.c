#include "tools/dev/common/simulated_daemon.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "tools/common/child.h"

enum { PIXELS = SIMULATED_WIDTH * SIMULATED_HEIGHT };

/* In place, never truncating: the daemon has the screen mapped. */
static bool overwrite(const struct path *path, const void *bytes, size_t size, struct error *error)
{
	int fd = open(path->text, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
	bool written = fd >= 0 && write(fd, bytes, size) == (ssize_t)size;

	if (!written)
		error_format(error, errno, "cannot write %s: %s", path->text, strerror(errno));
	if (fd >= 0)
		close(fd);
	return written;
}

bool simulated_daemon_flush(struct simulated_daemon *daemon, struct error *error)
{
	return overwrite(&daemon->screen, daemon->canvas.pixels, PIXELS * sizeof(uint32_t), error);
}

bool simulated_daemon_start(struct simulated_daemon *daemon, struct error *error)
{
	struct path program = place_of_program("paneld");
	const char *arguments[] = { program.text, "--config", daemon->config.text, NULL };
	char text[2048];

	*daemon = (struct simulated_daemon){ .folder = "/tmp/paneld-daemon-XXXXXX" };
	if (!mkdtemp(daemon->folder))
		return FAIL(error, errno, "cannot make a folder in /tmp: %s", strerror(errno));
	daemon->config = path_join(daemon->folder, "paneld.conf");
	daemon->screen = path_join(daemon->folder, "screen");
	daemon->socket = path_join(daemon->folder, "control");
	daemon->log = path_join(daemon->folder, "log");
	daemon->canvas = (struct canvas){ allocate(PIXELS, sizeof(uint32_t), error),
					  SIMULATED_WIDTH, SIMULATED_HEIGHT };
	text_format(text, sizeof(text),
		    "module = \"pv035hv-cira5007-r\"; rotation = 90; simulate = true;\n"
		    "control_socket = \"%s\"; calibration_file = \"%s/none\";\n"
		    "gpio = { dc = 25; reset = 24; backlight = 18; }; touch = { irq = 17; };\n"
		    "source = { type = \"file\"; device = \"%s\"; width = %d; height = %d;\n"
		    "           format = \"xrgb8888\"; };\n",
		    daemon->socket.text, daemon->folder, daemon->screen.text, SIMULATED_WIDTH,
		    SIMULATED_HEIGHT);
	if (!daemon->canvas.pixels || !overwrite(&daemon->config, text, strlen(text), error) ||
	    !simulated_daemon_flush(daemon, error))
		return false;
	daemon->pid = child_start(arguments, daemon->log.text, error);
	return daemon->pid > 0 && child_await_panel(daemon->pid, daemon->socket.text, error);
}

static void print_log(const struct simulated_daemon *daemon)
{
	FILE *log = fopen(daemon->log.text, "re");

	if (!log)
		return;
	for (int byte; (byte = getc(log)) != EOF;)
		putc(byte, stderr);
	fclose(log);
}

bool simulated_daemon_stop(struct simulated_daemon *daemon, bool went_well, struct error *error)
{
	if (daemon->pid > 0 && child_stop(daemon->pid, SIGTERM) != 0 && went_well)
		went_well = FAIL(error, 0, "paneld did not stop cleanly");
	if (!went_well)
		print_log(daemon);
	unlink(daemon->config.text);
	unlink(daemon->screen.text);
	unlink(daemon->log.text);
	rmdir(daemon->folder);
	free(daemon->canvas.pixels);
	return went_well;
}
