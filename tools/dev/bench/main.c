/* paneld-bench: bus time and processor time, on made-up scenes or recorded ones. */
#include <glob.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sysexits.h>

#include "base/text.h"
#include "config/places.h"
#include "tools/dev/bench/bench.h"
#include "tools/dev/common/synthetic_scenes.h"

struct recipe {
	const char *name;
	scene_painter *draw;
	int width, height, frames;
};

struct summary {
	const char *counted_folder; /* if not NULL, instructions are counted and nothing else */
	int scenes;
	double log_work, worst_work, log_against_box, log_against_spans;
};

static void synthetic_cursor(const struct canvas *canvas, int frame)
{
	synthetic_log(canvas, 0);
	canvas_fill(canvas, (struct rect){ 200, 100, 8, 16 }, frame % 2 ? 0xffffff : 0);
}

static const struct recipe usual[] = {
	{ "chart", synthetic_chart, 320, 240, 30 },
	{ "game", synthetic_game, 320, 240, 30 },
	{ "log-landscape", synthetic_log, 480, 320, 30 },
	{ "log-portrait", synthetic_log, 240, 320, 30 },
	{ "menu", synthetic_menu, 480, 320, 30 },
	{ "page", synthetic_page, 320, 480, 40 },
	{ "typing", synthetic_typing, 320, 240, 30 },
};

static const struct recipe hard[] = {
	{ "noise", synthetic_noise, 480, 320, 8 },
	{ "checkerboard", synthetic_checkerboard, 480, 320, 8 },
	{ "scattered dots", synthetic_dots, 480, 320, 8 },
	{ "noise, scaled", synthetic_noise, 800, 600, 4 },
	{ "noise, scaled", synthetic_noise, 1920, 1080, 4 },
	{ "noise, scaled", synthetic_noise, 3840, 2160, 4 },
	{ "cursor, scaled", synthetic_cursor, 1920, 1080, 4 },
};

static bool make_scene(struct scene *scene, const struct recipe *recipe, struct error *error)
{
	*scene = (struct scene){ .width = recipe->width,
				 .height = recipe->height,
				 .frames = recipe->frames };
	text_copy(scene->name, sizeof(scene->name), recipe->name);
	scene->pixels = allocate((size_t)recipe->frames,
				 (size_t)(scene->width * scene->height) * sizeof(uint32_t), error);
	for (int frame = 0; scene->pixels && frame < recipe->frames; frame++) {
		struct canvas canvas = scene_frame(scene, frame);

		recipe->draw(&canvas, frame);
	}
	return scene->pixels != NULL;
}

static void print_heading(void)
{
	printf("Bus time is modelled, not timed on a board: %d MHz, %d us a message, %d us a GPIO "
	       "write.\n"
	       "The three other methods are our own implementations, under the same model. The "
	       "floor is\n"
	       "the changed pixels alone, with no scrolling. CPU is in memcpys of the source "
	       "frame.\n\n",
	       BENCH_SPEED_HZ / 1000000, BENCH_MESSAGE_US, BENCH_GPIO_US);
	printf("%-15s %-31s | %-31s | %s\n", "", " paneld, for each frame",
	       " other methods, bus us", " CPU");
	printf("%-15s %7s %7s %8s %6s | %7s %7s %7s %7s | %5s %5s\n", "scene", "bus us", "bytes",
	       "messages", "fps", "full", "one box", "spans", "floor", "frame", "still");
}

static bool time_scene(const struct scene *scene, struct summary *summary, struct error *error)
{
	struct config config;
	struct traffic traffic;
	struct work work;
	bool measured = bench_configure(&config, scene, error) &&
			bench_traffic(&config, scene, &traffic, error) &&
			bench_work(&config, scene, &work, error);

	if (measured) {
		struct baselines others = bench_baselines(&config, scene);
		double bus_us = fmax(traffic.bus_us, 1), ratio = work.frame_ns / work.memcpy_ns;

		printf("%-15.15s %7.0f %7.0f %8.1f %6.0f | %7.0f %7.0f %7.0f %7.0f | %5.1f %5.1f\n",
		       scene->name, traffic.bus_us, traffic.bytes, traffic.messages, 1e6 / bus_us,
		       others.full_frame, others.one_box, others.row_spans, others.floor, ratio,
		       work.still_ns / work.memcpy_ns);
		summary->scenes++;
		summary->log_work += log(ratio);
		summary->worst_work = fmax(summary->worst_work, ratio);
		summary->log_against_box += log(fmax(others.one_box, 1) / bus_us);
		summary->log_against_spans += log(fmax(others.row_spans, 1) / bus_us);
	}
	return measured;
}

