/* What the engine tells of itself. */
#ifndef PANELD_ENGINE_STATUS_H
#define PANELD_ENGINE_STATUS_H

#include "base/pixel_format.h"
#include "engine/pacing/meter.h"
#include "output/output.h"

enum engine_state {
	ENGINE_STARTING,
	ENGINE_ON,
	ENGINE_DIMMED,
	ENGINE_ASLEEP,
	ENGINE_RECOVERING, /* from a failed transfer */
	ENGINE_WAITING,	   /* for the panel's devices */
};

struct engine_status {
	enum engine_state state;
	const char *problem; /* the gravest fault that lasts, or "" */
	bool has_panel;	     /* its devices are open */
	bool has_started;    /* lit, or as far as it can get */
	bool has_stopped;
	bool is_settled; /* lit, and sent all that was seen of the source */
	bool shows_pattern;
	int brightness_percent; /* when not dimmed */
	int backlight_percent;	/* as it is now; -1 when unknown */
	enum health health;
	bool is_calibrated;
	bool polls_penirq; /* since its line has no interrupt */

	bool source_is_blanked;
	/* "" and zeros while there is no source. */
	const char *source_name;
	int source_width, source_height;
	struct pixel_format source_format;

	uint64_t polled_ns; /* at the source, last */
	uint64_t set_up_ns; /* when the last start, wake or refresh began */
	int wire_hz;	    /* as measured; 0 while unknown, or with no serial clock */
	double refresh_hz;  /* of the panel, while its scan is followed; otherwise 0 */
	int waiting_pixels; /* with motion = "fluid" */
	uint64_t updates, fitted_updates; /* with sync on */
	uint64_t frames, bytes_sent;
	uint64_t panel_errors, touch_errors, recoveries;
};

#endif
