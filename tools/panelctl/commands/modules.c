/* Lists the module files. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "tools/common/terminal.h"
#include "tools/panelctl/commands.h"
#include "tools/panelctl/commands/catalogue.h"

static void print_own_heading(const char *folder)
{
	printf("\nIn %s%s:\n", strchr(folder, '/') ? "" : "./", printable(folder).text);
}

/*
 * Returns how many were found, or -1. Headings are indented like all else that is no name, since
 * scripts take the lines that are not.
 */
static int print_folder(const char *folder, const char *installed, const char *words,
			struct error *error)
{
	struct catalogue *catalogue = catalogue_read(folder, installed, error);
	const char *group = "";
	int found = 0;

	if (!catalogue)
		return -1;
	if (folder != installed && !words[0])
		print_own_heading(folder);
	for (const struct catalogue_entry *entry = catalogue->entries;
	     entry < catalogue->entries + catalogue->count; entry++) {
		if (!catalogue_matches(entry, words))
			continue;
		if (folder != installed && words[0] && !found)
			print_own_heading(folder);
		if (folder == installed && strcmp(group, entry->group) != 0)
			printf("%s  == %s ==\n", found ? "\n" : "", entry->group);
		group = entry->group;
		found++;
		printf("%-22s %-8s %s\n    %s\n", entry->name, entry->size, entry->buses,
		       entry->description);
		if (entry->aliases[0])
			printf("    Also called %s\n", entry->aliases);
	}
	free(catalogue);
	return found;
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
	struct error *error = &invocation->error;
	char words[CONFIG_PATH_SIZE] = "";

	for (int i = 0; i < invocation->count; i++)
		if (invocation->arguments[i][0] == '-' ||
		    !text_append(words, sizeof(words), "%s%s", i ? " " : "",
				 invocation->arguments[i]))
			return fail_usage(invocation, "[WORD...]");

	bool has_own = access(own.text, F_OK) == 0 && !is_same_folder(own.text, installed.text);
	int found = print_folder(installed.text, installed.text, words, error);
	int found_own =
		found >= 0 && has_own ? print_folder(own.text, installed.text, words, error) : 0;

	if (found < 0 || found_own < 0)
		return EXIT_FAILURE;
	if (found || found_own || !words[0])
		return EXIT_SUCCESS;
	error_format(error, 0,
		     "no module matches \"%s\"; try the controller's name or the size, or make a "
		     "module of the old driver's file with panelctl import",
		     words);
	return EXIT_FAILURE;
}
