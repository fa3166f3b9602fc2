/* paneld-demo [FILE.png]: runs the real daemon on the simulator, with a moving picture. */
#include <stdlib.h>
#include <sysexits.h>
#include <unistd.h>

#include "tools/common/client.h"
#include "tools/common/interrupt.h"
#include "tools/common/terminal_picture.h"
#include "tools/dev/demo/scene.h"
#include "tools/dev/demo/stroke.h"

enum { PIXELS = SCENE_WIDTH * SCENE_HEIGHT, FULL_FRAME_BYTES = 3 * PIXELS };
enum { FRAMES_PER_TERMINAL_PICTURE = 3, SETTLE_TRIES = 100, SUMMARY_LINES = 7 };

struct demo {
	struct simulated_daemon daemon;
	struct terminal_picture terminal;
	struct stroke stroke;
	struct error error;
};

static bool draw(struct demo *demo, int frame)
{
	scene_draw(&demo->daemon.canvas, frame);
	stroke_draw(&demo->stroke, &demo->daemon.canvas);
	return simulated_daemon_flush(&demo->daemon, &demo->error);
}

static bool animate(struct demo *demo)
{
	for (int frame = 0; frame < SCENE_FRAMES; frame++) {
		struct image shown;

		if (interrupt_was_caught())
			return FAIL(&demo->error, 0, "interrupted");
		if (!stroke_advance(&demo->stroke, demo->daemon.socket.text, frame, &demo->error) ||
		    !draw(demo, frame))
			return false;
		usleep(1000000 / SCENE_FPS);
		if (frame % FRAMES_PER_TERMINAL_PICTURE || !terminal_is_present())
			continue;
		if (!image_ask(&shown, demo->daemon.socket.text, "sim-glass", &demo->error))
			return false;

		bool printed =
			terminal_picture_show(&demo->terminal, &shown, SUMMARY_LINES, &demo->error);

		free(shown.rgb);
		if (!printed)
			return false;
	}
	return true;
}

static int wrong_pixels(const struct image *shown, const struct canvas *canvas)
{
	int wrong = 0;

	for (int i = 0; i < PIXELS; i++) {
		const uint8_t *rgb = shown->rgb + 3 * i;
		uint32_t pixel = (uint32_t)(rgb[0] << 16 | rgb[1] << 8 | rgb[2]);

		wrong += ((pixel ^ canvas->pixels[i]) & 0xfcfcfc) != 0;
	}
	return wrong;
}

static bool save_panel(struct demo *demo, const char *png_path)
{
	for (int tries = 0; tries < SETTLE_TRIES; tries++, usleep(1000000 / SCENE_FPS)) {
		struct image shown;

		if (!image_ask(&shown, demo->daemon.socket.text, "sim-glass", &demo->error))
			return false;

		bool exact = wrong_pixels(&shown, &demo->daemon.canvas) == 0;
		bool saved = exact && image_write_png(&shown, png_path, &demo->error);

		if (saved && terminal_is_present())
			saved = terminal_picture_show(&demo->terminal, &shown, SUMMARY_LINES,
						      &demo->error);
		free(shown.rgb);
		if (exact)
			return saved;
	}
	return FAIL(&demo->error, 0, "the panel never came to equal the last frame");
}

static bool report(struct demo *demo, const char *png_path)
{
	char status[4096], sim[1024];

	if (!client_ask_text(demo->daemon.socket.text, "status", status, sizeof(status),
			     &demo->error) ||
	    !client_ask_text(demo->daemon.socket.text, "sim-report", sim, sizeof(sim),
			     &demo->error))
		return false;
	if (client_field(sim, "faults") != 0)
		return FAIL(&demo->error, 0, "the simulator saw a broken rule");

	if (!demo->stroke.count)
		return FAIL(&demo->error, 0, "the simulated stroke gave no touch event");

	double frames = client_field(status, "frames"), bytes = client_field(sim, "bytes");

	printf("Frames:     %.0f, the last one exact on the panel\n", frames);
	printf("Bytes sent: %.0f, against %.0f for full frames\n", bytes,
	       frames * FULL_FRAME_BYTES);
	printf("Saving:     %.1f %%\n", 100 * (1 - bytes / (frames * FULL_FRAME_BYTES)));
	printf("Touch:      %d events from one stroke, drawn as they arrived\n",
	       demo->stroke.count);
	printf("The simulated panel is in %s\n", png_path);
	return true;
}

int main(int argc, char **argv)
{
	static struct demo demo;
	const char *png_path = argc > 1 ? argv[1] : "demo.png";

	if (argc > 2 || png_path[0] == '-') {
		fputs("Usage: paneld-demo [FILE.png]\n", stderr);
		return EX_USAGE;
	}
	interrupt_catch();
	puts("Running paneld on a simulated 480x320 ILI9488, over SPI at 20 MHz.");

	bool shown = simulated_daemon_start(&demo.daemon, &demo.error) && animate(&demo) &&
		     save_panel(&demo, png_path) && report(&demo, png_path);

	terminal_picture_forget(&demo.terminal);
	if (simulated_daemon_stop(&demo.daemon, shown, &demo.error))
		return EXIT_SUCCESS;
	fprintf(stderr, "paneld-demo: %s\n", demo.error.text);
	return EXIT_FAILURE;
}
