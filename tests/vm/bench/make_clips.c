/*
 * make_clips FOLDER [SCENE_FILE...]: writes NN.clip and its configuration, NN.conf, for each row of
 * the tables. A row for the hat has NN.fluid.conf too. With no files the scenes are the synthetic
 * ones.
 */
#include <err.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "tests/vm/bench/clip.h"
#include "tools/common/scene_file.h"
#include "tools/dev/common/synthetic_scenes.h"

enum { MEASURED_S = 2, RECORDED_FPS = 29 };

struct recipe {
	const char *name;
	scene_painter *draw; /* NULL for a recorded scene */
	int width, height, fps;
	bool pans;
	int hat_zoom;
};

/* The rates are primes, so that no mirror's polling stays in step with them by luck. */
static const struct recipe usual[] = {
	{ "typing", synthetic_typing, 320, 240, 11, false, 0 },
	{ "log-portrait", synthetic_log, 240, 320, 23, false, 0 },
	{ "chart", synthetic_chart, 320, 240, 29, true, 0 },
	{ "game", synthetic_game, 320, 240, 59, true, 0 },
	{ "menu", synthetic_menu, 480, 320, 7, false, 0 },
	{ "page", synthetic_page, 320, 480, 29, true, 0 },
	{ "camera", synthetic_camera, 480, 320, 11, true, 1 },
	{ "film", synthetic_film, 480, 320, 29, true, 1 },
	{ "film, scaled", synthetic_film, 480, 320, 29, true, 2 },
	{ "log-landscape", synthetic_log, 480, 320, 11, true, 1 },
};

/* NULL when no panel has that size. */
static const char *module_of_size(int width, int height)
{
	int shorter = min_int(width, height), longer = max_int(width, height);

	if (shorter == 240 && longer == 320)
		return "pv02419y0140u";
	return shorter == 320 && longer == 480 ? "pv035hv-cira5007-r" : NULL;
}

/* A recording plays to and fro, since its end does not lead to its start. */
static const uint32_t *picture_of(const struct recipe *recipe, const struct scene *scene, int frame)
{
	static uint32_t drawn[CLIP_PIXELS_MAX];

	if (!scene) {
		recipe->draw(&(struct canvas){ drawn, recipe->width, recipe->height }, frame);
		return drawn;
	}

	int period = 2 * (scene->frames - 1), phase = frame % period;

	return scene_frame(scene, min_int(phase, period - phase)).pixels;
}

static void add_frame(struct clip *clip, int frame, const uint32_t *picture)
{
	uint16_t *pixels = clip->pixels + clip_frame_start(clip, frame);

	for (int i = 0; i < clip->width * clip->height; i++) {
		pixels[i] = (uint16_t)((picture[i] << 8 & 0xf800) | (picture[i] >> 5 & 0x07e0) |
				       (picture[i] >> 19 & 0x001f));
		if (frame == 0 || pixels[i] != clip_frame(clip, frame - 1)[i])
			clip->boxes[frame] =
				box_join(clip->boxes[frame],
					 (struct rect){ i % clip->width, i / clip->width, 1, 1 });
	}
}

static void write_configuration(const char *path, const struct clip *clip, const char *motion)
{
	char text[512];

	text_format(text, sizeof(text),
		    "module = \"%s\"; rotation = %d; bus = { speed_hz = %d; }; touch = false;\n"
		    "gpio = { chip = \"pinctrl-bcm2711\"; dc = 25; reset = 24; backlight = 18; };\n"
		    "source = { type = \"fbdev\"; }; motion = \"%s\";\n",
		    clip->hat_zoom ? "waveshare-3.5a" : module_of_size(clip->width, clip->height),
		    clip->width > clip->height ? 90 : 0, clip->hat_zoom ? 16000000 : 32000000,
		    motion);
	write_whole(path, text, strlen(text));
}

static void write_row(const char *folder, int row, const struct recipe *recipe,
		      const struct scene *scene)
{
	int warm_up_frames = recipe->fps / 2, frames = warm_up_frames + MEASURED_S * recipe->fps;
	size_t size = sizeof(struct clip) +
		      (size_t)(frames * recipe->width * recipe->height) * sizeof(uint16_t);
	struct clip *clip = calloc(1, size);
	char path[PATH_MAX];

	if (!clip)
		err(1, "%s", recipe->name);
	*clip = (struct clip){ .width = recipe->width,
			       .height = recipe->height,
			       .fps = recipe->fps,
			       .frames = frames,
			       .warm_up_frames = warm_up_frames,
			       .pans = recipe->pans,
			       .hat_zoom = recipe->hat_zoom };
	text_copy(clip->name, sizeof(clip->name), recipe->name);
	for (int frame = 0; frame < frames; frame++)
		add_frame(clip, frame, picture_of(recipe, scene, frame));
	text_format(path, sizeof(path), "%s/%02d.clip", folder, row);
	write_whole(path, clip, size);
	text_format(path, sizeof(path), "%s/%02d.conf", folder, row);
	write_configuration(path, clip, "whole");
	text_format(path, sizeof(path), "%s/%02d.fluid.conf", folder, row);
	if (clip->hat_zoom)
		write_configuration(path, clip, "fluid");
	free(clip);
}

/* Returns the number of the next row. A file does not say how it was drawn, so it gets both ways.
 */
static int write_recorded_rows(const char *folder, int row, const char *path)
{
	struct scene scene;
	struct error error;

	if (!scene_read(&scene, path, &error))
		errx(1, "%s", error.text);
	if (module_of_size(scene.width, scene.height)) {
		struct recipe recipe = { scene.name, NULL, scene.width, scene.height, RECORDED_FPS,
					 false,	     0 };

		write_row(folder, row++, &recipe, &scene);
		recipe.pans = true;
		write_row(folder, row++, &recipe, &scene);
		recipe.hat_zoom = 1;
		if (scene.width * scene.height == CLIP_PIXELS_MAX)
			write_row(folder, row++, &recipe, &scene);
	} else {
		warnx("%s is left out: the baseline does not scale, so record at 320x240 or "
		      "480x320, either way up",
		      path);
	}
	free(scene.pixels);
	return row;
}

int main(int argc, char **argv)
{
	int rows = 0;

	if (argc < 2)
		errx(64, "usage: make_clips FOLDER [SCENE_FILE...]");
	for (; argc == 2 && rows < (int)ARRAY_LENGTH(usual); rows++)
		write_row(argv[1], rows, &usual[rows], NULL);
	for (int i = 2; i < argc; i++)
		rows = write_recorded_rows(argv[1], rows, argv[i]);
	return 0;
}
