/* Watches the source: when to poll it, and what to say when it is missing, blanked or new. */
#ifndef PANELD_ENGINE_MIRROR_H
#define PANELD_ENGINE_MIRROR_H

#include "engine/pacing/poll_timer.h"
#include "engine/status.h"
#include "frame/frame.h"

/* How long a source may take to come back from blanking. */
#define UNBLANKING_NS (3 * NS_PER_S)

/* The fields are for mirror.c and mirror_status.c alone. */
struct mirror {
	struct os *os;
	struct log *log;
	struct source *source;
	struct frame frame;
	bool has_picture; /* the last poll succeeded */

	bool is_lost; /* it has failed for longer than a blink, or is off */
	enum source_state state;
	const char *why;     /* the source's account of its state, or NULL */
	uint64_t checked_ns; /* the state; NEVER_NS when that is due at once */
	uint64_t asked_ns;   /* or it sent a frame, which says as much */
	bool keeps_asking;   /* since the light is to follow the answer */
	uint64_t unblanking_until_ns;
	uint64_t generation, picture_generation;
	struct poll_timer timer;
	unsigned flips;	     /* the source's count, as last seen */
	bool is_whole_frame; /* the last poll was at a page that had been flipped to */
	uint64_t polled_ns, changed_ns, next_poll_ns;
	uint64_t poll_took_ns;

	struct error_log error_log;
	uint64_t lost_ns; /* since when there has been no picture */
	bool told_of_size;
	char logged_name[CONFIG_TEXT_SIZE];
};

bool mirror_init(struct mirror *mirror, const struct config *config, struct os *os, struct log *log,
		 struct error *error);
void mirror_finish(struct mirror *mirror);

/* Returns whether there is something new for mirror_render(). */
bool mirror_poll(struct mirror *mirror, uint64_t now_ns);
/* For when a poll must come at another time than the mirror would choose. */
void mirror_poll_at(struct mirror *mirror, uint64_t poll_ns);
/* Asks after a flip if that is due, which may bring the next poll forward. */
void mirror_check_flip(struct mirror *mirror, uint64_t now_ns);
/* Draws what has changed, or with `whole` all of it. */
void mirror_render(struct mirror *mirror, struct picture *picture, bool whole);
/* It is called every millisecond or so during a poll and a render. */
void mirror_set_yield_hook(struct mirror *mirror, struct yield_hook hook);
/* Brings mirror_state() up to date, which polls do only now and then. It may be called during a
 * poll. */
void mirror_check_state(struct mirror *mirror, uint64_t now_ns);
/* For a source that can tell only after a while. */
void mirror_ask_state(struct mirror *mirror, uint64_t now_ns);
/* Until when the answer to that is worth waiting for; 0 when none is awaited. */
uint64_t mirror_answer_deadline_ns(const struct mirror *mirror);
/* Returns whether the source could try. */
bool mirror_unblank(struct mirror *mirror, uint64_t now_ns);

/* Call it on each wake-up. */
void mirror_wake(struct mirror *mirror, uint64_t now_ns);
/*
 * For a tool with no event loop: blocks until the source has news, or is silent for that long.
 * Returns at once for a source that has no wake().
 */
void mirror_await(struct mirror *mirror, int timeout_ms);
/* A change is likely soon, as during a drag: back to the full rate. */
void mirror_expect_change(struct mirror *mirror, uint64_t now_ns);
/* A program may answer a press, a release or a key at once. */
void mirror_expect_answer(struct mirror *mirror, uint64_t now_ns);

uint64_t mirror_polled_ns(const struct mirror *mirror);
uint64_t mirror_next_poll_ns(const struct mirror *mirror);
/* Where nothing is drawn, the source is polled only for its size and for signs of life. */
uint64_t mirror_next_slow_poll_ns(const struct mirror *mirror, uint64_t now_ns);
uint64_t mirror_next_flip_check_ns(const struct mirror *mirror);

/* These three are of the last poll. */
bool mirror_has_picture(const struct mirror *mirror);
bool mirror_found_change(const struct mirror *mirror);
bool mirror_may_be_half_drawn(const struct mirror *mirror);
/* The source has failed for longer than a blink, or is off. */
bool mirror_is_lost(const struct mirror *mirror);
/* Why there is no picture, and for how long by the last poll. The text is "" while that is not
 * worth a word. */
const struct error *mirror_problem(const struct mirror *mirror);
uint64_t mirror_waited_ns(const struct mirror *mirror);

bool mirror_source_has_state(const struct mirror *mirror);
enum source_state mirror_state(const struct mirror *mirror);
/* The source's account of its state, or NULL. */
const char *mirror_state_reason(const struct mirror *mirror);
/* It moves on whenever older pictures stop saying where things are. */
uint64_t mirror_generation(const struct mirror *mirror);
/* That of the picture that mirror_render() draws. */
uint64_t mirror_picture_generation(const struct mirror *mirror);
/* NULL while unknown. */
const struct geometry *mirror_geometry(const struct mirror *mirror);
/* Fills in its own fields. */
void mirror_describe(const struct mirror *mirror, struct engine_status *status);

#endif
