/* Watches the source: when to look at it, and what to say when it is missing or changes mode. */
#ifndef PANELD_ENGINE_MIRROR_H
#define PANELD_ENGINE_MIRROR_H

#include "frame/frame.h"

struct mirror {
	struct log *log;
	struct source *source;
	struct frame frame;
	bool has_picture;	/* the last look succeeded */
	bool may_hide_controls; /* as the last view said */

	uint64_t frame_interval_ns;
	uint64_t looked_ns, changed_ns, lively_until_ns, next_look_ns;

	struct trouble trouble;
	uint64_t lost_ns;
	char logged_name[CONFIG_TEXT_SIZE];
};

bool mirror_init(struct mirror *mirror, const struct config *config, struct os *os, struct log *log,
		 struct error *error);
void mirror_finish(struct mirror *mirror);

/* Returns whether there is something new for mirror_render(), and sets next_look_ns. */
bool mirror_look(struct mirror *mirror, uint64_t now_ns);
void mirror_render(struct mirror *mirror, struct picture *picture);
/* Call it on each wake-up. */
void mirror_wake(struct mirror *mirror);
/*
 * For a tool with no event loop: blocks until the source has news, or is silent for that long.
 * Returns at once for a source that has no wake().
 */
void mirror_await(struct mirror *mirror, struct os *os, int timeout_ms);
/* A change is likely soon, as after a touch: back to the full rate. */
void mirror_liven(struct mirror *mirror, uint64_t now_ns);

#endif
