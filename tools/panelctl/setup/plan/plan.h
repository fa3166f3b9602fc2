/* Works out the state that the host's panels need, from the survey and their configurations. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_PLAN_PLAN_H
#define PANELD_TOOLS_PANELCTL_SETUP_PLAN_PLAN_H

#include "tools/panelctl/setup/state/state.h"
#include "tools/panelctl/setup/survey/survey.h"

enum { PANELS_MAX = 8 };

/* How a board with no monitor gets a screen. */
enum output_way { OUTPUT_BY_UNIT, OUTPUT_BY_BOOT_FILES, OUTPUT_NOT_AT_ALL };

struct panel {
	char name[CONFIG_NAME_SIZE]; /* of its file in /etc/paneld, less ".conf" */
	struct config config;
	bool is_set_up; /* by setup, and not by hand */
	bool is_in_use; /* its service is enabled or runs */
};

struct plan {
	/* What the caller gives. The first panel is the one that is being set up. */
	struct host *host;
	const struct survey *survey;
	const struct record *record;
	struct panel panels[PANELS_MAX];
	bool needed_only;
	enum output_way output_way;

	int panel_count;
	struct state state;
	struct plan_outcome {
		struct path spi_command, pwm_command,
			i2c_command;	  /* that bring a bus up now, or empty */
		bool needs_reboot;	  /* before the panel can be driven */
		bool screen_needs_reboot; /* before there is anything to show */
		bool touch_needs_reboot;
		bool forces_output;
		char to_do[4096]; /* a line for each thing that is left to the user */
	} outcome;
};

/*
 * It may be called again. It fails, with what the user must do, where no change of setup's would
 * let the panel be driven. End with state_finish().
 */
bool plan_make(struct plan *plan, struct error *error);

/* The first of the panel's and the touch chip's spidev nodes that is not there, or NULL. */
const char *plan_missing_node(const struct host *host, const struct config *config);

/* Whether the chip that backlight.overlay makes is not there. */
bool plan_lacks_pwm(const struct host *host, const struct config *config);

struct mode_name {
	char text[32];
};

/* That of the output which is forced on, as "480x320". */
struct mode_name plan_mode_name(const struct plan *plan);

#endif
