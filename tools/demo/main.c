/* paneld-demo [FILE.png]: runs the real daemon on the simulator, with a moving picture. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sysexits.h>
#include <unistd.h>

#include "base/text.h"
#include "config/places.h"
#include "tools/common/child.h"
#include "tools/common/client.h"
#include "tools/demo/scene.h"
#include "tools/demo/stroke.h"
#include "tools/demo/terminal.h"

enum { PIXELS = SCENE_WIDTH * SCENE_HEIGHT, FULL_FRAME_BYTES = 3 * PIXELS };
enum { FRAMES_PER_TERMINAL_PICTURE = 3, SETTLE_TRIES = 100 };

struct demo {
	char folder[32];
	struct path config, screen, socket, log;
	struct canvas canvas;
	struct terminal terminal;
	struct stroke stroke;
	pid_t daemon;
	struct error error;
};

static volatile sig_atomic_t interrupted;

static void on_interrupt(int number)
{
	(void)number;
	interrupted = true;
}

static struct path in_folder(const struct demo *demo, const char *name)
{
	struct path path;

	text_format(path.text, sizeof(path.text), "%s/%s", demo->folder, name);
	return path;
}

/* In place, never truncating: the daemon has the screen mapped. */
static bool overwrite(struct demo *demo, const struct path *path, const void *bytes, size_t size)
{
	int fd = open(path->text, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
	bool written = fd >= 0 && write(fd, bytes, size) == (ssize_t)size;

	if (!written)
		error_format(&demo->error, errno, "cannot write %s: %s", path->text,
			     strerror(errno));
	if (fd >= 0)
		close(fd);
	return written;
}

static bool draw(struct demo *demo, int frame)
{
	scene_draw(&demo->canvas, frame);
	stroke_draw(&demo->stroke, &demo->canvas);
	return overwrite(demo, &demo->screen, demo->canvas.pixels, PIXELS * sizeof(uint32_t));
}

static bool start_daemon(struct demo *demo)
{
	struct path program = place_of_program("paneld");
	const char *arguments[] = { program.text, "--config", demo->config.text, NULL };
	char text[2048];

	text_format(text, sizeof(text),
		    "module = \"pv035hv-cira5007-r\"; rotation = 90; simulate = true;\n"
		    "control_socket = \"%s\"; calibration_file = \"%s/none\";\n"
		    "touch = { irq = 17; };\n"
		    "gpio = { dc = 25; reset = 24; backlight = 18; };\n"
		    "source = { type = \"file\"; device = \"%s\"; width = %d; height = %d;\n"
		    "           format = \"xrgb8888\"; };\n",
		    demo->socket.text, demo->folder, demo->screen.text, SCENE_WIDTH, SCENE_HEIGHT);
	if (!overwrite(demo, &demo->config, text, strlen(text)) || !draw(demo, 0))
		return false;
	demo->daemon = child_start(arguments, demo->log.text, &demo->error);
	return demo->daemon > 0 && child_await_panel(demo->daemon, demo->socket.text, &demo->error);
}

static bool animate(struct demo *demo)
{
	for (int frame = 1; frame < SCENE_FRAMES; frame++) {
		struct image glass;

		if (interrupted)
			return FAIL(&demo->error, 0, "interrupted");
		if (!stroke_advance(&demo->stroke, demo->socket.text, frame, &demo->error) ||
		    !draw(demo, frame))
			return false;
		usleep(1000000 / SCENE_FPS);
		if (frame % FRAMES_PER_TERMINAL_PICTURE || !terminal_is_present())
			continue;
		if (!image_ask(&glass, demo->socket.text, "sim-glass", &demo->error))
			return false;
		terminal_show(&demo->terminal, &glass);
		free(glass.rgb);
	}
	return true;
}

static int wrong_pixels(const struct image *glass, const struct canvas *canvas)
{
	int wrong = 0;

	for (int i = 0; i < PIXELS; i++) {
		const uint8_t *rgb = glass->rgb + 3 * i;
		uint32_t shown = (uint32_t)(rgb[0] << 16 | rgb[1] << 8 | rgb[2]);

		wrong += ((shown ^ canvas->pixels[i]) & 0xfcfcfc) != 0;
	}
	return wrong;
}

static bool save_glass(struct demo *demo, const char *png_path)
{
	for (int tries = 0; tries < SETTLE_TRIES; tries++, usleep(1000000 / SCENE_FPS)) {
		struct image glass;

		if (!image_ask(&glass, demo->socket.text, "sim-glass", &demo->error))
			return false;

		bool exact = wrong_pixels(&glass, &demo->canvas) == 0;
		bool saved = exact && image_write_png(&glass, png_path, &demo->error);

		if (exact && terminal_is_present())
			terminal_show(&demo->terminal, &glass);
		free(glass.rgb);
		if (exact)
			return saved;
	}
	return FAIL(&demo->error, 0, "the glass never came to equal the last frame");
}

static bool report(struct demo *demo, const char *png_path)
{
	char status[4096], sim[1024];

	if (!client_ask_text(demo->socket.text, "status", status, sizeof(status), &demo->error) ||
	    !client_ask_text(demo->socket.text, "sim-report", sim, sizeof(sim), &demo->error))
		return false;
	if (client_field(sim, "faults") != 0)
		return FAIL(&demo->error, 0, "the simulator saw a broken rule");

	if (!demo->stroke.count)
		return FAIL(&demo->error, 0, "the simulated stroke gave no touch event");

	double frames = client_field(status, "frames"), bytes = client_field(sim, "bytes");

	printf("Frames:     %.0f, the last one exact on the glass\n", frames);
	printf("Bytes sent: %.0f, against %.0f for full frames\n", bytes,
	       frames * FULL_FRAME_BYTES);
	printf("Saving:     %.1f %%\n", 100 * (1 - bytes / (frames * FULL_FRAME_BYTES)));
	printf("Touch:      %d events from one stroke, drawn as they arrived\n",
	       demo->stroke.count);
	printf("The simulated glass is in %s\n", png_path);
	return true;
}

static void print_log(const struct demo *demo)
{
	FILE *log = fopen(demo->log.text, "re");

	if (!log)
		return;
	for (int byte; (byte = getc(log)) != EOF;)
		putc(byte, stderr);
	fclose(log);
}

int main(int argc, char **argv)
{
	static uint32_t pixels[PIXELS];
	struct demo demo = { .folder = "/tmp/paneld-demo-XXXXXX",
			     .canvas = { pixels, SCENE_WIDTH, SCENE_HEIGHT } };
	const char *png_path = argc > 1 ? argv[1] : "demo.png";

	if (argc > 2 || png_path[0] == '-') {
		fputs("Usage: paneld-demo [FILE.png]\n", stderr);
		return EX_USAGE;
	}
	if (!mkdtemp(demo.folder)) {
		perror("paneld-demo: cannot make a folder in /tmp");
		return EXIT_FAILURE;
	}
	demo.config = in_folder(&demo, "demo.conf");
	demo.screen = in_folder(&demo, "screen");
	demo.socket = in_folder(&demo, "demo.sock");
	demo.log = in_folder(&demo, "log");
	signal(SIGINT, on_interrupt);
	puts("Running paneld on a simulated 480x320 ILI9488, over SPI at 20 MHz.");

	bool shown = start_daemon(&demo) && animate(&demo) && save_glass(&demo, png_path) &&
		     report(&demo, png_path);

	if (demo.daemon > 0 && child_stop(demo.daemon, SIGTERM) != 0 && shown)
		shown = FAIL(&demo.error, 0, "paneld did not stop cleanly");
	if (!shown) {
		print_log(&demo);
		fprintf(stderr, "paneld-demo: %s\n", demo.error.text);
	}
	unlink(demo.config.text);
	unlink(demo.screen.text);
	unlink(demo.log.text);
	rmdir(demo.folder);
	return shown ? EXIT_SUCCESS : EXIT_FAILURE;
}
