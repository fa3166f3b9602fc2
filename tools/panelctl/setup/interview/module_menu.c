#include "tools/panelctl/setup/interview/module_menu.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/words.h"
#include "tools/panelctl/commands/catalogue.h"
#include "tools/panelctl/setup/interview/question.h"

enum { NAME_WIDTH = 26 };

static void print_names(const struct catalogue *catalogue)
{
	const struct catalogue_entry *entries = catalogue->entries;

	for (int i = 0; i < catalogue->count; i++) {
		if (i == 0 || strcmp(entries[i].group, entries[i - 1].group) != 0)
			printf("%s:\n", entries[i].group);
		printf("%3d %-*s %.*s%s%s%s\n", i + 1, NAME_WIDTH, entries[i].name,
		       (int)strcspn(entries[i].description, ":"), entries[i].description,
		       entries[i].aliases[0] ? " (" : "", entries[i].aliases,
		       entries[i].aliases[0] ? ")" : "");
	}
}

/* Returns how many there are, and gives the last. */
static int print_matches(const struct catalogue *catalogue, const char *words, const char **last)
{
	int count = 0;

	for (int i = 0; words[0] && i < catalogue->count; i++) {
		const struct catalogue_entry *entry = &catalogue->entries[i];

		if (!catalogue_matches(entry, words))
			continue;
		printf("%3d %-*s %s\n", i + 1, NAME_WIDTH, entry->name, entry->description);
		*last = entry->name;
		count++;
	}
	return count;
}

/* The user's own come last, under one heading. */
static struct catalogue *read_all(const struct choices *choices, struct error *error)
{
	struct path installed = place_of_modules(),
		    folder = place_of_own_modules(choices->draft.path);
	struct catalogue *all = catalogue_read(installed.text, installed.text, error);
	struct error ignored; /* there is seldom such a folder */
	struct catalogue *own = all ? catalogue_read(folder.text, installed.text, &ignored) : NULL;

	for (int i = 0; own && i < own->count && all->count < MODULES_MAX; i++) {
		all->entries[all->count] = own->entries[i];
		text_copy(all->entries[all->count++].group, CONFIG_NAME_SIZE, "Your own");
	}
	free(own);
	return all;
}

bool module_menu(struct choices *choices, const char *proposed, struct error *error)
{
	struct catalogue *catalogue = read_all(choices, error);
	char usual[CONFIG_NAME_SIZE], answer[CONFIG_PATH_SIZE];
	bool picked = false;

	if (!catalogue)
		return false;
	print_names(catalogue);
	text_copy(usual, sizeof(usual), proposed);
	while (!picked && question_ask("Which module? Give its number, the name on the board, or "
				       "words to search for.",
				       usual, answer, error)) {
		struct words words = words_of(answer);
		const char *last = "";
		int number = 0;
		/* A larger one is part of a name or a size, such as 7789. */
		bool is_number =
			words_take_int(&words, 0, max_int(catalogue->count, 99), &number) &&
			words_at_end(&words);

		if (!answer[0] || (is_number && (number < 1 || number > catalogue->count))) {
			printf("Give a number from 1 to %d, or a word.\n", catalogue->count);
			continue;
		}
		picked = choices_pick_module(
			choices, is_number ? catalogue->entries[number - 1].name : answer, error);

		int count = picked ? 0 : print_matches(catalogue, answer, &last);

		if (count)
			text_copy(usual, sizeof(usual), count == 1 ? last : "");
		else if (!picked)
			puts(error->text);
	}
	free(catalogue);
	return picked;
}
