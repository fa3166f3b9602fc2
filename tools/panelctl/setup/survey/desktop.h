/* What draws on the host's screen, and the source that shows it. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_SURVEY_DESKTOP_H
#define PANELD_TOOLS_PANELCTL_SETUP_SURVEY_DESKTOP_H

#include "tools/panelctl/setup/host.h"

/* Where several are found, the later kind counts. */
enum desktop_kind {
	DESKTOP_NONE,	 /* the console */
	DESKTOP_PLANNED, /* a display manager or the like is enabled, but nothing draws yet */
	DESKTOP_ON_CARD, /* a DRM master that cannot be asked for its picture */
	DESKTOP_X,
	DESKTOP_WLROOTS,
};

struct desktop {
	enum desktop_kind kind;
	char program[CONFIG_NAME_SIZE];
	int pid; /* 0 unless it runs */
	/* Of the Wayland session; with none, of the one that setup admitted paneld to before, or
	 * else of the likeliest to come. */
	int uid;
	char runtime_folder[CONFIG_TEXT_SIZE];
	bool is_full; /* it has a task bar and windows, and is no kiosk or game */
	bool is_klipperscreen;
	char remote[CONFIG_NAME_SIZE]; /* a program that shares the screen, or empty */
};

struct desktop desktop_find(struct host *host);

/* A source that is set already stays, as long as it can show the desktop. */
enum source_type desktop_source(const struct desktop *desktop, enum source_type present);

/* A number in /proc/PID/status, such as "PPid"; or -1. */
int process_status(const struct host *host, int pid, const char *field);

#endif
