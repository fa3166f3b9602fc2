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

#include "output/output.h"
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

struct display {
	const struct config *config;
	struct os *os;
	struct log *log;
	struct picture picture;

	/* The owner's wishes; display_step() follows them. */
	bool wanted_on;
	int brightness_percent;
	bool frame_is_near; /* so no piece of a refresh should start */

	enum display_state state;
	struct wiring wiring;
	struct output *output; /* NULL while CLOSED */
	struct backlight backlight;
	bool started;	  /* the panel has been through reset and set-up */
	bool lit;	  /* it shows a picture, with the light on */
	bool was_lit;	  /* ever */
	bool was_blanked; /* the picture was overwritten; the owner clears this */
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

/* As far as is known. */
bool display_can_be_seen(const struct display *display);

/* While this holds, the owner may draw in the picture, plan, and commit. */
bool display_takes_frame(const struct display *display);
/* When it should take a frame, if the owner may draw and plan already; otherwise NEVER_NS. */
uint64_t display_free_ns(const struct display *display);
/* Returns the bus time that the picture would take. */
uint64_t display_plan(struct display *display);
void display_commit(struct display *display);

#endif
