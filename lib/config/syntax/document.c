/*
 * Versions of libconfig disagree on trailing commas, 010, large integers and @include, and all say
 * little more than "syntax error". So the tokens are first written out again in the plain form that
 * every version reads alike, and what has no such form is refused here, with its cause. Each
 * setting and list element starts a new line of that text, so that libconfig's line numbers index
 * document.origins.
 */
#include "config/syntax/document.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "config/syntax/lexer.h"

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

struct writer {
	struct scanner scanner;
	struct document *document;
	FILE *out;
};

static bool write_value(struct writer *writer, int depth);

static bool is_one_of(const char *word, const char *a, const char *b)
{
	return strcasecmp(word, a) == 0 || strcasecmp(word, b) == 0;
}

static bool start_setting(struct writer *writer)
{
	struct document *document = writer->document;

	if (document->count == SETTINGS_MAX)
		return FAIL_SCAN(&writer->scanner,
				 "too many settings; at most %d, list elements included",
				 SETTINGS_MAX);
	if (document->count)
		fputc('\n', writer->out);
	document->origins[document->count++] = writer->scanner.origin;
	return true;
}

/* Digits with a point, an exponent or both. */
static bool is_float(const char *text)
{
	size_t whole = strspn(text, DIGITS);
	const char *at = text + whole;
	size_t fraction = 0;

	if (*at == '.') {
		fraction = strspn(++at, DIGITS);
		at += fraction;
	}
	if (*at == 'e' || *at == 'E') {
		at += at[1] == '+' || at[1] == '-' ? 2 : 1;
		if (!isdigit((unsigned char)*at))
			return false;
		at += strspn(at, DIGITS);
	}
	return whole + fraction > 0 && at != text + whole && !*at;
}

static bool write_number(struct writer *writer, const char *digits)
{
	struct scanner *scanner = &writer->scanner;
	const char *word = scanner->text;
	bool is_hex = strncasecmp(digits, "0x", 2) == 0;
	char *end;
	long long value = strtoll(word, &end, is_hex ? 16 : 10);

	if (is_float(digits)) {
		fputs(word, writer->out);
		return true;
	}
	if (end == word || (*end && !is_one_of(end, "L", "LL")))
		return FAIL_SCAN(
			scanner,
			"%.64s is not a number; write it like 25, 0x19, 2.5 or 32e6, with no "
			"unit, or put text in double quotes",
			word);
	if (digits[0] == '0' && isdigit((unsigned char)digits[1]))
		return FAIL_SCAN(
			scanner,
			"%.64s could be octal or decimal; drop the leading zero, or write 0x "
			"for hexadecimal",
			word);
	if (value < -INT_MAX || value > INT_MAX)
		return FAIL_SCAN(scanner, "%.64s is too large; integers go up to %d", word,
				 INT_MAX);
	fprintf(writer->out, "%lld", value);
	return true;
}

static bool write_word(struct writer *writer)
{
	struct scanner *scanner = &writer->scanner;
	const char *word = scanner->text;
	const char *digits = word + (word[0] == '-' || word[0] == '+');

	if (isdigit((unsigned char)digits[digits[0] == '.']))
		return write_number(writer, digits);
	if (is_one_of(word, "yes", "on") || is_one_of(word, "no", "off"))
		return FAIL_SCAN(scanner, "%s is not a value; write %s", word,
				 is_one_of(word, "yes", "on") ? "true" : "false");
	if (word[0] == '\'')
		return FAIL_SCAN(scanner, "single quotes do not make a string; use double quotes");
	if (!is_one_of(word, "true", "false"))
		return FAIL_SCAN(scanner, "%.64s is not a value; text needs quotes: \"%.64s\"",
				 word, word);
	fputs(word, writer->out);
	return true;
}

static bool fail_unclosed(struct scanner *scanner, struct origin opening, int closer)
{
	return FAIL_AT(scanner->error, opening, scanner->setting,
		       "the bracket opened here is never closed; add %c", closer);
}

/* An array is written as a list, which may mix types. */
static bool write_list(struct writer *writer, int closer, int depth)
{
	struct scanner *scanner = &writer->scanner;
	struct origin opening = scanner->origin;

	fputc('(', writer->out);
	for (bool first = true; scanner->type != closer; first = false) {
		if (!scanner_next(scanner))
			return false;
		if (scanner->type == TOKEN_END)
			return fail_unclosed(scanner, opening, closer);
		if (scanner->type == closer)
			break;
		if (!first)
			fputc(',', writer->out);
		if (!start_setting(writer) || !write_value(writer, depth) || !scanner_next(scanner))
			return false;
		if (scanner->type == TOKEN_END)
			return fail_unclosed(scanner, opening, closer);
		if (scanner->type != ',' && scanner->type != closer)
			return FAIL_SCAN(scanner, "unexpected %.64s in a list; write a comma or %c",
					 scanner->text, closer);
	}
	fputc(')', writer->out);
	return true;
}

