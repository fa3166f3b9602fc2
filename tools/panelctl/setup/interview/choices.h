/* What `setup` settles, whether by flags or by questions, and the file that it writes. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_INTERVIEW_CHOICES_H
#define PANELD_TOOLS_PANELCTL_SETUP_INTERVIEW_CHOICES_H

#include "config/edit/draft.h"
#include "config/places.h"

struct choices {
	struct draft draft; /* the user's text with the module; the rest is put in when saving */
	/* With no derived values. Only the settings in choice_table, and the source, reach the
	 * file. */
	struct config chosen;
	bool is_new; /* there was no file of the user's, so setup may choose what it finds best */
	bool has_module;
	bool is_new_module;	   /* picked in this run */
	struct error module_fault; /* why the module that the file names cannot be used, or empty */
	bool has_set_aside;	   /* another module's settings have become comments */
	bool is_example; /* the file is as it was installed, so its module is nobody's choice */
	/* A module that is yet to be written among the user's own. Until then it is in a folder of
	 * ours. */
	struct path staged;
	char *staged_text;
};

/*
 * Starts from the file that is there, unless `afresh`. It may be incomplete or name a wrong module,
 * since choices can fix that; any other fault is refused. Call choices_finish() either way.
 */
bool choices_init(struct choices *choices, const char *path, bool afresh, struct error *error);
void choices_finish(struct choices *choices);

/* Comes before the other choices. The settings that belong to another module become comments, and
 * the new one's panel.setup_flags are applied. */
bool choices_pick_module(struct choices *choices, const char *name, struct error *error);
/* From then on its name finds this text. With NULL, it is dropped. */
bool choices_stage_module(struct choices *choices, const char *name, const char *text,
			  struct error *error);
/* Stages a copy of the chosen module, unless that is installed or beside the configuration. */
bool choices_copy_module_in(struct choices *choices, struct error *error);
bool choices_uses_staged(const struct choices *choices);
/* Whether the user's own text has that setting. */
bool choices_has(const struct choices *choices, const char *setting);
/* Has the text name the chosen value even if it is the module's, so no later run takes it for open.
 */
bool choices_write_out(struct choices *choices, const char *setting, struct error *error);
/* Whether the module's file gives the pins. */
bool module_is_hat(const struct config *config);
void choices_pick_source(struct choices *choices, enum source_type type);

/* Reads the choices back as the daemon would. */
bool choices_check(const struct choices *choices, struct config *checked, struct error *error);
/* The file as it would be written. Release it with free(). */
char *choices_bytes(const struct choices *choices, struct error *error);
bool choices_print(const struct choices *choices, const char *verb, struct error *error);
/* Writes the file, and keeps the old one beside it. It says what it did. */
bool choices_save(const struct choices *choices, struct error *error);

#endif
