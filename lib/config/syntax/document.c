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
	struct lexer lexer;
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
		return FAIL_LEXING(&writer->lexer,
				   "too many settings; at most %d, list elements included",
				   SETTINGS_MAX);
	if (document->count)
		fputc('\n', writer->out);
	document->origins[document->count++] = writer->lexer.origin;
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
	struct lexer *lexer = &writer->lexer;
	const char *word = lexer->text;
	bool is_hex = strncasecmp(digits, "0x", 2) == 0;
	char *end;
	long long value = strtoll(word, &end, is_hex ? 16 : 10);

	if (is_float(digits)) {
		fputs(word, writer->out);
		return true;
	}
	if (end == word || (*end && !is_one_of(end, "L", "LL")))
		return FAIL_LEXING(
			lexer,
			"%.64s is not a number; write it like 25, 0x19, 2.5 or 32e6, with no "
			"unit, or put text in double quotes",
			word);
	if (digits[0] == '0' && isdigit((unsigned char)digits[1]))
		return FAIL_LEXING(
			lexer,
			"%.64s could be octal or decimal; drop the leading zero, or write 0x "
			"for hexadecimal",
			word);
	if (value < -INT_MAX || value > INT_MAX)
		return FAIL_LEXING(lexer, "%.64s is too large; integers go up to %d", word,
				   INT_MAX);
	fprintf(writer->out, "%lld", value);
	return true;
}

static bool write_word(struct writer *writer)
{
	struct lexer *lexer = &writer->lexer;
	const char *word = lexer->text;
	const char *digits = word + (word[0] == '-' || word[0] == '+');

	if (isdigit((unsigned char)digits[digits[0] == '.']))
		return write_number(writer, digits);
	if (is_one_of(word, "yes", "on") || is_one_of(word, "no", "off"))
		return FAIL_LEXING(lexer, "%s is not a value; write %s", word,
				   is_one_of(word, "yes", "on") ? "true" : "false");
	if (word[0] == '\'')
		return FAIL_LEXING(lexer, "single quotes do not make a string; use double quotes");
	if (!is_one_of(word, "true", "false"))
		return FAIL_LEXING(lexer, "%.64s is not a value; text needs quotes: \"%.64s\"",
				   word, word);
	fputs(word, writer->out);
	return true;
}

static bool fail_unclosed(struct lexer *lexer, struct origin opening, int closer)
{
	return FAIL_AT(lexer->error, opening, lexer->setting,
		       "the bracket opened here is never closed; add %c", closer);
}

/* An array is written as a list, which may mix types. */
static bool write_list(struct writer *writer, int closer, int depth)
{
	struct lexer *lexer = &writer->lexer;
	struct origin opening = lexer->origin;

	fputc('(', writer->out);
	for (bool first = true; lexer->type != closer; first = false) {
		if (!lexer_next(lexer))
			return false;
		if (lexer->type == TOKEN_END)
			return fail_unclosed(lexer, opening, closer);
		if (lexer->type == closer)
			break;
		if (!first)
			fputc(',', writer->out);
		if (!start_setting(writer) || !write_value(writer, depth) || !lexer_next(lexer))
			return false;
		if (lexer->type == TOKEN_END)
			return fail_unclosed(lexer, opening, closer);
		if (lexer->type != ',' && lexer->type != closer)
			return FAIL_LEXING(lexer, "unexpected %.64s in a list; write a comma or %c",
					   lexer->text, closer);
	}
	fputc(')', writer->out);
	return true;
}

static bool check_name(struct lexer *lexer)
{
	const char *word = lexer->text;
	size_t length = strspn(word, LETTERS DIGITS "_-");

	if (isdigit((unsigned char)word[0]))
		return FAIL_LEXING(
			lexer,
			"unexpected %.64s; a number has no commas or spaces, and a list needs "
			"[ ]",
			word);
	if (length && word[length] == '.')
		return FAIL_LEXING(lexer, "%.64s has a dot; write %.*s = { %.64s = ...; };", word,
				   min_int((int)length, CONFIG_NAME_SIZE), word, word + length + 1);
	if (!length || !strchr(LETTERS, word[0]) || word[length] || length >= CONFIG_NAME_SIZE ||
	    is_one_of(word, "true", "false"))
		return FAIL_LEXING(lexer, "unexpected %.64s; write name = value;", word);
	return true;
}

/* From the name to the token after the value. */
static bool write_member(struct writer *writer, int depth)
{
	struct lexer *lexer = &writer->lexer;
	size_t group_length = strlen(lexer->setting);
	struct origin origin = lexer->origin;

	if (!check_name(lexer) || !start_setting(writer))
		return false;
	fprintf(writer->out, "%s=", lexer->text);
	text_append(lexer->setting, sizeof(lexer->setting), "%s%s", group_length ? "." : "",
		    lexer->text);
	if (!lexer_next(lexer))
		return false;
	if (lexer->type != '=')
		return FAIL_AT(lexer->error, origin, lexer->setting,
			       "no = follows the name; write name = value;");
	if (!lexer_next(lexer))
		return false;

	/* libconfig joins strings that follow one another. */
	bool is_string = lexer->type == TOKEN_STRING;

	do {
		if (!write_value(writer, depth) || !lexer_next(lexer))
			return false;
	} while (is_string && lexer->type == TOKEN_STRING);
	fputc(';', writer->out);
	lexer->setting[group_length] = '\0';
	return true;
}

static bool write_members(struct writer *writer, int closer, int depth)
{
	struct lexer *lexer = &writer->lexer;
	struct origin opening = lexer->origin;
	bool ok = lexer_next(lexer);

	while (ok && lexer->type != closer) {
		if (lexer->type == TOKEN_END)
			return fail_unclosed(lexer, opening, closer);
		if (lexer->type == ';' || lexer->type == ',')
			ok = lexer_next(lexer);
		else
			ok = write_member(writer, depth);
	}
	return ok;
}

/* Stays on the value's last token. */
static bool write_value(struct writer *writer, int depth)
{
	struct lexer *lexer = &writer->lexer;

	if (lexer->type == TOKEN_WORD)
		return write_word(writer);
	if (lexer->type == TOKEN_STRING) {
		fputs(lexer->text, writer->out);
		return true;
	}
	if (lexer->type != '{' && lexer->type != '[' && lexer->type != '(')
		return FAIL_LEXING(lexer, "a value is missing before %s",
				   lexer->type == TOKEN_END ? "the end of the file" : lexer->text);
	if (depth == NESTING_MAX)
		return FAIL_LEXING(lexer, "nested too deeply; at most %d levels", NESTING_MAX);
	if (lexer->type != '{')
		return write_list(writer, lexer->type == '[' ? ']' : ')', depth + 1);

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

	lexer_init(&writer.lexer, input, inputs, error);
	if (writer.document) {
		writer.document->path = input.path;
		config_init(&writer.document->tree);
		if (!rewrite_and_parse(&writer, error)) {
			document_destroy(writer.document);
			writer.document = NULL;
		}
	}
	lexer_finish(&writer.lexer);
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
