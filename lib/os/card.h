/* Display controllers as DRM offers them. A result of type int is as in os.h. */
#ifndef PANELD_OS_CARD_H
#define PANELD_OS_CARD_H

#include "os/os.h"

enum { CARD_CONNECTORS_MAX = 32, CARD_BUFFERS = 2, CARD_OFF = -1 };

struct card_connector {
	char card_path[64]; /* /dev/dri/card0 */
	char name[32];	    /* DPI-1 */
	bool lit;	    /* something is scanned out to it */
};

/* In clocks or in lines. */
struct card_axis {
	int active, front, sync, back;
	bool sync_active_high;
};

struct card_mode {
	int clock_hz;
	struct card_axis horizontal, vertical;
	bool prefers_rgb565;
};

/* One connector of a card, held as DRM master. Each back end's own struct starts with this. */
struct card {
	struct card_buffer {
		void *pixels; /* black at first; slow to read */
		int stride;   /* in pixels */
	} buffers[CARD_BUFFERS];
	bool is_rgb565; /* where the mode prefers that and the card has it; otherwise XRGB8888 */
};

struct card_ops {
	/* These two open no card, so they cannot get in the way of a compositor that starts. */
	int (*list_connectors)(struct os *os, struct card_connector *connectors);
	/* Whether an fbdev, given by path or by name, is the one that this card emulates. */
	bool (*owns_framebuffer)(struct os *os, const char *card_path, const char *framebuffer);

	/* Changes nothing on the screen. -EBUSY: there is a master; -ENOSPC: no CRTC is free. */
	int (*open)(struct os *os, const struct card_connector *connector,
		    const struct card_mode *mode, struct card **card);
	/* Puts back what the connector showed before. */
	void (*close)(struct os *os, struct card *card);
	/*
	 * Starts a change to a buffer, or from one to CARD_OFF, and does not wait for it. The mode
	 * is set only where it is not in force. The last change must have ended.
	 */
	int (*show)(struct os *os, struct card *card, int buffer);
	/* Returns 1, once, when the change has ended, and otherwise 0. */
	int (*poll)(struct os *os, struct card *card);
};

static inline size_t card_pixel_bytes(const struct card *card)
{
	return card->is_rgb565 ? sizeof(uint16_t) : sizeof(uint32_t);
}

static inline int card_axis_total(const struct card_axis *axis)
{
	return axis->active + axis->front + axis->sync + axis->back;
}

#endif
