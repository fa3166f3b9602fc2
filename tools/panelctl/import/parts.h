/*
 * The parts of an import. A reader fills in what the file says, in the old driver's terms, and
 * hands its commands to table.c. orientation.c then turns those terms into paneld's, and print.c
 * writes them.
 */
#ifndef PANELD_TOOLS_PANELCTL_IMPORT_PARTS_H
#define PANELD_TOOLS_PANELCTL_IMPORT_PARTS_H

#include "base/text.h"
#include "tools/panelctl/import/import.h"

enum { UNSAID = -1 };

struct import {
	const char *path;
	struct import_options options;
	struct error *error;
	const char *format;
	char notes[4096]; /* a line each, for the comments */

	/* The table, and what was taken out of it. */
	struct init_sequence init;
	bool was_dropped[UINT8_MAX + 1];
	bool takes_wait; /* the last command was kept */
	int command_count;
	int madctl, colmod, invert, scroll_start; /* or UNSAID */

	/* The panel, its offsets and its pins, as far as the file has them. */
	const char *base;		   /* a module with the driver's own table */
	char named_chip[CONFIG_NAME_SIZE]; /* what the file takes the chip for */
	int width, height;
	bool has_wiring, is_shift16; /* the second by its driver's nature */
	bool size_is_turned;	     /* it is that of the picture, as a DRM driver has it */
	struct config module;	     /* the rest, in paneld's terms */
};

void import_note(struct import *import, const char *format, ...) PRINTF_LIKE(2, 3);

/* Text of the file's, with nothing left that could end a comment or a string, or work a terminal.
 */
struct plain_text {
	char text[CONFIG_NAME_SIZE];
};

struct plain_text plain(const char *text);

/* firmware.c */
bool is_firmware(const uint8_t *bytes, size_t size);
bool read_firmware(struct import *import, const uint8_t *bytes, size_t size);
bool read_firmware_text(struct import *import, const void *bytes, size_t size);

/* overlay.c */
bool read_overlay(struct import *import, const struct tree *tree);

/* overlay_wiring.c: all but the table and the orientation. */
bool read_overlay_wiring(struct import *import, const struct node *display);
void read_overlay_touch(struct import *import, const struct tree *tree);

/* table.c */
bool table_add_command(struct import *import, int opcode, const uint8_t *parameters, int count);
void table_add_wait(struct import *import, int wait_ms);
/* Takes every command with that opcode out of what was kept. */
void table_remove(struct import *import, int opcode);
void table_finish(struct import *import);

bool orientation_settle(struct import *import);

void import_print(const struct import *import, FILE *out);

#endif
