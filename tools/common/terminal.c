#include "tools/common/terminal.h"

#include <string.h>

#include "base/text.h"

struct path printable(const char *path)
{
	struct path shown;

	text_copy(shown.text, sizeof(shown.text), path);
	text_make_printable(shown.text);
	return shown;
}

void print_lines(char *text)
{
	for (char *at = text; *at;) {
		char *end = at + strcspn(at, "\t\n"), separator = *end;

		*end = '\0';
		text_make_printable(at);
		*end = separator;
		at = end + (separator != '\0');
	}
	fputs(text, stdout);
}
