/* Where the picture comes from. A source opens and reopens its device by itself. */
#ifndef PANELD_SOURCE_SOURCE_H
#define PANELD_SOURCE_SOURCE_H

#include "config/config.h"
#include "os/os.h"

enum { PALETTE_COLOURS = 256 };

/* A source's pixels as they are now. They may be uncached, and may change while being read. */
struct source_view {
	const uint8_t *pixels;
	int width, height;
	size_t stride_bytes;
	struct pixel_format format;
	const uint32_t *palette; /* for an indexed format */
	/* Memory is a ring of ring_rows rows, and the picture starts at first_row. 0: no ring. */
	int first_row, ring_rows;
	/* Where the source knows that only some rows changed since its last view; else empty. */
	struct span changed_rows;
};

enum source_result { SOURCE_VIEW, SOURCE_NO_NEWS, SOURCE_FAILED };

enum source_state {
	SOURCE_SHOWN,
	SOURCE_BLANKED,	   /* switched off by the console or a desktop, until there is input */
	SOURCE_MISLEADING, /* a touch may press something else than its picture has at that spot */
};

struct source;

struct source_ops {
	/* After SOURCE_VIEW the view is valid until release(). It does not block. */
	enum source_result (*acquire)(struct source *source, struct source_view *view,
				      struct error *error);
	void (*release)(struct source *source); /* may be NULL */
	/*
	 * For a source that has descriptors in os->wake_fd: empties them, and returns whether
	 * acquire() has news. It is called on every wake-up, mid-frame too. May be NULL.
	 */
	bool (*wake)(struct source *source);
	/*
	 * How it is now. It is quick, and may be called while a view is read. *why may become a
	 * line for the user. NULL for a source that is always shown.
	 */
	enum source_state (*state)(struct source *source, const char **why);
	/*
	 * For a source that learns its state only by asking and waiting: asks, and sets is_asking
	 * until wake() has the answer. It too may be called while a view is read. May be NULL.
	 */
	void (*ask)(struct source *source);
	/*
	 * A count that moves on whenever the source is found on another page, and so on a whole
	 * frame. It costs one system call, and reads no pixel. NULL for a source with no pages.
	 */
	unsigned (*count_flips)(struct source *source);
	/* Tries to end a blanking that a key would not, and returns whether it could try. May be
	 * NULL. */
	bool (*unblank)(struct source *source);
	void (*destroy)(struct source *source);
};

struct source {
	const struct source_ops *ops;
	char name[CONFIG_TEXT_SIZE]; /* for the log; valid after a view */
	/* While set, views are whole frames, and only wake() brings news of them. */
	bool announces_changes;
	bool is_asking;
};

/* Touches no device. The configuration, the board and the log must outlive the source. */
struct source *source_create(const struct source_config *config, struct os *os, struct log *log,
			     struct error *error);

#endif
