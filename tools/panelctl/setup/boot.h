/* What the boot files say that matters to a panel. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_BOOT_H
#define PANELD_TOOLS_PANELCTL_SETUP_BOOT_H

#include "tools/panelctl/boot/boot_file.h"
#include "tools/panelctl/setup/host.h"

enum { OVERLAYS_MAX = 64 };

struct boot {
	struct boot_files files;
	struct error fault; /* why they cannot be read, or empty */
	char overlays[OVERLAYS_MAX][CONFIG_NAME_SIZE];
	char overlay_parameters[OVERLAYS_MAX][CONFIG_TEXT_SIZE];
	int overlay_count;
	char overlay_prefix[CONFIG_NAME_SIZE]; /* Armbian's */
	bool enables_spi, holds_core_clock;
	bool moves_console;	   /* off fb0 */
	int core_mhz;		   /* 0: the board's default */
	bool has_disabled_overlay; /* by an earlier run */
};

void boot_survey(struct boot *boot, const struct host *host);
/* Whether an overlay whose name starts so is in force. */
bool boot_has_overlay(const struct boot *boot, const char *start);

#endif
