/*
 * The whole job of the daemon, with no event loop of its own: the owner calls engine_step() at
 * the time it asks for, and whenever os->wake_fd is readable.
 */
#ifndef PANELD_ENGINE_ENGINE_H
#define PANELD_ENGINE_ENGINE_H

#include "engine/listener.h"
#include "engine/status.h"
#include "engine/touch/touch_input.h"
#include "frame/picture.h"

struct engine;

/* Touches no device. The arguments must outlive the engine. */
struct engine *engine_create(const struct config *config, struct os *os, struct log *log,
			     struct error *error);
void engine_destroy(struct engine *engine);

/* Opens the panel's devices now. Without this, engine_step() keeps trying by itself. */
bool engine_open(struct engine *engine, struct error *error);
/* Works for a few milliseconds at most, and returns the time of the next call. */
uint64_t engine_step(struct engine *engine, bool woken);
/*
 * Both release a held touch, and leave the panel dark and asleep in under a second. The first
 * blocks. After the second the steps do it, until the status says has_stopped.
 */
void engine_stop(struct engine *engine);
void engine_begin_stop(struct engine *engine);

/* The listener may be NULL. */
void engine_set_listener(struct engine *engine, struct listener *listener);
/* Takes effect at the next step, as do the five below. */
void engine_set_asleep(struct engine *engine, bool asleep);
/* Wakes a blanked source too, and fails where it cannot. */
bool engine_wake(struct engine *engine, struct error *error);
bool engine_set_brightness(struct engine *engine, int percent, struct error *error);
bool engine_show_pattern(struct engine *engine, bool shown, struct error *error);
/* In the pattern's place. The bar crosses every line of the scan, so any tear shows in it. */
bool engine_show_bar(struct engine *engine, int step, struct error *error);
/* Needs touch and a listener; see engine/touch/calibration_run.h. */
bool engine_calibrate(struct engine *engine, int timeout_s, int tolerance_pixels,
		      struct error *error);
/* Needs touch. The calibration is in force even when it cannot be saved. */
bool engine_set_calibration(struct engine *engine, const struct calibration *calibration,
			    struct error *error);
/* Needs touch. The saved one, or else that of the configured ranges. */
const struct calibration *engine_calibration(const struct engine *engine);

/* Its texts are valid until the next step. */
struct engine_status engine_status(const struct engine *engine);
struct rates engine_rates(const struct engine *engine);
/* What the panel is being given. */
const struct picture *engine_picture(struct engine *engine);

/* What outlasts a reload. */
struct engine_handover {
	struct touch_handover touch;

	/* What the user has asked for, in case the reload is refused. */
	uint64_t active_ns;
	bool was_put_to_sleep, shows_pattern;
	int brightness_percent;
};

/* Releases a held touch, and gives up the input devices. The engine can then only be stopped. */
void engine_hand_over(struct engine *engine, struct engine_handover *handover);
/* Before the first step. The devices stay in the handover unless this engine can use them. */
void engine_take_over(struct engine *engine, struct engine_handover *handover);
/* For an engine of the same configuration: goes on as the old one was. */
void engine_resume(struct engine *engine, const struct engine_handover *handover);
void engine_handover_finish(struct engine_handover *handover);

#endif
