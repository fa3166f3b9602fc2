/* The changes that a panel needs of the host, as a list that can be shown before it is made. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_CHANGES_PLAN_H
#define PANELD_TOOLS_PANELCTL_SETUP_CHANGES_PLAN_H

#include "tools/panelctl/setup/survey.h"

#define PLAN_FILE_HEADING "# Written by panelctl setup; panelctl setup --undo removes it.\n"

enum { CHANGES_MAX = 32 };

/* They are listed, and made, in this order. */
enum change_kind {
	CHANGE_SPI_NOW,
	CHANGE_RUN,  /* a command that brings the touch chip's bus up now */
	CHANGE_BOOT, /* `action` says which, and the subject is its line or word */
	CHANGE_CONFIG,
	CHANGE_DISABLE, /* and stop */
	CHANGE_REMOVE,
	CHANGE_WRITE,
	CHANGE_ENABLE, /* and start */
	CHANGE_KIND_COUNT,
};

struct change {
	enum change_kind kind;
	enum boot_action action;
	struct path subject; /* a path as the host sees it, or a unit */
	char text[2048];     /* of a file; for a boot edit, its description once it is checked */
	const char *reason;
	bool is_optional;
};

struct plan {
	struct change changes[CHANGES_MAX];
	int count;
	char unit[CONFIG_TEXT_SIZE]; /* the daemon's */
	bool needs_reboot;	     /* before the panel can be driven */
	bool screen_needs_reboot;    /* before there is anything to show */
	bool touch_needs_reboot;
	bool forces_output;
};

/*
 * `name` is that of the configuration in /etc/paneld, less ".conf". It fails, with what the user
 * must do, where no change of setup's would let the panel be driven.
 */
bool plan_make(struct plan *plan, struct host *host, const struct survey *survey,
	       const struct config *config, const char *name, struct error *error);
/* For when no output could be forced on: the kernel's video= line, and the desktop's own mode. */
void plan_make_fallback(struct plan *plan, const struct survey *survey,
			const struct config *config);

struct change *plan_add(struct plan *plan, enum change_kind kind, const char *subject,
			const char *reason);
void plan_add_boot(struct plan *plan, enum boot_action action, const char *subject,
		   const char *reason);
bool plan_has(const struct plan *plan, enum change_kind kind);
bool plan_has_optional(const struct plan *plan);
void plan_drop_optional(struct plan *plan);
/* Drops the edits that are in force, and optional ones that would be refused. Fails for others. */
bool plan_check_boot(struct plan *plan, const struct boot *boot, struct error *error);
void plan_print(const struct plan *plan);

/* plan_spi.c: the part of plan_make() that gets the spidev nodes, and a steady clock. */
bool plan_spi(struct plan *plan, const struct host *host, const struct survey *survey,
	      const struct config *config, struct error *error);
/* The first of the panel's and the touch chip's nodes that is not there, or NULL. */
const char *plan_missing_node(const struct host *host, const struct config *config);

/* plan_i2c.c: the part that gets a touch chip's I2C bus. It never stands in the picture's way. */
void plan_i2c(struct plan *plan, const struct host *host, const struct survey *survey,
	      const struct config *config);

/* plan_screen.c: the part that gets something to mirror. */
void plan_screen(struct plan *plan, struct host *host, const struct survey *survey,
		 const struct config *config);

struct mode_name {
	char text[32];
};

/* The size of the turned panel, as "480x320". */
struct mode_name plan_mode_name(const struct config *config);

#endif
