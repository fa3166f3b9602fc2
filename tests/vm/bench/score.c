/*
 * score BOARD MODULES_FOLDER CONFIGURATION CLIP TAKE TRACE BASELINE_TAKE BASELINE_TRACE: prints a
 * row of the table. A frame has arrived once the lit panel equals it, or a later one, in every
 * pixel. It fails on a simulator fault, and unless every frame, the last too, arrives within a
 * second.
 */
#include <err.h>
#include <stdlib.h>

#include "tests/vm/bench/clip.h"
#include "tests/vm/trace.h"

#define LONGEST_LAG_NS NS_PER_S
/* How a mirror widens five bits to the panel's six is its own affair. */
enum { RGB565_BITS = 0xf8fcf8 };

struct score {
	double lag_ms, fps, processor_percent, wire_percent;
};

struct viewer {
	const struct clip *clip;
	const struct take *take;
	const uint32_t *wanted; /* the clip as the panel should show it */
	struct trace trace;
	uint32_t shown[CLIP_PIXELS_MAX];
	struct sim_report seen; /* when the panel was last drawn */
	int due, arrived;	/* the newest such frames */
	int arrivals, changes;	/* measured ones; frames that change nothing are left out */
	uint64_t first_arrival_ns, last_arrival_ns, lag_ns, wire_ns;
};

static uint64_t due_ns(const struct viewer *viewer, int frame)
{
	return clip_due_ns(viewer->clip, viewer->take, frame);
}

static bool shows(const struct viewer *viewer, int frame)
{
	const uint32_t *wanted = viewer->wanted + clip_frame_start(viewer->clip, frame);

	for (size_t i = 0, count = clip_frame_start(viewer->clip, 1); i < count; i++)
		if ((viewer->shown[i] & RGB565_BITS) != wanted[i])
			return false;
	return viewer->seen.backlight_on && viewer->seen.display_on && viewer->seen.awake;
}

static void note_arrival(struct viewer *viewer, uint64_t now_ns)
{
	const struct clip *clip = viewer->clip;
	int frame = viewer->due, changes_before = viewer->changes;

	while (frame > viewer->arrived && !shows(viewer, frame))
		frame--;
	while (viewer->arrived < frame) {
		int next = ++viewer->arrived;

		if (next >= clip->warm_up_frames && clip->boxes[next].width) {
			viewer->lag_ns += now_ns - due_ns(viewer, next);
			viewer->changes++;
		}
	}
	if (viewer->changes == changes_before)
		return;
	if (viewer->arrivals++ == 0)
		viewer->first_arrival_ns = now_ns;
	viewer->last_arrival_ns = now_ns;
}

/* The panel stays as it is until then. */
static void pass_time(struct viewer *viewer, uint64_t until_ns, const char *path)
{
	int last = viewer->clip->frames - 1;

	while (viewer->due < last && due_ns(viewer, viewer->due + 1) <= until_ns)
		note_arrival(viewer, due_ns(viewer, ++viewer->due));
	if (viewer->arrived < last &&
	    until_ns > due_ns(viewer, viewer->arrived + 1) + LONGEST_LAG_NS)
		errx(1,
		     "%s: the panel did not show frame %d of %s, or a later one, within a second",
		     path, viewer->arrived + 1, viewer->clip->name);
}

static void watch_event(struct viewer *viewer, const struct board_event *event, const char *path)
{
	const struct clip *clip = viewer->clip;
	uint64_t end_ns = event->at_ns + event->wire_ns;
	uint64_t busy_from_ns = max_u64(event->at_ns, due_ns(viewer, clip->warm_up_frames));
	uint64_t busy_until_ns = min_u64(end_ns, due_ns(viewer, clip->frames));
	const struct sim_report *seen = &viewer->seen;
	struct sim_report report;

	if (busy_from_ns < busy_until_ns)
		viewer->wire_ns += busy_until_ns - busy_from_ns;
	pass_time(viewer, end_ns, path);
	trace_replay(&viewer->trace, event);
	sim_replay_report(viewer->trace.replay, &report);
	if (report.faults)
		errx(1, "%s: the simulator found a fault: %s", path, report.first_fault);
	if (report.pixels == seen->pixels && report.scrolls == seen->scrolls &&
	    report.display_on == seen->display_on && report.backlight_on == seen->backlight_on)
		return;
	viewer->seen = report;
	sim_replay_screen(viewer->trace.replay, viewer->shown);
	note_arrival(viewer, end_ns);
}

