/*
 * Commands to be sent with waits between them. The datasheets' rules for reset and sleep are kept
 * here, for every script alike, and they hold from one script to the next.
 */
#ifndef PANELD_OUTPUT_DBI_SCRIPT_H
#define PANELD_OUTPUT_DBI_SCRIPT_H

#include "board/pins.h"
#include "output/bus/bus.h"

enum script_action { SCRIPT_COMMAND, SCRIPT_RESET, SCRIPT_MEASURE };

enum script_mode {
	SCRIPT_FOREGROUND,
	SCRIPT_WAKING, /* the first Sleep Out is given the time that the supplies take to settle */
	SCRIPT_BACKGROUND, /* frames may go out during its waits, but for the short one after Sleep
			      Out */
};

/* One of paneld's own, which are short. */
struct dbi_command {
	uint8_t opcode;
	uint8_t parameter_count;
	uint8_t parameters[6];
	int wait_ms; /* after it */
};

struct script {
	struct bus *bus;
	struct pins *reset;
	enum script_mode mode;
	int count, next;
	struct script_step {
		enum script_action action;
		struct dbi_command command;
		const uint8_t *table_parameters; /* in place of the command's own, or NULL */
		bool hurried; /* a display-on that need not wait for the supplies to settle */
	} steps[3 * INIT_STEPS_MAX + 32];
	uint64_t quiet_until_ns;    /* no command before this */
	uint64_t pause_until_ns;    /* no step of a background script before this */
	uint64_t settling_until_ns; /* no reset, change of sleep or display-on before this */
};

/* Forgets the steps, but not the waits that are still owed. */
void script_clear(struct script *script, enum script_mode mode);
void script_add_action(struct script *script, enum script_action action);
void script_add_step(struct script *script, struct dbi_command command);
void script_add_command(struct script *script, int opcode);
/* By the line and by command, as far as the panel has them. */
void script_add_reset(struct script *script, const struct config *config);
/* A sequence must outlive the script. */
void script_add_from(struct script *script, const struct init_sequence *sequence, int index);
void script_add_sequence(struct script *script, const struct init_sequence *sequence);
/* panel.init, and the command for panel.refresh_hz. */
/* panel.init with panel.init_changes, less the opcodes of left_out, which may be NULL. */
void script_add_init(struct script *script, const struct panel_config *panel,
		     const struct init_sequence *left_out);

/*
 * *next_ns becomes NEVER_NS when the panel takes commands again, and all is sent or, in the
 * background, the next step is not due.
 */
bool script_run(struct script *script, uint64_t until_ns, uint64_t *next_ns, struct error *error);

/* For a background script: 0 when a step is due, NEVER_NS when it is over, else when to ask again.
 */
uint64_t script_due_ns(const struct script *script);

#endif
