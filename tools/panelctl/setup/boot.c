#include "tools/panelctl/setup/boot.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/words.h"

bool boot_has_overlay(const struct boot *boot, const char *start)
{
	for (int i = 0; i < boot->overlay_count; i++)
		if (text_starts_with(boot->overlays[i], start))
			return true;
	return false;
}

static void take_overlay(struct boot *boot, const char *name, const char *parameters)
{
	for (int i = 0; i < boot->overlay_count; i++)
		if (strcmp(boot->overlays[i], name) == 0)
			return;
	if (boot->overlay_count == OVERLAYS_MAX)
		return;
	text_copy(boot->overlays[boot->overlay_count], CONFIG_NAME_SIZE, name);
	text_copy(boot->overlay_parameters[boot->overlay_count], CONFIG_TEXT_SIZE, parameters);
	text_make_printable(boot->overlays[boot->overlay_count++]);
}

/* A dtparam line belongs to the overlay before it. */
static void take_overlays(struct boot *boot, const struct boot_settings *settings)
{
	char *parameters = NULL;

	for (const struct boot_setting *setting = settings->list;
	     setting < settings->list + settings->count; setting++) {
		int count = boot->overlay_count;

		if (setting->kind == BOOT_OVERLAY) {
			take_overlay(boot, setting->name, setting->value);
			parameters = boot->overlay_count > count ? boot->overlay_parameters[count]
								 : NULL;
		} else if (setting->kind == BOOT_PARAMETER && parameters) {
			text_append(parameters, CONFIG_TEXT_SIZE, "%s%s=%s",
				    parameters[0] ? "," : "", setting->name, setting->value);
		}
	}
}

static const char *value_of(const struct boot_settings *settings, enum boot_kind kind,
			    const char *name)
{
	const struct boot_setting *setting = boot_settings_find(settings, kind, name);

	return setting && setting->is_certain ? setting->value : "";
}

static void take_settings(struct boot *boot, const struct boot_settings *settings)
{
	struct words core = words_of(value_of(settings, BOOT_VARIABLE, "core_freq"));

	take_overlays(boot, settings);
	text_copy(boot->overlay_prefix, sizeof(boot->overlay_prefix),
		  value_of(settings, BOOT_VARIABLE, "overlay_prefix"));
	boot->enables_spi = strcmp(value_of(settings, BOOT_PARAMETER, "spi"), "on") == 0 ||
			    boot_has_overlay(boot, "spi0-");
	/* The mini UART's baud rate hangs on the core's clock, and a printer may be on it. */
	boot->holds_core_clock =
		value_of(settings, BOOT_VARIABLE, "core_freq_min")[0] ||
		strcmp(value_of(settings, BOOT_VARIABLE, "enable_uart"), "1") == 0 ||
		strcmp(value_of(settings, BOOT_VARIABLE, "force_turbo"), "1") == 0;
	for (int i = 0; i < settings->count; i++) {
		const struct boot_setting *word = &settings->list[i];
		const char *map = strstr(word->value, "map:");

		if (word->kind == BOOT_KERNEL_WORD && strcmp(word->name, "fbcon") == 0 && map)
			boot->moves_console = map[strlen("map:")] != '0';
	}
	words_take_int(&core, 1, 2000, &boot->core_mhz);
}

void boot_survey(struct boot *boot, const struct host *host)
{
	char edits[4096];

	*boot = (struct boot){ .files = boot_files_find(host->root) };

	struct boot_settings *settings = boot_settings_read(&boot->files, &boot->fault);
	struct error ignored;

	if (!settings)
		return;
	boot->fault.text[0] = '\0';
	take_settings(boot, settings);
	free(settings);
	boot->has_disabled_overlay =
		boot_undo_describe(&boot->files, edits, sizeof(edits), &ignored) &&
		strstr(edits, "switch on again");
}