static bool check_name(struct scanner *scanner)
{
	const char *word = scanner->text;
	size_t length = strspn(word, LETTERS DIGITS "_-");

	if (isdigit((unsigned char)word[0]))
		return FAIL_SCAN(
			scanner,
			"unexpected %.64s; a number has no commas or spaces, and a list needs "
			"[ ]",
			word);
	if (length && word[length] == '.')
		return FAIL_SCAN(scanner, "%.64s has a dot; write %.*s = { %.64s = ...; };", word,
				 min_int((int)length, CONFIG_NAME_SIZE), word, word + length + 1);
	if (!length || !strchr(LETTERS, word[0]) || word[length] || length >= CONFIG_NAME_SIZE ||
	    is_one_of(word, "true", "false"))
		return FAIL_SCAN(scanner, "unexpected %.64s; write name = value;", word);
	return true;
}

/* From the name to the token after the value. */
static bool write_member(struct writer *writer, int depth)
{
	struct scanner *scanner = &writer->scanner;
	size_t group_length = strlen(scanner->setting);
	struct origin origin = scanner->origin;

	if (!check_name(scanner) || !start_setting(writer))
		return false;
	fprintf(writer->out, "%s=", scanner->text);
	text_append(scanner->setting, sizeof(scanner->setting), "%s%s", group_length ? "." : "",
		    scanner->text);
	if (!scanner_next(scanner))
		return false;
	if (scanner->type != '=')
		return FAIL_AT(scanner->error, origin, scanner->setting,
			       "no = follows the name; write name = value;");
	if (!scanner_next(scanner))
		return false;

	/* libconfig joins strings that follow one another. */
	bool is_string = scanner->type == TOKEN_STRING;

	do {
		if (!write_value(writer, depth) || !scanner_next(scanner))
			return false;
	} while (is_string && scanner->type == TOKEN_STRING);
	fputc(';', writer->out);
	scanner->setting[group_length] = '\0';
	return true;
}

static bool write_members(struct writer *writer, int closer, int depth)
{
	struct scanner *scanner = &writer->scanner;
	struct origin opening = scanner->origin;
	bool ok = scanner_next(scanner);

	while (ok && scanner->type != closer) {
		if (scanner->type == TOKEN_END)
			return fail_unclosed(scanner, opening, closer);
		if (scanner->type == ';' || scanner->type == ',')
			ok = scanner_next(scanner);
		else
			ok = write_member(writer, depth);
	}
	return ok;
}

/* Stays on the value's last token. */
static bool write_value(struct writer *writer, int depth)
{
	struct scanner *scanner = &writer->scanner;

	if (scanner->type == TOKEN_WORD)
		return write_word(writer);
	if (scanner->type == TOKEN_STRING) {
		fputs(scanner->text, writer->out);
		return true;
	}
	if (scanner->type != '{' && scanner->type != '[' && scanner->type != '(')
		return FAIL_SCAN(scanner, "a value is missing before %s",
				 scanner->type == TOKEN_END ? "the end of the file"
							    : scanner->text);
	if (depth == NESTING_MAX)
		return FAIL_SCAN(scanner, "nested too deeply; at most %d levels", NESTING_MAX);
	if (scanner->type != '{')
		return write_list(writer, scanner->type == '[' ? ']' : ')', depth + 1);

	fputc('{', writer->out);
	if (!write_members(writer, '}', depth + 1))
		return false;
	fputc('}', writer->out);
	return true;
}

static struct origin origin_of_line(const struct document *document, int line)
{
	if (line < 1 || line > document->count)
		return (struct origin){ .file = document->path, .line = 1 };
	return document->origins[line - 1];
}

static bool parse(struct document *document, const char *text, struct error *error)
{
	if (config_read_string(&document->tree, text))
		return true;

	int line = config_error_line(&document->tree);
	const char *cause = config_error_text(&document->tree);
	struct origin origin = origin_of_line(document, line);

	if (!text_starts_with(cause, "duplicate"))
		return FAIL_AT(error, origin, "", "%s", cause);
	for (; line > 1 && *text; text++)
		line -= *text == '\n';
	return FAIL_AT(error, origin, "", "%.*s: set twice in one group; keep one of the two",
		       (int)strcspn(text, "="), text);
}

static bool fail_for_memory(const char *path, struct error *error)
{
	return FAIL(error, ENOMEM, "%s: out of memory; free some memory", path);
}

static bool rewrite_and_parse(struct writer *writer, struct error *error)
{
	const char *path = writer->document->path;
	char *text = NULL;
	size_t size = 0;

	writer->out = open_memstream(&text, &size);
	if (!writer->out)
		return fail_for_memory(path, error);

	bool ok = write_members(writer, TOKEN_END, 0);
	bool is_cut = ferror(writer->out);

	if (fclose(writer->out) != 0 || is_cut || !text)
		ok = fail_for_memory(path, error);
	ok = ok && parse(writer->document, text, error);
	free(text);
	return ok;
}

struct document *document_create(struct input input, struct inputs *inputs, struct error *error)
{
	struct writer writer = { .document = allocate(1, sizeof(struct document), error) };

	scanner_init(&writer.scanner, input, inputs, error);
	if (writer.document) {
		writer.document->path = input.path;
		config_init(&writer.document->tree);
		if (!rewrite_and_parse(&writer, error)) {
			document_destroy(writer.document);
			writer.document = NULL;
		}
	}
	scanner_finish(&writer.scanner);
	return writer.document;
}

void document_destroy(struct document *document)
{
	if (document)
		config_destroy(&document->tree);
	free(document);
}

struct origin document_origin(const struct document *document, const config_setting_t *setting)
{
	return origin_of_line(document, (int)config_setting_source_line(setting));
}
