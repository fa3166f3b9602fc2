/* The touch path, from the ADC to the input device. */
#ifndef PANELD_ENGINE_PEN_H
#define PANELD_ENGINE_PEN_H

#include "config/places.h"
#include "engine/listener.h"
#include "touch/calibration.h"
#include "touch/filter.h"
#include "touch/sampler.h"
#include "touch/touchscreen.h"

struct pen {
	const struct config *config;
	struct log *log;
	struct sampler sampler;
	struct filter filter;
	bool held_over; /* the contact began before a reload, and has been released already */
	struct calibration calibration;
	bool calibrated;	 /* rather than mapped by the configured ranges */
	bool calibration_unread; /* for a cause that may pass, so each press tries again */
	struct path calibration_path;
	struct touchscreen screen;
	struct trouble trouble; /* the input device's */
	uint64_t retry_ns;
};

void pen_init(struct pen *pen, const struct config *config, struct os *os, struct log *log);
void pen_finish(struct pen *pen);

/* When the next sample, or the next try at the input device, is due. */
uint64_t pen_next_ns(const struct pen *pen, uint64_t now_ns);
/* Takes a sample if one is due. */
struct pen_event pen_sample(struct pen *pen, bool woken, struct listener *listener);

/*
 * Passes the event on to programs. A geometry of NULL means that the user cannot see the source:
 * a held touch is then released, and the rest of that contact goes nowhere.
 */
void pen_deliver(struct pen *pen, const struct pen_event *event, const struct geometry *geometry,
		 uint64_t now_ns);

/* It is in force even when it cannot be saved. */
bool pen_adopt(struct pen *pen, const struct calibration *calibration, struct error *error);

#endif
