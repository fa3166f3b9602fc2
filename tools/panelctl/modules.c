/* Lists the module files. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "tools/common/terminal.h"
#include "tools/panelctl/commands.h"

static void print_module(const char *name, const struct config *module)
{
	char size[32], buses[128] = "", description[CONFIG_TEXT_SIZE];
	struct module_aliases aliases;
	struct error ignored;

	text_format(size, sizeof(size), "%dx%d", module->panel.width, module->panel.height);
	for (int bus = 0; bus < BUS_TYPE_COUNT; bus++)
		if (module->interfaces[bus].present)
			text_append(buses, sizeof(buses), "%s%s", buses[0] ? " " : "",
				    bus_type_name((enum bus_type)bus));
	text_copy(description, sizeof(description), module->panel.description);
	text_make_printable(description);
	printf("%-22s %-8s %s\n    %s\n", name, size, buses, description);
	if (!config_read_aliases(&aliases, module->module_path, &ignored) || !aliases.count)
		return;
	fputs("    Also called", stdout);
	for (int i = 0; i < aliases.count; i++)
		printf("%s %s", i ? "," : "", printable(aliases.names[i]).text);
	putchar('\n');
}

/* A file that cannot be loaded is reported, and the rest are still listed. */
static bool print_folder(const char *folder, const char *installed, struct error *error)
{
	struct module_names modules;
	struct config module;
	struct path path;

	if (!config_list_modules(&modules, folder, error))
		return false;
	for (int i = 0; i < modules.count; i++) {
		text_format(path.text, sizeof(path.text), "%s/%s.conf", folder, modules.names[i]);
		text_make_printable(modules.names[i]);
		if (config_load_module(&module, path.text, installed, error))
			print_module(modules.names[i], &module);
		else
			fprintf(stderr, "panelctl: warning: %s\n", error->text);
	}
	return true;
}

static bool is_same_folder(const char *a, const char *b)
{
	char *first = realpath(a, NULL), *second = realpath(b, NULL);
	bool same = first && second && strcmp(first, second) == 0;

	free(first);
	free(second);
	return same;
}

int run_modules(struct invocation *invocation)
{
	struct path installed = place_of_modules(),
		    own = place_of_own_modules(invocation->config_path);

	if (invocation->count)
		return fail_usage(invocation, "");
	if (!print_folder(installed.text, installed.text, &invocation->error))
		return EXIT_FAILURE;
	if (access(own.text, F_OK) < 0 || is_same_folder(own.text, installed.text))
		return EXIT_SUCCESS;
	printf("\nIn %s%s:\n", strchr(own.text, '/') ? "" : "./", printable(own.text).text);
	return print_folder(own.text, installed.text, &invocation->error) ? EXIT_SUCCESS
									  : EXIT_FAILURE;
}
