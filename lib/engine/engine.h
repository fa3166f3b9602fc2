/*
 * The whole job of the daemon, with no event loop of its own: the owner calls engine_step() at
 * the time it asks for, and whenever os->wake_fd is readable.
 */
#ifndef PANELD_ENGINE_ENGINE_H
#define PANELD_ENGINE_ENGINE_H

#include "engine/calibration_run.h"
#include "engine/display.h"
#include "engine/meter.h"
#include "engine/mirror.h"
#include "engine/second_look.h"
#include "power/idle.h"
#include "power/keys.h"

struct engine {
	const struct config *config;
	struct os *os;
	struct log *log;
	struct display display;
	struct mirror mirror;
	uint64_t look_took_ns;
	struct second_look second_look;
	uint64_t planned_ns; /* the bus time of the last plan */
	struct builtin_screen builtin;
	bool picture_is_source;	  /* rather than an overlay, or black */
	struct touch_input touch; /* zeroed when touch is off */
	uint64_t touch_served_ns, touch_next_ns;
	struct calibration_run calibration;
	struct idle idle;
	struct keys keys;
	int brightness_percent;	   /* when not dimmed */
	struct listener *listener; /* the owner sets it; may be NULL */
	uint64_t frame_seen_ns;	   /* when the frame on its way was looked at; NEVER_NS with none */
	struct counters counters;
	struct meter meter;
};

/* Touches no device. The arguments must outlive the engine. */
struct engine *engine_create(const struct config *config, struct os *os, struct log *log,
			     struct error *error);
void engine_destroy(struct engine *engine);

/* Works for a few milliseconds at most, and returns the time of the next call. */
uint64_t engine_step(struct engine *engine, bool woken);

/* Takes effect at the next step, as do the three below. */
void engine_set_asleep(struct engine *engine, bool asleep);
bool engine_set_brightness(struct engine *engine, int percent, struct error *error);
bool engine_show_pattern(struct engine *engine, bool shown, struct error *error);
/* Needs touch and a listener; see engine/calibrating.h. */
bool engine_calibrate(struct engine *engine, int timeout_s, int tolerance_pixels,
		      struct error *error);

/* Whether the panel is lit and has been sent all that was seen of the source. */
bool engine_is_settled(const struct engine *engine);

/* Releases a held touch, and leaves the panel dark and asleep. It blocks, for less than a second.
 */
void engine_stop(struct engine *engine);

#endif
