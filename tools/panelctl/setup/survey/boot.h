/* What the boot files say that matters to a panel, as they would be without setup's edits. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_SURVEY_BOOT_H
#define PANELD_TOOLS_PANELCTL_SETUP_SURVEY_BOOT_H

#include "tools/panelctl/boot/boot_file.h"
#include "tools/panelctl/overlay/devices.h"
#include "tools/panelctl/setup/host.h"
#include "tools/panelctl/setup/state/content.h"

enum { OVERLAYS_MAX = 64 };

struct overlay {
	const char *name;
	const struct boot_setting *setting;
	int namesakes_before;
	bool is_in_force;		  /* setup has not switched it off */
	char parameters[PARAMETERS_SIZE]; /* of its line, and of the dtparam lines after it */
	struct path file;		  /* empty where there is none that can be read */
	char module[CONFIG_NAME_SIZE];	  /* the one that has its name as an alias, or empty */
	struct overlay_devices devices;
	struct touch_config touch;	 /* of a chip that paneld can drive */
	char left_out[CONFIG_TEXT_SIZE]; /* see struct tree */
};

struct boot {
	struct boot_files files;
	struct error fault; /* why they cannot be read, or empty */
	struct boot_settings users, now;
	struct overlay overlays[OVERLAYS_MAX];
	int overlay_count;
	char overlay_prefix[CONFIG_NAME_SIZE]; /* Armbian's */
	bool enables_spi, enables_audio, holds_core_clock, sets_font;
	bool moves_console; /* off fb0 */
	int core_mhz;	    /* 0: the board's default */
};

void boot_survey(struct boot *boot, const struct host *host);
/* Whether an overlay whose name starts so is in force. */
bool boot_has_overlay(const struct boot *boot, const char *start);
/* The value of a setting that an earlier run of setup has added, or NULL. */
const char *boot_addition(const struct boot *boot, enum boot_kind kind, const char *name);
/* Where the firmware would find it. The text is empty if it would not. */
struct path boot_find_overlay(const struct boot *boot, const struct host *host, const char *name);

/* The last value of NAME among "a=1,b=2". */
long overlay_parameter(const char *parameters, const char *name, long usual);
/* The first device with that role, or NULL. */
const struct device *overlay_device(const struct overlay *overlay, enum device_role role);

#endif
