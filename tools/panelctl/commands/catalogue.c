#include "tools/panelctl/commands/catalogue.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "config/places.h"

static void take_text(char *to, size_t size, const char *from)
{
	text_copy(to, size, from);
	text_make_printable(to);
}

static void describe(struct catalogue_entry *entry, const char *name, const struct config *module)
{
	const struct panel_config *panel = &module->panel;
	struct module_aliases aliases = { 0 };
	struct error ignored;

	take_text(entry->name, sizeof(entry->name), name);
	take_text(entry->group, sizeof(entry->group), panel->group[0] ? panel->group : "Others");
	take_text(entry->controller, sizeof(entry->controller), panel->controller);
	take_text(entry->description, sizeof(entry->description), panel->description);
	text_format(entry->size, sizeof(entry->size), "%dx%d", panel->width, panel->height);
	entry->touch = module->touch.enabled ? touch_type_name(module->touch.type) : "";
	for (int bus = 0; bus < BUS_TYPE_COUNT; bus++)
		if (module->interfaces[bus].present)
			text_append(entry->buses, sizeof(entry->buses), "%s%s",
				    entry->buses[0] ? " " : "", bus_type_name((enum bus_type)bus));
	config_read_aliases(&aliases, module->module_path, &ignored);
	for (int i = 0; i < aliases.count; i++)
		text_append(entry->aliases, sizeof(entry->aliases), "%s%s", i ? ", " : "",
			    aliases.names[i]);
	text_make_printable(entry->aliases);
}

static int compare_entries(const void *a, const void *b)
{
	const struct catalogue_entry *first = a, *second = b;
	int by_group = strcmp(first->group, second->group);

	return by_group ? by_group : strcmp(first->name, second->name);
}

struct catalogue *catalogue_read(const char *folder, const char *installed, struct error *error)
{
	struct module_names modules;
	struct catalogue *catalogue = config_list_modules(&modules, folder, error)
					      ? allocate(1, sizeof(*catalogue), error)
					      : NULL;
	struct config module;
	struct path path;

	if (!catalogue)
		return NULL;
	for (int i = 0; i < modules.count; i++) {
		text_format(path.text, sizeof(path.text), "%s/%s.conf", folder, modules.names[i]);
		if (config_load_module(&module, path.text, installed, error))
			describe(&catalogue->entries[catalogue->count++], modules.names[i],
				 &module);
		else
			fprintf(stderr, "panelctl: warning: %s\n", error->text);
	}
	qsort(catalogue->entries, (size_t)catalogue->count, sizeof(catalogue->entries[0]),
	      compare_entries);
	return catalogue;
}

/* Sellers add letters to a chip's name, and the files do not all spell out inches. */
static bool has_word(const struct catalogue_entry *entry, const char *all, char *word)
{
	char *inches = strcasestr(word, "inch");

	if (inches)
		inches[inches > word && inches[-1] == '-' ? -1 : 0] = '\0';
	return strcasestr(all, word) ||
	       (entry->controller[0] &&
		strncasecmp(word, entry->controller, strlen(entry->controller)) == 0);
}

bool catalogue_matches(const struct catalogue_entry *entry, const char *words)
{
	char all[sizeof(*entry) + 64], rest[CONFIG_PATH_SIZE], *place;
	int width = (int)strcspn(entry->size, "x");

	/* People give a size either way round. */
	text_format(all, sizeof(all), "%s %s %s %s %s %s %s %s %sx%.*s", entry->name, entry->group,
		    entry->controller, entry->description, entry->aliases, entry->buses,
		    entry->touch, entry->size, entry->size + width + 1, width, entry->size);
	text_copy(rest, sizeof(rest), words);
	for (char *word = strtok_r(rest, " \t\"", &place); word;
	     word = strtok_r(NULL, " \t\"", &place))
		if (!has_word(entry, all, word))
			return false;
	return true;
}
