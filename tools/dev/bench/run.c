#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "base/text.h"
#include "config/places.h"
#include "engine/engine.h"
#include "pixel/kernels.h"
#include "sim/sim.h"
#include "tools/dev/bench/bench.h"

/* Some polls cost more than others, so those of a still source are timed in groups. */
enum { RUNS = 25, STILL_POLLS = 8 };

struct run {
	struct log log;
	struct config config;
	uint32_t *screen;
	size_t frame_bytes;
	struct sim *sim;
	struct os_ops discarding_ops;
	struct engine *engine;
	uint64_t next_ns;
};

double bench_now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec * NS_PER_S + (double)now.tv_nsec;
}

bool bench_configure(struct config *config, const struct scene *scene, struct error *error)
{
	struct log log = { log_nothing };
	struct path modules = place_of_modules();
	bool small = max_int(scene->width, scene->height) <= 320 &&
		     min_int(scene->width, scene->height) <= 240;
	char text[1024];

	text_format(
		text, sizeof(text),
		"module = \"%s\"; rotation = %d; gpio = { dc = 25; reset = 24; backlight = 18; };"
		"bus = { speed_hz = %d; message_cost_us = %d; }; power = { refresh_s = 0; };"
		"source = { type = \"file\"; device = \"/tmp/paneld-bench-XXXXXX\";"
		"width = %d; height = %d; format = \"xrgb8888\"; };",
		small ? "pv02419y0140u" : "pv035hv-cira5007-r",
		scene->width > scene->height ? 90 : 0, BENCH_SPEED_HZ, BENCH_MESSAGE_US,
		scene->width, scene->height);
	return config_load_memory(config, text, strlen(text), "/bench.conf", modules.text, &log,
				  error);
}

static void close_run(struct run *run)
{
	engine_destroy(run->engine);
	if (run->sim)
		sim_destroy(run->sim);
	if (run->screen)
		munmap(run->screen, run->frame_bytes);
	unlink(run->config.source.device);
}

static bool open_run(struct run *run, const struct config *config, const struct scene *scene,
		     struct error *error)
{
	*run = (struct run){ .log = { log_nothing },
			     .config = *config,
			     .frame_bytes =
				     (size_t)(scene->width * scene->height) * sizeof(uint32_t) };

	int fd = mkstemp(run->config.source.device);
	void *screen =
		fd >= 0 && ftruncate(fd, (off_t)run->frame_bytes) == 0
			? mmap(NULL, run->frame_bytes, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0)
			: MAP_FAILED;
	struct sim_setup setup;

	if (screen == MAP_FAILED)
		error_format(error, errno, "cannot make a file in /tmp: %s", strerror(errno));
	if (fd >= 0)
		close(fd);
	if (screen == MAP_FAILED)
		return false;
	run->screen = screen;
	sim_setup_init(&setup, config);
	setup.bufsiz = BENCH_BUFSIZ;
	setup.message_cost_ns = BENCH_MESSAGE_US * NS_PER_US;
	setup.gpio_cost_ns = BENCH_GPIO_US * NS_PER_US;
	run->sim = sim_create(&setup, NULL, error);
	run->engine =
		run->sim ? engine_create(&run->config, sim_os(run->sim), &run->log, error) : NULL;
	return run->engine && engine_open(run->engine, error);
}

/* Until the source has been polled, and all of it sent. */
static void settle(struct run *run)
{
	struct os *os = sim_os(run->sim);
	uint64_t polled_ns = engine_status(run->engine).polled_ns;

	while (!engine_status(run->engine).panel_errors &&
	       (engine_status(run->engine).polled_ns == polled_ns ||
		!engine_status(run->engine).is_settled)) {
		os->ops->sleep_until_ns(os, run->next_ns);
		run->next_ns = engine_step(run->engine, false);
	}
}

static void put_frame(struct run *run, const struct scene *scene, int frame)
{
	memcpy(run->screen, scene_frame(scene, frame).pixels, run->frame_bytes);
}

static bool panel_is_picture(const struct run *run)
{
	static uint32_t shown[MEMORY_SIDE_MAX * MEMORY_SIDE_MAX];
	const struct picture *picture = engine_picture(run->engine);
	uint32_t differences = 0;

	sim_screen(run->sim, shown);
	for (int y = 0; y < picture->height; y++)
		for (int x = 0; x < picture->width; x++)
			differences |= shown[y * picture->width + x] ^ picture_pixel(picture, x, y);
	return !(differences & picture->mask);
}

