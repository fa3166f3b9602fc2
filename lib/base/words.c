#include "base/words.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

#define BLANKS " \t\r\n"
#define BOM "\xef\xbb\xbf"

struct words words_of(const char *text)
{
	return (struct words){ text_starts_with(text, BOM) ? text + strlen(BOM) : text };
}

bool words_at_end(struct words *words)
{
	for (;;) {
		words->rest += strspn(words->rest, BLANKS);
		if (*words->rest != '#')
			return !*words->rest;
		words->rest += strcspn(words->rest, "\r\n");
	}
}

/* Takes the next word if it ends just there. */
static bool take_until(struct words *words, const char *end)
{
	if (end != words->rest + strcspn(words->rest, BLANKS "#"))
		return false;
	words->rest = end;
	return true;
}

bool words_take(struct words *words, const char *word)
{
	return !words_at_end(words) && text_starts_with(words->rest, word) &&
	       take_until(words, words->rest + strlen(word));
}

bool words_take_int64(struct words *words, int64_t low, int64_t high, int64_t *value)
{
	char *end;

	if (words_at_end(words))
		return false;
	errno = 0;

	long long number = strtoll(words->rest, &end, 10);

	if (errno || number < low || number > high || !take_until(words, end))
		return false;
	*value = number;
	return true;
}

bool words_take_int(struct words *words, int low, int high, int *value)
{
	int64_t wide;

	if (!words_take_int64(words, low, high, &wide))
		return false;
	*value = (int)wide;
	return true;
}

bool words_take_double(struct words *words, double *value)
{
	char *end;

	if (words_at_end(words))
		return false;
	*value = strtod(words->rest, &end);
	return take_until(words, end);
}
