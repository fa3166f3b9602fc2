#include "tools/panelctl/setup/survey/boot.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "base/words.h"
#include "tools/panelctl/import/import.h"

bool boot_has_overlay(const struct boot *boot, const char *start)
{
	for (int i = 0; i < boot->overlay_count; i++)
		if (text_starts_with(boot->overlays[i].name, start))
			return true;
	return false;
}

static int count_alike(const struct boot_settings *settings, const struct boot_setting *one)
{
	int count = 0;

	for (int i = 0; i < settings->count; i++)
		count += settings->list[i].kind == one->kind &&
			 !strcmp(settings->list[i].name, one->name) &&
			 !strcmp(settings->list[i].value, one->value);
	return count;
}

const char *boot_addition(const struct boot *boot, enum boot_kind kind, const char *name)
{
	const struct boot_setting *last = boot_settings_find(&boot->now, kind, name);

	return last && count_alike(&boot->now, last) > count_alike(&boot->users, last) ? last->value
										       : NULL;
}

long overlay_parameter(const char *parameters, const char *name, long usual)
{
	for (const char *at = parameters; (at = strstr(at, name)); at++)
		if ((at == parameters || at[-1] == ',') && at[strlen(name)] == '=')
			usual = strtol(at + strlen(name) + 1, NULL, 0);
	return usual;
}

const struct device *overlay_device(const struct overlay *overlay, enum device_role role)
{
	for (int i = 0; i < overlay->devices.count; i++)
		if (overlay->devices.list[i].role == role)
			return &overlay->devices.list[i];
	return NULL;
}

/* A Raspberry Pi's two spellings, and Armbian's own overlays and the user's. */
struct path boot_find_overlay(const struct boot *boot, const struct host *host, const char *name)
{
	static const char *const places[][2] = { { "overlays/", ".dtbo" },
						 { "overlays/", "-overlay.dtb" },
						 { "overlay-user/", ".dtbo" },
						 { "dtb/*/overlay/@-", ".dtbo" },
						 { "dtb/overlay/@-", ".dtbo" } };
	struct path file = { "" };

	for (size_t i = 0; i < ARRAY_LENGTH(places) && !file.text[0] && !strpbrk(name, "/*?[");
	     i++) {
		const char *folder = places[i][0], *prefix = strchr(folder, '@');
		struct path pattern;

		text_format(pattern.text, sizeof(pattern.text), "%s/%.*s%s%s%s%s",
			    boot->files.folder + strlen(host->root), (int)strcspn(folder, "@"),
			    folder, prefix ? boot->overlay_prefix : "", prefix ? "-" : "", name,
			    places[i][1]);

		glob_t files = host_glob(host, pattern.text);

		if (files.gl_pathc)
			text_copy(file.text, sizeof(file.text), files.gl_pathv[0]);
		globfree(&files);
	}
	return file;
}

static bool read_tree(struct tree *tree, struct content *content, const char *path,
		      const char *parameters)
{
	struct error ignored; /* the firmware passes over such an overlay too */

	*tree = (struct tree){ 0 };
	*content = (struct content){ 0 };
	return path[0] && content_read(content, path, &ignored) &&
	       tree_is_overlay(content->bytes, content->size) &&
	       tree_init(tree, content->bytes, content->size, parameters, path, &ignored);
}

/* The firmware follows overlay_map.dtb from an old name to the new. */
static struct path find_renamed(const struct boot *boot, const struct host *host, const char *name)
{
	struct path file = { "" };
	struct content content;
	struct tree map;

	if (read_tree(&map, &content,
		      path_join(boot->files.folder, "overlays/overlay_map.dtb").text, ""))
		file = boot_find_overlay(boot, host,
					 node_text(node_child(map.nodes, name), "renamed"));
	tree_finish(&map);
	free(content.bytes);
	return file;
}