static bool count_traffic(struct run *run, const struct scene *scene, struct traffic *traffic,
			  struct error *error)
{
	struct sim_report first = { 0 }, last = { 0 };
	double count = scene->frames - 1;

	for (int frame = 0; frame < scene->frames; frame++) {
		put_frame(run, scene, frame);
		settle(run);
		sim_report(run->sim, frame ? &last : &first);
		if (last.faults || !panel_is_picture(run))
			return FAIL(error, 0, "%s, frame %d: %s", scene->name, frame,
				    last.faults ? last.first_fault : "the panel is wrong");
	}
	*traffic = (struct traffic){ (double)(last.bus_ns - first.bus_ns) / NS_PER_US / count,
				     (double)(last.bytes - first.bytes) / count,
				     (double)(last.messages - first.messages) / count };
	return true;
}

bool bench_traffic(const struct config *config, const struct scene *scene, struct traffic *traffic,
		   struct error *error)
{
	struct run run;
	bool counted =
		open_run(&run, config, scene, error) && count_traffic(&run, scene, traffic, error);

	close_run(&run);
	return counted;
}

static int discard_message(struct os *os, int handle, const struct spi_ioc_transfer *transfers,
			   int count)
{
	int bytes = 0;

	(void)os, (void)handle;
	while (count--)
		bytes += (int)transfers[count].len;
	return bytes;
}

static int discard_levels(struct os *os, struct gpio_lines *lines, uint32_t levels)
{
	(void)os, (void)lines, (void)levels;
	return 0;
}

static double time_settling(struct run *run)
{
	struct os *os = sim_os(run->sim);

	/* Each frame comes after a pause, so the costly ones all pay for their second poll. */
	os->ops->sleep_until_ns(os, os_now_ns(os) + NS_PER_S);

	double start_ns = bench_now_ns();

	settle(run);
	return bench_now_ns() - start_ns;
}

static void time_frames(struct run *run, const struct scene *scene, struct work *least,
			uint32_t *copy)
{
	for (int frame = 0; frame < scene->frames; frame++) {
		put_frame(run, scene, frame);
		least[frame].frame_ns = fmin(least[frame].frame_ns, time_settling(run));
	}
	for (int frame = 0; frame < scene->frames; frame++) {
		double sum_ns = 0;

		for (int poll_number = 0; poll_number < STILL_POLLS; poll_number++)
			sum_ns += time_settling(run);
		least[frame].still_ns = fmin(least[frame].still_ns, sum_ns / STILL_POLLS);
	}
	for (int frame = 0; frame < scene->frames; frame++) {
		put_frame(run, scene, frame);

		double start_ns = bench_now_ns();

		memcpy(copy, run->screen, run->frame_bytes);
		__asm__ volatile("" : : "r"(copy) : "memory"); /* so that the copy is made */
		least[frame].memcpy_ns = fmin(least[frame].memcpy_ns, bench_now_ns() - start_ns);
	}
}

bool bench_work(const struct config *config, const struct scene *scene, struct work *work,
		struct error *error)
{
	struct work *least = allocate((size_t)scene->frames, sizeof(*least), error);
	uint32_t *copy =
		pixels_allocate((size_t)(scene->width * scene->height) * sizeof(*copy), error);
	struct run run = { 0 };
	bool opened = least && copy && open_run(&run, config, scene, error);

	*work = (struct work){ 0, 0, 0 };
	if (opened) {
		struct os *os = sim_os(run.sim);

		run.discarding_ops = *os->ops;
		run.discarding_ops.spi_message = discard_message;
		run.discarding_ops.gpio_set = discard_levels;
		os->ops = &run.discarding_ops;
		for (int frame = 0; frame < scene->frames; frame++)
			least[frame] = (struct work){ INFINITY, INFINITY, INFINITY };
		for (int i = 0; i < RUNS; i++)
			time_frames(&run, scene, least, copy);
		for (int frame = 1; frame < scene->frames; frame++) {
			work->memcpy_ns += least[frame].memcpy_ns / (scene->frames - 1);
			work->frame_ns += least[frame].frame_ns / (scene->frames - 1);
			work->still_ns += least[frame].still_ns / (scene->frames - 1);
		}
	}
	close_run(&run);
	free(copy);
	free(least);
	return opened;
}
