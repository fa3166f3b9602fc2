/* The parts of the benchmark. docs/dev/benchmarks.md describes the method. */
#ifndef PANELD_TOOLS_DEV_BENCH_BENCH_H
#define PANELD_TOOLS_DEV_BENCH_BENCH_H

#include "config/config.h"
#include "output/damage/plan.h"
#include "tools/common/scene_file.h"

/* The cost model of every bus figure. */
enum { BENCH_SPEED_HZ = 32000000, BENCH_MESSAGE_US = 15, BENCH_GPIO_US = 2, BENCH_BUFSIZ = 4096 };

/* Each is a mean over the frames, the first left out. */
struct traffic {
	double bus_us, bytes, messages;
};

struct work {
	double memcpy_ns; /* of one source frame */
	double frame_ns;  /* everything from reading the source to the bytes for spidev */
	double still_ns;  /* a poll that finds no change */
};

/* run.c: the daemon's engine, on a file source. */
/* The panel is the smaller module if the scene fits it, and the larger one otherwise. */
bool bench_configure(struct config *config, const struct scene *scene, struct error *error);
/* On the simulator; it fails when a rule is broken or the panel is not the picture. */
bool bench_traffic(const struct config *config, const struct scene *scene, struct traffic *traffic,
		   struct error *error);
/* With transfers thrown away; the least of several runs for each frame. */
bool bench_work(const struct config *config, const struct scene *scene, struct work *work,
		struct error *error);
double bench_now_ns(void);

/* baselines.c: our own renderings of the usual simpler methods, in microseconds. */
struct baselines {
	double full_frame, one_box, row_spans, floor;
};

struct baselines bench_baselines(const struct config *config, const struct scene *scene);

/* The same model, as the planner takes it. */
struct costs bench_costs(const struct config *config);

/* instructions.c: a frame's instructions on ARM, for the programs in `folder`. */
void bench_instructions_heading(void);
bool bench_instructions(const char *folder, const struct config *config, const struct scene *scene,
			struct error *error);

/* These print their own tables. */
bool bench_planes(struct error *error);
bool bench_kernels(struct error *error);
bool bench_idle(struct error *error);

#endif
