/*
 * What making edits (boot_edit.c) and taking them back (boot_undo.c) share.
 *
 * Each addition has a note in a marked block of config.txt or armbianEnv.txt, also a word in
 * cmdline.txt, which takes no comments. Every run removes just what the notes name, and then makes
 * the edits that are wanted.
 */
#ifndef PANELD_TOOLS_PANELCTL_BOOT_BOOT_EDITOR_H
#define PANELD_TOOLS_PANELCTL_BOOT_BOOT_EDITOR_H

#include "tools/panelctl/boot/boot_draft.h"

/* Users' boot files hold these marks, so none may change. */
#define BEGIN "# BEGIN paneld: panelctl setup --undo takes this back"
#define END "# END paneld"
#define ADDED_LINE "# paneld added: "
#define ADDED_WORD "# paneld added to "
#define ADDED_LINE_END "# paneld ended the line before this block"
#define OFF_LINE "# paneld switched off: "
#define ENDS_OVERLAY "# paneld added the next line, so that the overlay above gets no more dtparam"
/* Armbian's boot script passes over an overlay that has no file. */
#define OFF_WORD "off-by-paneld-"

enum { NOTE_SIZE = 1024 };

struct editor {
	struct boot_draft draft;
	struct boot_text *config;
	/* A line for each edit that was found, and for each that is new. */
	char removed[8192], changes[8192];
	const struct boot_edit *edit; /* NULL while those that were found are removed */
	struct error *error;
};

/* Where words go: the Raspberry Pi's command line, or the value of one of Armbian's variables. */
struct word_list {
	struct boot_text *text;
	char *start, *end;
};

bool editor_is_armbian(const struct editor *editor);
/* For the description. An edit that is made just as it was removed is no change. */
void editor_tell(struct editor *editor, const struct boot_text *text, const char *verb,
		 const char *object);
bool boot_text_find_last_line(struct boot_text *text, const char *prefix, struct boot_line *found);
/* For one that is absent, the error's code is ENOENT. */
bool editor_find_word_list(struct editor *editor, const char *name, struct word_list *list);
char *word_list_find_last(const struct word_list *list, const char *word);

/* Leaves the draft with none of setup's edits. */
bool editor_undo(struct editor *editor);

#endif
