#include "tools/panelctl/setup/interview/question.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "tools/common/interrupt.h"
#include "tools/common/terminal.h"

bool question_ask(const char *question, const char *usual, char answer[CONFIG_PATH_SIZE],
		  struct error *error)
{
	char line[CONFIG_PATH_SIZE];

	printf(usual[0] ? "%s [%s] " : "%s %s", question, printable(usual).text);
	fflush(stdout);
	if (interrupt_was_caught() || !fgets(line, sizeof(line), stdin)) {
		putchar('\n');
		return FAIL(error, 0,
			    "no answer, so nothing was written; panelctl setup --module NAME --yes "
			    "asks no questions");
	}

	const char *start = line + strspn(line, " \t");
	size_t length = strlen(start);

	while (length && isspace((unsigned char)start[length - 1]))
		length--;
	if (length)
		text_format(answer, CONFIG_PATH_SIZE, "%.*s", (int)length, start);
	else
		text_copy(answer, CONFIG_PATH_SIZE, usual);
	return true;
}

int question_choose(const char *question, const char *const *options, struct error *error)
{
	char full[256], answer[CONFIG_PATH_SIZE];

	text_format(full, sizeof(full), "%s (%s", question, options[0]);
	for (int i = 1; options[i]; i++)
		text_append(full, sizeof(full), ", %s", options[i]);
	text_append(full, sizeof(full), ")");
	while (question_ask(full, options[0], answer, error))
		for (int i = 0; options[i]; i++)
			if (strncasecmp(options[i], answer, strlen(answer)) == 0)
				return i;
	return -1;
}
