/*
 * tears MODULES_FOLDER CONFIGURATION CLIP TAKE TRACE OSCILLATOR_PERCENT: prints how many refreshes
 * changed the panel, how many of those were torn, the whole frames a second, and their mean lag in
 * ms. It fails on a simulator fault.
 */
#include <err.h>
#include <stdlib.h>

#include "sim/panel/tear_judge.h"
#include "tests/vm/bench/clip.h"
#include "tests/vm/trace.h"

/* For the last frame to be sent and scanned. */
#define FINISH_NS (150 * NS_PER_MS)

/* Plays the trace up to that time, and leaves the next event unplayed. */
static void replay_until(struct trace *trace, struct board_event *event, uint64_t until_ns)
{
	while (event->at_ns < until_ns) {
		trace_replay(trace, event);
		if (!trace_read(trace, event))
			errx(1, "the trace ends before the mirror is stopped");
	}
}

static void name_frames(struct sim_judge *judge, const struct clip *clip, const struct take *take)
{
	uint32_t *frames = clip_for_glass(clip);

	for (int frame = 0; frame < clip->frames; frame++)
		sim_judge_name_frame(judge, frames + clip_frame_start(clip, frame),
				     clip_due_ns(clip, take, frame));
	free(frames);
}

int main(int argc, char **argv)
{
	static struct trace trace;
	struct board_event event;
	struct sim_verdict verdict;
	struct sim_report report;
	struct error error;

	if (argc != 7)
		errx(64, "usage: tears MODULES_FOLDER CONFIGURATION CLIP TAKE TRACE "
			 "OSCILLATOR_PERCENT");
	trace_open(&trace, argv[2], argv[1], argv[5], &(struct log){ log_nothing });

	struct clip *clip = read_whole(argv[3]);
	struct take *take = read_whole(argv[4]);
	struct sim_judge *judge =
		sim_judge_create(trace.wiring.panel.width, trace.wiring.panel.height, &error);
	uint64_t end_ns = clip_due_ns(clip, take, clip->frames - 1);

	if (!judge || !trace_read(&trace, &event))
		errx(1, "%s", judge ? "the trace is empty" : error.text);
	name_frames(judge, clip, take);
	sim_replay_follow_scanline(trace.replay, (int)strtol(argv[6], NULL, 10));
	replay_until(&trace, &event, take->start_ns);
	sim_replay_set_judge(trace.replay, take->start_ns, judge);
	replay_until(&trace, &event, end_ns + FINISH_NS);
	sim_replay_set_judge(trace.replay, end_ns + FINISH_NS, NULL);
	sim_replay_report(trace.replay, &report);
	if (report.faults)
		errx(1, "the simulator found a fault: %s", report.first_fault);
	if (!sim_judge_verdict(judge, &verdict))
		errx(1, "out of memory");
	printf("%d %d %.1f %.1f\n", verdict.changing, verdict.torn,
	       (verdict.changing - verdict.torn) * 1e9 / (double)(end_ns - take->start_ns),
	       (double)verdict.lag_ns / NS_PER_MS);
	trace_close(&trace);
	sim_judge_destroy(judge);
	free(take);
	free(clip);
	return 0;
}
