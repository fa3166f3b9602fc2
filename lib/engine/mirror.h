/* Watches the source: when to poll it, and what to say when it is missing, blanked or new. */
#ifndef PANELD_ENGINE_MIRROR_H
#define PANELD_ENGINE_MIRROR_H

#include "engine/pacing/poll_timer.h"
#include "frame/frame.h"

struct mirror {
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
	/* A picture that was taken before this says nothing of where things are now. */
	uint64_t valid_from_ns;
	struct poll_timer timer;
	unsigned flips;	     /* the source's count, as last seen */
	bool is_whole_frame; /* the last poll was at a page that had been flipped to */
	uint64_t polled_ns, changed_ns, next_poll_ns;

	struct error_log error_log;
	uint64_t lost_ns; /* since when there has been no picture */
	bool told_of_size;
	char logged_name[CONFIG_TEXT_SIZE];
};

bool mirror_init(struct mirror *mirror, const struct config *config, struct os *os, struct log *log,
		 struct error *error);
void mirror_finish(struct mirror *mirror);

/* Returns whether there is something new for mirror_render(), and sets next_poll_ns. */
bool mirror_poll(struct mirror *mirror, uint64_t now_ns);
/* Asks after a flip if that is due, which may bring next_poll_ns forward. Returns when to ask next.
 */
uint64_t mirror_check_flip(struct mirror *mirror, uint64_t now_ns);
void mirror_render(struct mirror *mirror, struct picture *picture);
/* Brings `state` up to date, which polls do only now and then. It may be called during a poll. */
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
void mirror_await(struct mirror *mirror, struct os *os, int timeout_ms);
/* A change is likely soon, as during a drag: back to the full rate. */
void mirror_expect_change(struct mirror *mirror, uint64_t now_ns);
/* A program may answer a press, a release or a key at once. */
void mirror_expect_answer(struct mirror *mirror, uint64_t now_ns);

#endif
