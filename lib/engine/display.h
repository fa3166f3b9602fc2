/*
 * The panel and its backlight, from power-on through sleep and back, and through faults.
 *
 *   CLOSED -> PREPARING -> AWAITING_FRAME -> FIRST_FRAME -> SHOWING -> ON <-> PAINTING
 *                 ^                                                    |  <-> REFRESHING
 *                 +------ when it reads back wrong --------------------+
 *                 |                                                    v
 *                 +------ ASLEEP <- SLEEPING <- BLANKING (only with an uncontrolled light)
 *
 * A failure leads to FAILED, or to CLOSED when the device has gone; both try again by themselves.
 */
#ifndef PANELD_ENGINE_DISPLAY_H
#define PANELD_ENGINE_DISPLAY_H

#include "engine/status.h"
#include "power/backlight.h"

/* The bus is left for other work after this long, and the piece then in progress. */
#define DISPLAY_SLICE_NS (2 * NS_PER_MS)

enum display_state {
	DISPLAY_CLOSED,
	DISPLAY_FAILED,
	DISPLAY_PREPARING,
	DISPLAY_AWAITING_FRAME,
	DISPLAY_FIRST_FRAME,
	DISPLAY_SHOWING,
	DISPLAY_ON,
	DISPLAY_PAINTING,
	DISPLAY_REFRESHING, /* one piece of it */
	DISPLAY_BLANKING,
	DISPLAY_SLEEPING,
	DISPLAY_ASLEEP,
};

/* The fields are for display.c and display_status.c alone. */
struct display {
	const struct config *config;
	struct os *os;
	struct log *log;
	struct picture picture;

	/* What the owner has asked for; display_step() follows it. */
	bool wanted_on;
	int brightness_percent;
	bool light_is_spared;
	bool refresh_is_held;

	enum display_state state;
	struct wiring wiring;
	struct output *output; /* NULL while CLOSED */
	struct backlight backlight;
	bool started;	  /* the panel has been through reset and set-up */
	bool lit;	  /* it shows a picture, with the light on */
	bool was_lit;	  /* ever */
	bool was_blanked; /* the picture was overwritten, and no frame has been given since */
	bool is_refreshing;
	bool owes_turn;	  /* a piece of it has just ended, and a frame comes before the next */
	uint64_t stop_ns; /* when the stop began; NEVER_NS before */
	bool reopened_to_stop;
	uint64_t retry_ns, prepared_ns, refresh_ns, check_ns;
	enum health health; /* at the last read-back */
	bool was_healthy;   /* ever */
	int losses_in_a_row;

	struct error_log error_log;
	int failures_in_a_row;
	bool failure_was_logged;

	uint64_t errors, recoveries;
	uint64_t bytes_sent, busy_ns;
};

bool display_init(struct display *display, const struct config *config, struct os *os,
		  struct log *log, struct error *error);
void display_finish(struct display *display);

/* Opens the devices now. Without this, display_step() keeps trying by itself. */
bool display_open(struct display *display, struct error *error);

/* Works until soon after until_ns, and returns when it wants to be called again. */
uint64_t display_step(struct display *display, uint64_t until_ns);

/*
 * From its first call on, it takes the place of display_step(). It returns NEVER_NS, in under a
 * second, when the panel is dark and asleep or cannot be made so.
 */
uint64_t display_step_to_stop(struct display *display);

/* These take effect at the next step. */
void display_set_power(struct display *display, bool on, int brightness_percent);
/* Switches only the light off. It comes back at once, so that the press which asks for it is seen.
 */
void display_spare_light(struct display *display, bool is_spared);
/* While a frame is near, no piece of a refresh should start. */
void display_hold_refresh(struct display *display, bool held);

/* It shows a picture of the owner's, and is not on its way to sleep. */
bool display_is_on(const struct display *display);
bool display_is_asleep(const struct display *display);
/* It has been lit, or has got as far as it can. */
bool display_has_started(const struct display *display);
bool display_was_ever_lit(const struct display *display);
bool display_backlight_is_on(const struct display *display);
/* As far as reading back tells. */
bool display_has_lost_picture(const struct display *display);
bool display_is_failing(const struct display *display);
/* The kernel scans the source out to the panel, so no picture of the owner's is shown. */
bool display_is_fed_by_kernel(const struct display *display);
/* Each is a fault that lasts, or NULL. The second is of a touch chip that switches the light. */
const struct error *display_fault(const struct display *display);
const struct error *display_light_fault(const struct display *display);
uint64_t display_busy_ns(const struct display *display);
/* Fills in its own fields, and the state as against the brightness that is there already. */
void display_describe(const struct display *display, struct engine_status *status);

struct picture *display_picture(struct display *display);
/* It has drawn black over the owner's picture. */
bool display_has_overwritten_picture(const struct display *display);
/* It cannot go on until it is given a frame, changed or not. */
bool display_needs_frame(const struct display *display);
bool display_is_sending_frame(const struct display *display);
/* It is lit, and every frame that it was given is on the panel. */
bool display_has_caught_up(const struct display *display);
/* While this holds, the owner may draw in the picture, plan, and commit. */
bool display_takes_frame(const struct display *display);
/* When it should take a frame, if the owner may draw and plan already; otherwise NEVER_NS. */
uint64_t display_free_ns(const struct display *display);
/* The last frame was partial, so another must follow even if the picture stays as it is. */
bool display_has_waiting_pixels(const struct display *display);
struct output_plan display_plan(struct display *display, uint64_t round_ns);
void display_commit(struct display *display);

#endif
