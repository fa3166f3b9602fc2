/* The kernel's panel-mipi-dbi firmware, and the text that mipi-dbi-cmd compiles to it. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "config/syntax/input.h"
#include "tools/panelctl/import/parts.h"

#define FORMATS "panel-mipi-dbi firmware, its text, or a compiled fbtft overlay"

enum { VERSION_AT = 15, FIRST_RECORD_AT = 16, RECORD_HEAD_BYTES = 2 };

static const char magic[VERSION_AT] = "MIPI DBI";

bool is_firmware(const uint8_t *bytes, size_t size)
{
	return size >= strlen(magic) && memcmp(bytes, magic, strlen(magic)) == 0;
}

/* A NOP with one parameter stands for a wait. */
static bool add_record(struct import *import, int opcode, const uint8_t *parameters, int count)
{
	if (opcode != 0 || count != 1)
		return table_add_command(import, opcode, parameters, count);
	table_add_wait(import, parameters[0]);
	return true;
}

bool read_firmware(struct import *import, const uint8_t *bytes, size_t size)
{
	import->format = "panel-mipi-dbi firmware";
	if (size < FIRST_RECORD_AT + RECORD_HEAD_BYTES)
		return FAIL(import->error, 0,
			    "%s is cut short before its first command; copy it again",
			    import->path);
	if (memcmp(bytes, magic, sizeof(magic)) != 0)
		return FAIL(import->error, 0,
			    "%s starts like firmware, but its heading is damaged; copy it again, "
			    "as a binary file",
			    import->path);
	if (bytes[VERSION_AT] != 1)
		return FAIL(
			import->error, 0,
			"%s is firmware of version %d, and only 1 is known; import its text form",
			import->path, bytes[VERSION_AT]);
	for (size_t at = FIRST_RECORD_AT; at < size;
	     at += RECORD_HEAD_BYTES + (size_t)bytes[at + 1]) {
		if (size - at < RECORD_HEAD_BYTES || size - at - RECORD_HEAD_BYTES < bytes[at + 1])
			return FAIL(import->error, 0,
				    "%s is cut short or damaged: command 0x%02X, at byte %zu, runs "
				    "past its end; copy it again",
				    import->path, bytes[at], at);
		if (!add_record(import, bytes[at], bytes + at + RECORD_HEAD_BYTES, bytes[at + 1]))
			return false;
	}
	return true;
}

/* As Python reads a number: 010 is an error there, and not eight. */
static bool read_byte(const char *word, uint8_t *byte)
{
	static const struct {
		const char *prefix, *digits;
		int radix;
	} kinds[] = { { "0x", "0123456789abcdefABCDEF", 16 },
		      { "0o", "01234567", 8 },
		      { "0b", "01", 2 },
		      { "0", "0", 10 },
		      { "", "0123456789", 10 } };
	size_t kind = 0;
	char digits[32];
	size_t count = 0;

	while (strncasecmp(word, kinds[kind].prefix, strlen(kinds[kind].prefix)) != 0)
		kind++;
	for (word += kinds[kind].radix == 10 ? 0 : 2; *word && count < sizeof(digits) - 1; word++)
		if (*word != '_')
			digits[count++] = *word;
	digits[count] = '\0';

	unsigned long value = strtoul(digits, NULL, kinds[kind].radix);

	*byte = (uint8_t)value;
	return !*word && count && strspn(digits, kinds[kind].digits) == count && value <= UINT8_MAX;
}

static bool read_line(struct import *import, char *line, int number)
{
	static const char blanks[] = " \t\f\v";
	uint8_t bytes[1 + INIT_PARAMETERS_MAX] = { 0 };
	int count = 0;
	char *place;

	line[strcspn(line, "#")] = '\0';

	const char *keyword = strtok_r(line, blanks, &place);
	bool is_wait = keyword && strcmp(keyword, "delay") == 0;

	if (!keyword)
		return true;
	if (!is_wait && strcmp(keyword, "command") != 0)
		return FAIL(import->error, 0, "%s:%d: \"%s\" is neither command nor delay; %s",
			    import->path, number, plain(keyword).text,
			    import->command_count ? "fix that line, and keep each command on one"
						  : "give " FORMATS);
	for (const char *word; (word = strtok_r(NULL, blanks, &place)); count++) {
		if (count == (int)sizeof(bytes))
			return FAIL(import->error, 0,
				    "%s:%d: a command has at most %d parameters; check for lines "
				    "that have run together",
				    import->path, number, INIT_PARAMETERS_MAX);
		if (!read_byte(word, &bytes[count]))
			return FAIL(import->error, 0,
				    "%s:%d: \"%s\" is no number from 0 to 255; %s", import->path,
				    number, plain(word).text,
				    is_wait ? "write a longer wait as several"
					    : "write it like 0x3A or 58");
	}
	if (is_wait ? count != 1 : count == 0)
		return FAIL(import->error, 0, "%s:%d: %s", import->path, number,
			    is_wait ? "a delay has one number; write it like delay 120"
				    : "the command has no opcode; write it like command 0x11");
	return is_wait ? add_record(import, 0, bytes, 1)
		       : add_record(import, bytes[0], bytes + 1, count - 1);
}

static bool read_lines(struct import *import, char *text)
{
	while (text_starts_with(text, "\xef\xbb\xbf")) /* a byte-order mark */
		text += 3;
	if (strstr(text, "/dts-v1/"))
		return FAIL(import->error, 0,
			    "%s is an overlay's source; compile it with dtc -@ -o NAME.dtbo, and "
			    "import that",
			    import->path);
	for (int number = 1; text; number++)
		if (!read_line(import, strsep(&text, "\n"), number))
			return false;
	return true;
}

bool read_firmware_text(struct import *import, const void *bytes, size_t size)
{
	struct inputs *inputs = allocate(1, sizeof(*inputs), import->error);
	struct input input = { 0 };
	bool is_read = inputs &&
		       (input_decode(&input, inputs, import->path, bytes, size, import->error) ||
			FAIL(import->error, 0, "%s is damaged, or of no known kind; give " FORMATS,
			     import->path)) &&
		       read_lines(import, input.text);

	import->format = "panel-mipi-dbi's text form";
	free(input.text);
	free(inputs);
	return is_read;
}
