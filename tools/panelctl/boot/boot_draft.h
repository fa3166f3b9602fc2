/* Boot files held in memory, changed there, and then written all together. */
#ifndef PANELD_TOOLS_PANELCTL_BOOT_BOOT_DRAFT_H
#define PANELD_TOOLS_PANELCTL_BOOT_BOOT_DRAFT_H

#include "tools/panelctl/boot/boot_file.h"

enum { BOOT_TEXTS_MAX = 16, BOOT_LINE_SIZE = 4096 };

struct boot_text {
	char path[BOOT_PATH_SIZE];
	char old[BOOT_FILE_SIZE], now[BOOT_FILE_SIZE];
	char users[BOOT_FILE_SIZE]; /* without setup's edits */
	bool has_overflowed, has_new_copy;
};

struct boot_draft {
	struct boot_files files;
	struct boot_text texts[BOOT_TEXTS_MAX]; /* the first is files.config */
	int count;
	struct boot_settings settings;
};

/* Start with { .next = text }. */
struct boot_line {
	char *start, *end, *next; /* `end` is before the line's CR or LF */
	int number;
	char text[BOOT_LINE_SIZE]; /* without the blanks around it */
};

bool boot_line_next(struct boot_line *line);

/* The length of the word at or after *at, before `end`, or 0. Quotes hold blanks in a word. */
size_t boot_word_next(char **at, const char *end);

/* Reads a file the first time that it is named. For one that is absent, the code is ENOENT. */
struct boot_text *boot_draft_open(struct boot_draft *draft, const char *path, struct error *error);
struct boot_text *boot_draft_open_in_folder(struct boot_draft *draft, const char *name,
					    struct error *error);

void boot_text_splice(struct boot_text *text, char *at, size_t removed, const char *inserted);

/* It writes in the order that keeps the first file's notes true if the power fails. */
bool boot_draft_save(struct boot_draft *draft, struct error *error);

/* In boot_file.c. This fills draft->settings from the texts as they now are. */
bool boot_draft_read_settings(struct boot_draft *draft, struct error *error);
/* The Raspberry Pi's cmdline.txt, or what stands for it, from the folder. */
void boot_draft_name_cmdline(const struct boot_draft *draft, char name[BOOT_PATH_SIZE]);

#endif