/* Releases the scene. */
static bool run_scene(struct scene *scene, struct summary *summary, struct error *error)
{
	struct config config;
	bool well = summary->counted_folder ? bench_configure(&config, scene, error) &&
						      bench_instructions(summary->counted_folder,
									 &config, scene, error)
					    : time_scene(scene, summary, error);

	free(scene->pixels);
	return well;
}

static bool run_folder(const char *folder, struct summary *summary, struct error *error)
{
	struct path pattern;
	struct scene scene;
	glob_t paths = { 0 };

	text_format(pattern.text, sizeof(pattern.text), "%s/*" SCENE_SUFFIX, folder);

	bool well =
		glob(pattern.text, 0, NULL, &paths) == 0 ||
		FAIL(error, 0, "there is no %s; panelctl record makes such files", pattern.text);

	for (size_t i = 0; well && i < paths.gl_pathc; i++)
		well = scene_read(&scene, paths.gl_pathv[i], error) &&
		       run_scene(&scene, summary, error);
	globfree(&paths);
	return well;
}

static bool run_scenes(const char *folder, struct summary *summary, struct error *error)
{
	struct scene scene;

	if (folder)
		return run_folder(folder, summary, error);
	for (size_t i = 0; i < ARRAY_LENGTH(usual); i++)
		if (!make_scene(&scene, &usual[i], error) || !run_scene(&scene, summary, error))
			return false;
	return true;
}

static bool count_film(const char *counted_folder, struct error *error)
{
	static const struct recipe film = { "film, fluid", synthetic_film, 480, 320, 4 };
	struct config config;
	struct scene scene;
	bool well = make_scene(&scene, &film, error) && bench_configure(&config, &scene, error);

	config.motion = MOTION_FLUID;
	well = well && bench_instructions(counted_folder, &config, &scene, error);
	free(scene.pixels);
	return well;
}

static bool count_scenes(const char *folder, const char *counted_folder, struct error *error)
{
	bench_instructions_heading();
	return run_scenes(folder, &(struct summary){ .counted_folder = counted_folder }, error) &&
	       (folder || count_film(counted_folder, error));
}

static bool time_scenes(const char *folder, struct error *error)
{
	struct summary summary = { 0 };

	print_heading();
	if (!run_scenes(folder, &summary, error))
		return false;
	printf("\nGeometric means: %.2f times as fast as one box, %.2f times as fast as row "
	       "spans;\n"
	       "a frame costs %.1f memcpys, and %.1f on the worst scene.\n",
	       exp(summary.log_against_box / summary.scenes),
	       exp(summary.log_against_spans / summary.scenes),
	       exp(summary.log_work / summary.scenes), summary.worst_work);
	return true;
}

static bool run_hard_cases(struct error *error)
{
	printf("\nHard cases, on the 480x320 panel\n%-16s %9s %8s %8s %18s\n", "scene", "source",
	       "frame", "still", "ns a source pixel");
	for (size_t i = 0; i < ARRAY_LENGTH(hard); i++) {
		struct config config;
		struct scene scene;
		struct work work;
		bool measured = make_scene(&scene, &hard[i], error) &&
				bench_configure(&config, &scene, error) &&
				bench_work(&config, &scene, &work, error);

		free(scene.pixels);
		if (!measured)
			return false;
		printf("%-16s %4dx%-4d %8.1f %8.1f %18.2f\n", scene.name, scene.width, scene.height,
		       work.frame_ns / work.memcpy_ns, work.still_ns / work.memcpy_ns,
		       work.frame_ns / (scene.width * scene.height));
	}
	return true;
}

int main(int argc, char **argv)
{
	struct error error;
	bool counts = argc > 2 && strcmp(argv[1], "--instructions") == 0;
	int first = counts ? 3 : 1;
	const char *folder = argv[min_int(first, argc)];

	if (argc > first + 1 || (folder && folder[0] == '-')) {
		fputs("Usage: paneld-bench [--instructions FOLDER-OF-ARM-BUILDS] "
		      "[FOLDER-OF-SCENES]\n",
		      stderr);
		return EX_USAGE;
	}
	setvbuf(stdout, NULL, _IOLBF, 0);
	if (counts ? count_scenes(folder, argv[2], &error)
		   : time_scenes(folder, &error) && run_hard_cases(&error) &&
			     bench_planes(&error) && bench_kernels(&error) && bench_idle(&error))
		return EXIT_SUCCESS;
	fprintf(stderr, "paneld-bench: %s\n", error.text);
	return EXIT_FAILURE;
}
