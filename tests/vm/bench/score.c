/*
 * score BOARD MODULES_FOLDER CONFIGURATION CLIP TAKE TRACE OTHER_TAKE OTHER_TRACE PICTURE: prints a
 * row of a table, and for the hat saves a moment of the screen and both takes. A frame has arrived
 * once the lit panel equals it, or a later one, in every pixel. It fails on a simulator fault, and
 * unless the last frame arrives within a second; off the hat, every frame must.
 */
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "tests/vm/bench/visible.h"
#include "tests/vm/trace.h"

#define LONGEST_LAG_NS NS_PER_S
/* How a mirror widens five bits to the panel's six is its own affair. */
enum { RGB565_BITS = 0xf8fcf8 };

struct score {
	double lag_ms, wrong_percent, fps, processor_percent, wire_percent;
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
	struct visible_errors errors;
	uint64_t sample_ns; /* of the next */
	uint32_t *moment;   /* what the panel showed as the middle frame ended */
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

static int middle_frame(const struct clip *clip)
{
	return clip->frames / 2;
}

static void take_samples(struct viewer *viewer, uint64_t until_ns)
{
	const struct clip *clip = viewer->clip;
	size_t count = clip_frame_start(clip, 1);

	for (; viewer->sample_ns < min_u64(until_ns, due_ns(viewer, clip->frames));
	     viewer->sample_ns += VISIBLE_SAMPLE_NS) {
		int frame = (int)((viewer->sample_ns - viewer->take->start_ns) *
				  (uint64_t)clip->fps / NS_PER_S);

		sim_replay_screen(viewer->trace.replay, viewer->shown);
		visible_add_sample(&viewer->errors, viewer->shown,
				   viewer->wanted + clip_frame_start(clip, frame), count);
		if (frame == middle_frame(clip))
			memcpy(viewer->moment, viewer->shown, count * sizeof(*viewer->moment));
	}
}

/* The panel stays as it is until then. */
static void pass_time(struct viewer *viewer, uint64_t until_ns, const char *path)
{
	int last = viewer->clip->frames - 1;

	take_samples(viewer, until_ns);
	if (viewer->clip->hat_zoom)
		return;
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
	if (clip->hat_zoom)
		return;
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
		.wrong_percent = visible_wrong_percent(&viewer->errors),
		.lag_ms = clip->hat_zoom ? visible_spell_ms(&viewer->errors)
					 : (double)viewer->lag_ns / NS_PER_MS /
						   max_int(viewer->changes, 1),
		.fps = NS_PER_S * (kept_up ? viewer->arrivals / measured_ns
					   : (viewer->arrivals - 1) / arriving_ns),
		.processor_percent = 100 * (double)viewer->take->processor_ns / measured_ns,
		.wire_percent = 100 * (double)viewer->wire_ns / measured_ns,
	};
}

static struct score watch(const struct clip *clip, const char *modules_folder,
			  const char *configuration, const char *take_path, const char *path,
			  uint32_t *moment)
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
	viewer->sample_ns = due_ns(viewer, clip->warm_up_frames);
	viewer->moment = moment;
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

static void print_usual_row(const struct clip *clip, const struct score scores[2])
{
	printf(" %-8s %3d", clip->pans ? "panning" : "in place", clip->fps);
	for (const struct score *score = scores; score < scores + 2; score++)
		printf(" | %6.1f %5.2f %5.1f %5.1f %6.1f", score->lag_ms, score->wrong_percent,
		       score->fps, score->processor_percent, score->wire_percent);
	if (scores[1].lag_ms > 0)
		printf(" | %5.2f %5.2f %5.1f\n", scores[0].lag_ms / scores[1].lag_ms,
		       scores[0].fps / scores[1].fps,
		       scores[0].processor_percent / scores[1].processor_percent);
	else
		puts(" | nothing moves");
}

static void print_hat_row(const struct clip *clip, const struct score scores[2])
{
	printf(" %3dx%-4d %3d", clip->width * clip->hat_zoom, clip->height * clip->hat_zoom,
	       clip->fps);
	for (const struct score *score = scores; score < scores + 2; score++)
		printf(" | %6.1f %5.2f %5.1f %6.1f", score->lag_ms, score->wrong_percent,
		       score->processor_percent, score->wire_percent);
	if (scores[0].lag_ms > 0)
		printf(" | %5.2f %5.2f %5.1f\n", scores[1].lag_ms / scores[0].lag_ms,
		       scores[1].wrong_percent / scores[0].wrong_percent,
		       scores[1].processor_percent / scores[0].processor_percent);
	else
		puts(" | nothing moves visibly");
}

int main(int argc, char **argv)
{
	static uint32_t moments[2][CLIP_PIXELS_MAX];

	if (argc != 10)
		errx(64, "usage: score BOARD MODULES_FOLDER CONFIGURATION CLIP TAKE TRACE "
			 "OTHER_TAKE OTHER_TRACE PICTURE");

	struct clip *clip = read_whole(argv[4]);
	struct score scores[] = { watch(clip, argv[2], argv[3], argv[5], argv[6], moments[0]),
				  watch(clip, argv[2], argv[3], argv[7], argv[8], moments[1]) };

	printf("%-5s %-13.13s", argv[1], clip->name);
	if (clip->hat_zoom) {
		uint32_t *wanted = clip_for_glass(clip);
		const uint32_t *pictures[] = { wanted + clip_frame_start(clip, middle_frame(clip)),
					       moments[0], moments[1] };

		print_hat_row(clip, scores);
		visible_save(clip, pictures, ARRAY_LENGTH(pictures), argv[9]);
		free(wanted);
	} else {
		print_usual_row(clip, scores);
	}
	free(clip);
	return 0;
}
