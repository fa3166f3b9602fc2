/* A system's boot files: what they put in force (boot_file.c), and setup's edits (boot_edit.c). */
#ifndef PANELD_TOOLS_PANELCTL_BOOT_BOOT_FILE_H
#define PANELD_TOOLS_PANELCTL_BOOT_BOOT_FILE_H

#include "base/error.h"

enum { BOOT_PATH_SIZE = 512, BOOT_SETTINGS_MAX = 256, BOOT_FILE_SIZE = 65536 };

enum boot_system { BOOT_UNKNOWN, BOOT_RASPBERRY_PI, BOOT_ARMBIAN };

/* Every path here starts with the root. */
struct boot_files {
	enum boot_system system;
	char folder[BOOT_PATH_SIZE];
	char config[BOOT_PATH_SIZE]; /* config.txt or armbianEnv.txt */
	const char *sections;	     /* this model's, as "[pi4][cm4]"; NULL if it is not known */
};

/* `root` is "" for this machine. The model is from the device tree under the root's /sys. */
struct boot_files boot_files_find(const char *root);

enum boot_kind {
	BOOT_OVERLAY, /* dtoverlay=NAME,VALUE, perhaps with neither; a word of Armbian's overlays or
			 user_overlays */
	BOOT_PARAMETER,	  /* each NAME=VALUE of a dtparam line; a bare NAME has the value "on" */
	BOOT_VARIABLE,	  /* any other line NAME=VALUE */
	BOOT_KERNEL_WORD, /* NAME=VALUE in cmdline.txt or in Armbian's extraargs */
};

struct boot_setting {
	enum boot_kind kind;
	char name[64], value[192];
	char path[BOOT_PATH_SIZE];
	int line;
	bool is_certain; /* false under a condition that cannot be judged, such as [gpio4=1] */
};

/* What the next boot will use, in order: includes are followed, other models' sections left out. */
struct boot_settings {
	struct boot_setting list[BOOT_SETTINGS_MAX];
	int count;
};

/* The caller frees the result. It is empty for BOOT_UNKNOWN. */
struct boot_settings *boot_settings_read(const struct boot_files *files, struct error *error);
/* The same, as they would be without setup's edits. */
struct boot_settings *boot_settings_read_users(const struct boot_files *files, struct error *error);

/* The last of that name, which is the one that counts, or NULL. */
const struct boot_setting *boot_settings_find(const struct boot_settings *settings,
					      enum boot_kind kind, const char *name);

enum boot_action {
	BOOT_ADD_LINE,	      /* "dtparam=spi=on", "core_freq_min=400", "param_spidev_spi_bus=0" */
	BOOT_ADD_OVERLAY,     /* "spi0-2cs", "spi-spidev" */
	BOOT_DISABLE_OVERLAY, /* "tft35a": wherever it is in force, in included files too */
	BOOT_ADD_KERNEL_WORD, /* "video=HDMI-A-1:480x320M@60D" */
};

/* One that is in force already changes nothing. */
struct boot_edit {
	enum boot_action action;
	const char *text;
	const char *reason; /* for the description, or NULL */
	uint64_t spared;    /* a bit for each overlay of that name, in their order, that stays on */
};

/*
 * Gives the files these edits and no others, so an empty list takes all back. Setup finds its own
 * edits by their marks, and what others have changed since stays. It makes all changes or none.
 * While a file has edits, FILE.before-paneld is that file without them.
 */
bool boot_edits_apply(const struct boot_files *files, const struct boot_edit *edits, size_t count,
		      struct error *error);
/*
 * Writes nothing. Gives a line "- PATH: what changes\n" for each change, or "" if there is none,
 * and fails where boot_edits_apply() would refuse the files' content.
 */
bool boot_edits_describe(const struct boot_files *files, const struct boot_edit *edits,
			 size_t count, char *text, size_t size, struct error *error);

#endif