static struct score summarise(const struct viewer *viewer)
{
	const struct clip *clip = viewer->clip;
	double measured_ns =
		(double)(due_ns(viewer, clip->frames) - due_ns(viewer, clip->warm_up_frames));
	/* A slow mirror's arrivals run past the end, and those of a quick one stop short of it. */
	double arriving_ns = (double)(viewer->last_arrival_ns - viewer->first_arrival_ns);
	bool kept_up = viewer->arrivals == viewer->changes || viewer->arrivals < 2;

	return (struct score){
		.lag_ms = (double)viewer->lag_ns / NS_PER_MS / max_int(viewer->changes, 1),
		.fps = NS_PER_S * (kept_up ? viewer->arrivals / measured_ns
					   : (viewer->arrivals - 1) / arriving_ns),
		.processor_percent = 100 * (double)viewer->take->processor_ns / measured_ns,
		.wire_percent = 100 * (double)viewer->wire_ns / measured_ns,
	};
}

static struct score watch(const struct clip *clip, const char *modules_folder,
			  const char *configuration, const char *take_path, const char *path)
{
	struct viewer *viewer = calloc(1, sizeof(*viewer));
	struct take *take = read_whole(take_path);
	uint32_t *wanted = clip_for_glass(clip);
	struct board_event event;

	if (!viewer)
		err(1, "%s", path);
	viewer->clip = clip;
	viewer->take = take;
	viewer->wanted = wanted;
	viewer->due = viewer->arrived = -1;
	trace_open(&viewer->trace, configuration, modules_folder, path,
		   &(struct log){ log_nothing });

	/* After this the mirror is stopped, and may darken the panel. */
	uint64_t end_ns = due_ns(viewer, clip->frames) + LONGEST_LAG_NS;

	while (trace_read(&viewer->trace, &event) && event.at_ns < end_ns)
		watch_event(viewer, &event, path);
	pass_time(viewer, end_ns, path);
	sim_replay_screen(viewer->trace.replay, viewer->shown);
	if (!shows(viewer, clip->frames - 1))
		errx(1, "%s: the panel did not keep the last frame of %s", path, clip->name);

	struct score score = summarise(viewer);

	trace_close(&viewer->trace);
	free(viewer);
	free(wanted);
	free(take);
	return score;
}

static void print_score(struct score score)
{
	printf(" | %6.1f %5.1f %5.1f %6.1f", score.lag_ms, score.fps, score.processor_percent,
	       score.wire_percent);
}

int main(int argc, char **argv)
{
	if (argc != 9)
		errx(64, "usage: score BOARD MODULES_FOLDER CONFIGURATION CLIP TAKE TRACE "
			 "BASELINE_TAKE BASELINE_TRACE");

	struct clip *clip = read_whole(argv[4]);
	struct score ours = watch(clip, argv[2], argv[3], argv[5], argv[6]);
	struct score baseline = watch(clip, argv[2], argv[3], argv[7], argv[8]);

	printf("%-5s %-13.13s %-8s %3d", argv[1], clip->name, clip->pans ? "panning" : "in place",
	       clip->fps);
	print_score(ours);
	print_score(baseline);
	if (baseline.lag_ms > 0)
		printf(" | %5.2f %5.2f %5.1f\n", ours.lag_ms / baseline.lag_ms,
		       ours.fps / baseline.fps,
		       ours.processor_percent / baseline.processor_percent);
	else
		puts(" | nothing moves");
	free(clip);
	return 0;
}
