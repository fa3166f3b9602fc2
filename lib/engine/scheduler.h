/*
 * Decides what the display is given next, and when: a frame of the source, or paneld's own screen.
 * While the worker sends one frame the next is prepared, as late as will keep the wire busy. No
 * more are queued, so a slow bus drops frames.
 */
#ifndef PANELD_ENGINE_SCHEDULER_H
#define PANELD_ENGINE_SCHEDULER_H

#include "engine/display.h"
#include "engine/mirror.h"
#include "engine/pacing/meter.h"
#include "engine/pacing/settle_timer.h"
#include "engine/screens/builtin_screen.h"
#include "engine/screens/waiting_screen.h"
#include "engine/touch/touch_rule.h"
#include "power/idle.h"

enum picture_content { CONTENT_BLACK, CONTENT_SOURCE, CONTENT_BUILTIN, CONTENT_WAITING_SCREEN };

struct scheduler_parts {
	const struct config *config;
	struct os *os;
	struct display *display;
	struct mirror *mirror;
	struct builtin_screen *builtin;
	struct idle *idle;
	struct touch_rule *touch_rule; /* which is told what the panel has been sent */
	struct log *log;
};

struct scheduler {
	struct scheduler_parts parts;
	struct settle_timer settle_timer;
	uint64_t lead_ns;    /* what a frame has lately taken from the poll to the plan */
	bool has_plan;	     /* made while the last frame was still being sent */
	uint64_t planned_ns; /* the bus time of the last plan */
	enum picture_content content;
	int gain; /* with which the content was drawn */
	struct waiting_screen waiting_screen;
	uint64_t frame_seen_ns; /* when the frame on its way was polled; NEVER_NS with none */
};

/* The parts must outlive the scheduler. */
void scheduler_init(struct scheduler *scheduler, struct scheduler_parts parts);
/* Counts the frame that was on its way, if it has arrived by counters->at_ns. */
void scheduler_count(struct scheduler *scheduler, struct counters *counters);
/* Returns when it wants to be called again. */
uint64_t scheduler_step(struct scheduler *scheduler, uint64_t now_ns);
bool scheduler_awaits_settling(const struct scheduler *scheduler);
/* Whether the source has shown something that the display has yet to be given. */
bool scheduler_holds_a_frame(const struct scheduler *scheduler);

#endif
