#include "tools/common/trial.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "tools/common/child.h"

enum { PIXELS = TRIAL_WIDTH * TRIAL_HEIGHT };

static struct path in_folder(const struct trial *trial, const char *name)
{
	struct path path;

	text_format(path.text, sizeof(path.text), "%s/%s", trial->folder, name);
	return path;
}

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

bool trial_flush(struct trial *trial, struct error *error)
{
	return overwrite(&trial->screen, trial->canvas.pixels, PIXELS * sizeof(uint32_t), error);
}

bool trial_start(struct trial *trial, struct error *error)
{
	struct path program = place_of_program("paneld");
	const char *arguments[] = { program.text, "--config", trial->config.text, NULL };
	char text[2048];

	*trial = (struct trial){ .folder = "/tmp/paneld-trial-XXXXXX" };
	if (!mkdtemp(trial->folder))
		return FAIL(error, errno, "cannot make a folder in /tmp: %s", strerror(errno));
	trial->config = in_folder(trial, "paneld.conf");
	trial->screen = in_folder(trial, "screen");
	trial->socket = in_folder(trial, "control");
	trial->log = in_folder(trial, "log");
	trial->canvas = (struct canvas){ allocate(PIXELS, sizeof(uint32_t), error), TRIAL_WIDTH,
					 TRIAL_HEIGHT };
	text_format(text, sizeof(text),
		    "module = \"pv035hv-cira5007-r\"; rotation = 90; simulate = true;\n"
		    "control_socket = \"%s\"; calibration_file = \"%s/none\";\n"
		    "gpio = { dc = 25; reset = 24; backlight = 18; }; touch = { irq = 17; };\n"
		    "source = { type = \"file\"; device = \"%s\"; width = %d; height = %d;\n"
		    "           format = \"xrgb8888\"; };\n",
		    trial->socket.text, trial->folder, trial->screen.text, TRIAL_WIDTH,
		    TRIAL_HEIGHT);
	if (!trial->canvas.pixels || !overwrite(&trial->config, text, strlen(text), error) ||
	    !trial_flush(trial, error))
		return false;
	trial->daemon = child_start(arguments, trial->log.text, error);
	return trial->daemon > 0 && child_await_panel(trial->daemon, trial->socket.text, error);
}

static void print_log(const struct trial *trial)
{
	FILE *log = fopen(trial->log.text, "re");

	if (!log)
		return;
	for (int byte; (byte = getc(log)) != EOF;)
		putc(byte, stderr);
	fclose(log);
}

bool trial_stop(struct trial *trial, bool went_well, struct error *error)
{
	if (trial->daemon > 0 && child_stop(trial->daemon, SIGTERM) != 0 && went_well)
		went_well = FAIL(error, 0, "paneld did not stop cleanly");
	if (!went_well)
		print_log(trial);
	unlink(trial->config.text);
	unlink(trial->screen.text);
	unlink(trial->log.text);
	rmdir(trial->folder);
	free(trial->canvas.pixels);
	return went_well;
}
