#include "tests/support/running.h"

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/text.h"
#include "tools/common/image.h"

enum { WIDTH = 240, HEIGHT = 320, POLL_US = 20000, POLLS_MAX = 1500 };

static const char *build_folder(void)
{
	const char *folder = getenv("PANELD_BUILD");

	return folder ? folder : "build";
}

static struct path in_scratch(const char *name)
{
	struct path path;

	text_copy(path.text, sizeof(path.text), scratch_path(name));
	return path;
}

void running_configure(struct running *running, const char *extra)
{
	char text[4096];

	running->config = in_scratch("paneld.conf");
	running->socket = in_scratch("control");
	running->log = in_scratch("log");
	text_format(text, sizeof(text),
		    "module = \"pv02419y0140u\"; simulate = true; control_socket = \"%s\";\n"
		    "calibration_file = \"%s\"; gpio = { dc = 25; reset = 24; backlight = 18; };\n"
		    "source = { type = \"file\"; device = \"%s\"; width = %d; height = %d;\n"
		    "format = \"xrgb8888\"; };\n%s\n",
		    running->socket.text, scratch_path("calibration"), scratch_path("screen"),
		    WIDTH, HEIGHT, extra);
	scratch_write_text("paneld.conf", text);
}

/* A test that fails leaves its daemon behind, where the next would find it. */
static pid_t unstopped;

void running_start(struct running *running, const char *extra)
{
	running_start_program(running, "paneld", extra);
}

void running_start_program(struct running *running, const char *name, const char *extra)
{
	struct source_config source = { .width = WIDTH,
					.height = HEIGHT,
					.stride_bytes = 4 * WIDTH,
					.format = *pixel_format_find("xrgb8888") };
	struct path program;
	const char *arguments[] = { program.text, "--config", running->config.text, NULL };
	struct error error;

	if (unstopped > 0 && waitpid(unstopped, NULL, WNOHANG) == 0)
		child_stop(unstopped, SIGKILL);
	text_format(program.text, sizeof(program.text), "%s/%s", build_folder(), name);
	text_copy(source.device, sizeof(source.device), scratch_path("screen"));
	screen_open(&running->screen, &source);
	running_configure(running, extra);
	unstopped = running->pid = child_start(arguments, running->log.text, &error);
	require(running->pid > 0 && child_await_panel(running->pid, running->socket.text, &error),
		"%s\n%s", error.text, read_text_file(running->log.text));
}

const char *running_stop(struct running *running, int signal_number)
{
	int status = child_stop(running->pid, signal_number);
	const char *log = read_text_file(running->log.text);

	screen_close(&running->screen);
	require(status == 0, "exit status %d:\n%s", status, log);
	assert_contains(log, "panel asleep, backlight off, 0 faults");
	return log;
}

static bool panel_is_right(const struct running *running)
{
	struct image shown;
	struct error error;
	uint32_t differences = 0;

	require(image_ask(&shown, running->socket.text, "sim-glass", &error), "%s", error.text);
	for (int i = 0; i < WIDTH * HEIGHT; i++) {
		const uint8_t *rgb = shown.rgb + 3 * i;

		differences |= (uint32_t)(rgb[0] << 16 | rgb[1] << 8 | rgb[2]) ^
			       running->screen.canvas.pixels[i];
	}
	free(shown.rgb);
	return (differences & 0xf8fcf8) == 0;
}

void running_await_picture(struct running *running)
{
	screen_flush(&running->screen);
	for (int polls = 0; !panel_is_right(running); polls++, usleep(POLL_US))
		require(polls < POLLS_MAX, "the panel never showed the picture");
}

const char *running_ask(const struct running *running, const char *request)
{
	static char body[65536];
	struct error error;

	require(client_ask_text(running->socket.text, request, body, sizeof(body), &error), "%s",
		error.text);
	return body;
}

void running_await_reply(const struct running *running, const char *request, const char *part)
{
	for (int polls = 0; !strstr(running_ask(running, request), part); polls++, usleep(POLL_US))
		require(polls < POLLS_MAX, "no \"%s\" in:\n%s", part,
			running_ask(running, request));
}

const char *read_text_file(const char *path)
{
	static char text[65536];
	FILE *file = fopen(path, "re");

	require(file, "cannot read %s", path);
	text[fread(text, 1, sizeof(text) - 1, file)] = '\0';
	fclose(file);
	return text;
}

const struct outcome *run_shell(const char *format, ...)
{
	static struct outcome outcome;
	char command[4096], script[sizeof(command) + 256];
	const char *arguments[] = { "sh", "-c", script, NULL };
	struct path output = in_scratch("output");
	struct error error;
	va_list values;

	va_start(values, format);
	vsnprintf(command, sizeof(command), format, values);
	va_end(values);
	text_format(script, sizeof(script), "PATH=$(realpath '%s'):$PATH; exec </dev/null; %s",
		    build_folder(), command);

	pid_t pid = child_start(arguments, output.text, &error);

	require(pid > 0, "%s", error.text);
	outcome.status = child_stop(pid, 0);
	text_copy(outcome.output, sizeof(outcome.output), read_text_file(output.text));
	return &outcome;
}

void expect_outcome(const struct outcome *outcome, int status, const char *part)
{
	require(outcome->status == status, "exit status %d, not %d:\n%s", outcome->status, status,
		outcome->output);
	assert_contains(outcome->output, part);
}
