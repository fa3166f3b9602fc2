#include "config/keys/suggest.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "config/keys/schema.h"

static bool same_letter(char a, char b)
{
	return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, changes and swaps of neighbours. Only a name's length is compared. */
static int edit_distance(const char *a, const char *b)
{
	int a_length = (int)strnlen(a, CONFIG_NAME_SIZE);
	int b_length = (int)strnlen(b, CONFIG_NAME_SIZE);
	uint8_t cost[CONFIG_NAME_SIZE + 1][CONFIG_NAME_SIZE + 1] = { { 0 } };

	for (int i = 0; i <= a_length; i++) {
		for (int j = 0; j <= b_length; j++) {
			int best = i + j;

			if (i && j)
				best = min_int(min_int(cost[i - 1][j], cost[i][j - 1]) + 1,
					       cost[i - 1][j - 1] +
						       !same_letter(a[i - 1], b[j - 1]));
			if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
			    same_letter(a[i - 2], b[j - 1]))
				best = min_int(best, cost[i - 2][j - 2] + 1);
			cost[i][j] = (uint8_t)best;
		}
	}
	return cost[a_length][b_length];
}

bool nearest_consider(struct nearest *nearest, const char *candidate)
{
	const char *word = nearest->word;
	int length = (int)strnlen(word, CONFIG_NAME_SIZE);
	int distance = edit_distance(word, candidate);
	/* As `speed` for speed_hz, or `dc_pin` for dc. */
	bool is_part = (length >= 3 && strcasestr(candidate, word)) ||
		       (strlen(candidate) >= 2 && strcasestr(word, candidate) == word);

	if (distance > length / 3 + 1 && !is_part)
		return false;
	if (nearest->found && distance >= nearest->distance)
		return false;
	nearest->found = candidate;
	nearest->distance = distance;
	return true;
}

void list_append(char *list, size_t size, const char *item)
{
	text_append(list, size, "%s%s", list[0] ? ", " : "", item);
}

/* A NULL group stands for all. */
static const char *nearest_path(const char *group, const char *name)
{
	struct nearest nearest = { .word = name };
	const char *path = NULL;

	/* The one key outside the table, as it is needed before the table is applied. */
	if ((!group || !group[0]) && nearest_consider(&nearest, "module"))
		path = "module";
	for (const struct key *key = config_keys; key->path; key++)
		if ((!group || key_is_in(key, group)) && nearest_consider(&nearest, key_name(key)))
			path = key->path;
	return path;
}

static void list_namesakes(char *list, size_t size, const char *name)
{
	if (strcasecmp(name, "module") == 0)
		list_append(list, size, "module");
	for (const struct key *key = config_keys; key->path; key++)
		if (strcasecmp(key_name(key), name) == 0)
			text_append(list, size, "%s%s", list[0] ? " or " : "", key->path);
}

void suggest_key(char *advice, size_t size, const char *group, const char *name)
{
	char list[CONFIG_PATH_SIZE] = "";
	const char *path = nearest_path(group, name);

	list_namesakes(list, sizeof(list), name);
	if (list[0])
		path = list;
	if (!path)
		path = nearest_path(NULL, name);
	if (path) {
		text_format(advice, size, "did you mean %s%s?", path,
			    group[0] && !strchr(path, '.') ? ", at the top level" : "");
		return;
	}

	if (!group[0])
		list_append(list, sizeof(list), "module");
	for (const struct key *key = config_keys; key->path; key++)
		if (key_is_in(key, group))
			list_append(list, sizeof(list), key_name(key));
	text_format(advice, size, "%s has %s", group[0] ? group : "the top level", list);
}
