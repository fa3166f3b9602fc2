/* Saves what the source shows as a scene for the benchmark. It needs no daemon. */
#include <stdlib.h>
#include <sysexits.h>
#include <unistd.h>

#include "base/text.h"
#include "engine/mirror.h"
#include "os/linux/linux.h"
#include "source/sigbus.h"
#include "tools/common/interrupt.h"
#include "tools/common/scene_file.h"
#include "tools/common/terminal.h"
#include "tools/panelctl/commands.h"

enum { DEFAULT_FRAMES = 30, FRAMES_MAX = 800, DEFAULT_SECONDS = 60, SECONDS_MAX = 86400 };

struct recorder {
	struct os os;
	struct mirror mirror;
	struct picture picture;
	struct scene_writer writer;
	uint64_t interval_ns;
	int frames;
};

static bool add_frame(struct recorder *recorder, struct error *error)
{
	const struct picture *picture = &recorder->picture;
	uint32_t row[SOURCE_SIDE_MAX];

	mirror_render(&recorder->mirror, &recorder->picture, false);
	for (int y = 0; y < picture->height; y++) {
		picture_read(picture, y, (struct span){ 0, picture->width }, row);
		if (!scene_writer_add(&recorder->writer, row, picture->width, error))
			return false;
	}
	recorder->frames++;
	return true;
}

static bool record(struct recorder *recorder, int frames, int seconds, struct error *error)
{
	uint64_t interval_ns = recorder->interval_ns;
	struct os *os = &recorder->os;
	struct mirror *mirror = &recorder->mirror;
	uint64_t end_ns = os_now_ns(os) + (uint64_t)seconds * NS_PER_S;

	while (!interrupt_was_caught() && recorder->frames < frames && os_now_ns(os) < end_ns) {
		uint64_t now_ns = os_now_ns(os);

		if (mirror_poll(mirror, now_ns) && !add_frame(recorder, error))
			return false;
		if (!recorder->frames && mirror_problem(mirror)->text[0])
			return FAIL(error, 0, "%s", mirror_problem(mirror)->text);
		mirror_await(mirror, (int)(interval_ns / NS_PER_MS));
		os->ops->sleep_until_ns(os, now_ns + interval_ns);
	}
	return recorder->frames >= 2 || FAIL(error, 0,
					     "the source did not change, and a scene needs two "
					     "frames; record while it moves");
}

static bool record_to(struct recorder *recorder, const char *path, int frames, int seconds,
		      struct error *error)
{
	struct error closing;

	if (!scene_writer_open(&recorder->writer, path, error))
		return false;

	bool recorded = record(recorder, frames, seconds, error);

	if (!scene_writer_close(&recorder->writer, &closing) && recorded)
		recorded = FAIL(error, closing.code, "%s", closing.text);
	if (recorded)
		printf("Saved %d frames in %s\n", recorder->frames, printable(path).text);
	else
		unlink(path);
	return recorded;
}

int run_record(struct invocation *invocation)
{
	int frames = DEFAULT_FRAMES, seconds = DEFAULT_SECONDS;
	struct error *error = &invocation->error;
	struct recorder recorder = { 0 };
	struct log log = { log_nothing };
	struct config config;
	struct path path;

	TAKE_OPTIONS(invocation, { "frames", .number = &frames, 2, FRAMES_MAX },
		     { "seconds", .number = &seconds, 1, SECONDS_MAX });
	if (invocation->count != 1 || invocation->arguments[0][0] == '-')
		return fail_usage(invocation, "NAME [--frames 2..800] [--seconds 1..86400]");
	if (!load_config(invocation, &config))
		return EX_CONFIG;

	/* A scene is the view, upright: fitted and cropped, but not turned. */
	struct placement placement = placement_of(&config);

	config.panel.width = placement_view_width(&placement);
	config.panel.height = placement_view_height(&placement);
	config.rotation = 0;
	recorder.interval_ns = NS_PER_S / (uint64_t)config.max_fps;
	text_format(path.text, sizeof(path.text), "%s.%dx%d" SCENE_SUFFIX, invocation->arguments[0],
		    config.panel.width, config.panel.height);
	interrupt_catch();
	sigbus_install_handler();
	if (!linux_os_init(&recorder.os, error))
		return EXIT_FAILURE;

	bool recorded = mirror_init(&recorder.mirror, &config, &recorder.os, &log, error) &&
			picture_init(&recorder.picture, config.panel.width, config.panel.height, 24,
				     error) &&
			record_to(&recorder, path.text, frames, seconds, error);

	picture_finish(&recorder.picture);
	mirror_finish(&recorder.mirror);
	linux_os_finish(&recorder.os);
	return recorded ? EXIT_SUCCESS : EXIT_FAILURE;
}