static void read_overlay(struct overlay *overlay, const struct boot *boot, const struct host *host)
{
	struct path modules = place_of_modules();
	struct content content;
	struct config module;
	struct error ignored;
	struct tree tree;

	if (!strchr(overlay->name, '/') &&
	    config_load_module(&module, overlay->name, modules.text, &ignored))
		text_copy(overlay->module, sizeof(overlay->module), module.module);
	overlay->file = boot_find_overlay(boot, host, overlay->name);
	if (!overlay->file.text[0])
		overlay->file = find_renamed(boot, host, overlay->name);
	overlay->devices.spi_bus = -1;
	if (read_tree(&tree, &content, overlay->file.text, overlay->parameters)) {
		overlay_list_devices(&overlay->devices, &tree);
		overlay->touch = import_touch(&tree);
		text_copy(overlay->left_out, sizeof(overlay->left_out), tree.left_out);
	} else {
		overlay->file.text[0] = '\0';
	}
	tree_finish(&tree);
	free(content.bytes);
}

/* A dtparam line belongs to the overlay before it. */
static void take_overlays(struct boot *boot, const struct host *host)
{
	struct overlay *last = NULL;

	for (const struct boot_setting *setting = boot->users.list;
	     setting < boot->users.list + boot->users.count; setting++) {
		if (setting->kind == BOOT_PARAMETER && last)
			text_append(last->parameters, PARAMETERS_SIZE, "%s%s=%s",
				    last->parameters[0] ? "," : "", setting->name, setting->value);
		if (setting->kind != BOOT_OVERLAY)
			continue;
		last = setting->name[0] && boot->overlay_count < OVERLAYS_MAX
			       ? &boot->overlays[boot->overlay_count++]
			       : NULL;
		if (!last)
			continue;
		last->name = setting->name;
		last->setting = setting;
		last->is_in_force = count_alike(&boot->now, setting) > 0;
		text_copy(last->parameters, PARAMETERS_SIZE, setting->value);
		for (const struct overlay *other = boot->overlays; other < last; other++)
			last->namesakes_before += strcmp(other->name, last->name) == 0;
	}
	for (int i = 0; i < boot->overlay_count; i++)
		read_overlay(&boot->overlays[i], boot, host);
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

	text_copy(boot->overlay_prefix, sizeof(boot->overlay_prefix),
		  value_of(settings, BOOT_VARIABLE, "overlay_prefix"));
	boot->enables_spi = strcmp(value_of(settings, BOOT_PARAMETER, "spi"), "on") == 0;
	boot->enables_audio = strcmp(value_of(settings, BOOT_PARAMETER, "audio"), "on") == 0;
	/* The mini UART's baud rate hangs on the core's clock, and a printer may be on it. */
	boot->holds_core_clock =
		value_of(settings, BOOT_VARIABLE, "core_freq_min")[0] ||
		strcmp(value_of(settings, BOOT_VARIABLE, "enable_uart"), "1") == 0 ||
		strcmp(value_of(settings, BOOT_VARIABLE, "force_turbo"), "1") == 0;
	for (int i = 0; i < settings->count; i++) {
		const struct boot_setting *word = &settings->list[i];
		const char *map = strstr(word->value, "map:");

		if (word->kind != BOOT_KERNEL_WORD || strcmp(word->name, "fbcon") != 0)
			continue;
		boot->sets_font |= strstr(word->value, "font:") != NULL;
		if (map)
			boot->moves_console = map[strlen("map:")] != '0';
	}
	words_take_int(&core, 1, 2000, &boot->core_mhz);
}

void boot_survey(struct boot *boot, const struct host *host)
{
	memset(boot, 0, sizeof(*boot));
	boot->files = boot_files_find(host->root);

	struct boot_settings *users = boot_settings_read_users(&boot->files, &boot->fault);
	struct boot_settings *now = users ? boot_settings_read(&boot->files, &boot->fault) : NULL;

	if (now) {
		boot->fault.text[0] = '\0';
		boot->users = *users;
		boot->now = *now;
		take_settings(boot, users);
		take_overlays(boot, host);
		boot->enables_spi |= boot_has_overlay(boot, "spi0-");
	}
	free(users);
	free(now);
}
