#include "config/syntax/lexer.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

#define PUNCTUATION "=:;,{}[]()"

void lexer_init(struct lexer *lexer, struct input input, struct inputs *inputs, struct error *error)
{
	*lexer = (struct lexer){ .inputs = inputs, .error = error };
	lexer->files[0] = (struct lexer_file){ input, input.text, 1 };
}

void lexer_finish(struct lexer *lexer)
{
	for (int i = 0; i <= lexer->depth; i++)
		free(lexer->files[i].input.text);
}

/* The length of the first of prefixes that text starts with, or 0. */
static size_t match(const char *text, const char *const *prefixes)
{
	for (; *prefixes; prefixes++)
		if (text_starts_with(text, *prefixes))
			return strlen(*prefixes);
	return 0;
}

static size_t blank_length(const char *text)
{
	static const char *const blanks[] = {
		"\xef\xbb\xbf", /* the byte-order mark, which `cat` also leaves inside a file */
		"\xc2\xa0",	/* the no-break space of text copied from a web page */
		"\xa0",		/* the same in Latin-1 */
		"\xe2\x80\xaf", /* narrow */
		"\xe2\x80\x89", /* thin */
		"\xe2\x80\x8b", /* zero-width */
		"\xe3\x80\x80", /* ideographic */
		NULL,
	};

	return text[0] & 0x80 ? match(text, blanks) : strspn(text, " \t\f\v");
}

static bool is_curly_quote(const char *text)
{
	/* In UTF-8, then in Windows-1252. */
	static const char *const quotes[] = {
		"\xe2\x80\x9c", "\xe2\x80\x9d", "\xe2\x80\x9e", "\xe2\x80\x98",
		"\xe2\x80\x99", "\x93",		"\x94",		"\x84",
		"\x91",		"\x92",		NULL,
	};

	return match(text, quotes) > 0;
}

static bool fail_on_curly_quote(struct lexer *lexer)
{
	return FAIL_LEXING(lexer, "a curly quote; use the straight \"");
}

static bool starts_comment(const char *text)
{
	return text[0] == '#' || (text[0] == '/' && (text[1] == '/' || text[1] == '*'));
}

static bool skip_comment(struct lexer *lexer, struct lexer_file *file)
{
	if (!text_starts_with(file->at, "/*")) {
		file->at += strcspn(file->at, "\n");
		return true;
	}
	for (file->at += 2; file->at[0] != '*' || file->at[1] != '/'; file->at++) {
		if (!*file->at)
			return FAIL_LEXING(lexer, "this comment is never closed; end it with */");
		file->line += *file->at == '\n';
	}
	file->at += 2;
	return true;
}

static bool skip_blanks(struct lexer *lexer, struct lexer_file *file)
{
	for (;;) {
		size_t length = blank_length(file->at);

		lexer->origin = (struct origin){ .file = file->input.path, .line = file->line };
		if (length) {
			file->at += length;
		} else if (*file->at == '\n') {
			file->at++;
			file->line++;
		} else if (!starts_comment(file->at)) {
			return true;
		} else if (!skip_comment(lexer, file)) {
			return false;
		}
	}
}

static bool take_token(struct lexer *lexer, struct lexer_file *file, int type, size_t length)
{
	if (length >= TOKEN_SIZE)
		return FAIL_LEXING(lexer, "a word or string is too long; keep it under %d bytes",
				   TOKEN_SIZE);
	lexer->type = type;
	memcpy(lexer->text, file->at, length);
	lexer->text[length] = '\0';
	file->at += length;
	return true;
}

/* The escapes that every libconfig reads alike. \x00 would silently end the string. */
static bool is_escape(const char *text)
{
	if (text[1] == 'x')
		return isxdigit((unsigned char)text[2]) && isxdigit((unsigned char)text[3]) &&
		       !text_starts_with(text, "\\x00");
	return text[1] && strchr("\\\"nrtf", text[1]);
}

static bool lex_string(struct lexer *lexer, struct lexer_file *file)
{
	const char *end = file->at + 1;
	bool has_curly_quote = false;
	char printable[TOKEN_SIZE];

	for (; *end && *end != '"' && *end != '\n'; end++) {
		/* A Windows-1252 quote can also be the tail of a UTF-8 letter. */
		has_curly_quote |= !(end[-1] & 0x80) && is_curly_quote(end);
		if (*end == '\\' && !is_escape(end++))
			return FAIL_LEXING(lexer,
					   "unknown escape in a string; use \\\\, \\\", \\n, "
					   "\\r, \\t, \\f or \\x01 to \\xff");
	}
	if (*end != '"' && has_curly_quote)
		return fail_on_curly_quote(lexer);
	if (*end != '"')
		return FAIL_LEXING(lexer,
				   "this string is never closed; end it with \" on its line");
	if (!take_token(lexer, file, TOKEN_STRING, (size_t)(end + 1 - file->at)))
		return false;

	/* Guessing the code page of a path would open the wrong file. */
	text_copy(printable, sizeof(printable), lexer->text);
	text_make_printable(printable);
	if (strcmp(printable, lexer->text) != 0)
		return FAIL_LEXING(lexer,
				   "the string has a control character or is not UTF-8; save "
				   "the file as UTF-8, or write the byte as \\xNN");
	return true;
}

static bool is_in_word(const char *text)
{
	unsigned char byte = (unsigned char)*text;

	return byte > ' ' && byte < 0x7f && !strchr(PUNCTUATION "\"", byte) &&
	       !starts_comment(text);
}

static bool lex_token(struct lexer *lexer, struct lexer_file *file)
{
	size_t length = 0;

	if (!skip_blanks(lexer, file))
		return false;
	if (!*file->at)
		return take_token(lexer, file, TOKEN_END, 0);
	if (*file->at == '"')
		return lex_string(lexer, file);
	if (strchr(PUNCTUATION, *file->at))
		return take_token(lexer, file, *file->at == ':' ? '=' : *file->at, 1);
	if (is_curly_quote(file->at))
		return fail_on_curly_quote(lexer);

	while (is_in_word(file->at + length))
		length++;
	if (!length)
		return FAIL_LEXING(
			lexer, "stray byte 0x%02X; outside strings and comments, use plain ASCII",
			(unsigned char)*file->at);
	return take_token(lexer, file, TOKEN_WORD, length);
}

static bool enter_include(struct lexer *lexer, struct lexer_file *file)
{
	struct error *error = lexer->error;
	struct origin origin = lexer->origin;
	char path[CONFIG_PATH_SIZE];
	struct input input;

	if (!lex_token(lexer, file))
		return false;
	if (lexer->type != TOKEN_STRING || strchr(lexer->text, '\\'))
		return FAIL_AT(error, origin, "@include",
			       "needs a file; write its path in double quotes, with no backslash");
	if (lexer->depth == INCLUDE_DEPTH_MAX)
		return FAIL_AT(error, origin, "@include",
			       "nested too deeply, or a file includes itself; at most %d levels",
			       INCLUDE_DEPTH_MAX);
	lexer->text[strlen(lexer->text) - 1] = '\0';
	if (!path_beside(path, file->input.path, lexer->text + 1))
		return FAIL_AT(error, origin, "@include", "the path is too long; at most %d bytes",
			       CONFIG_PATH_SIZE - 1);
	if (!input_read(&input, lexer->inputs, path, error))
		return origin_pass_on(error, origin, "@include");
	lexer->files[++lexer->depth] = (struct lexer_file){ input, input.text, 1 };
	return true;
}

bool lexer_next(struct lexer *lexer)
{
	for (;;) {
		struct lexer_file *file = &lexer->files[lexer->depth];

		if (!lex_token(lexer, file))
			return false;
		if (lexer->type == TOKEN_END && lexer->depth > 0) {
			free(file->input.text);
			lexer->depth--;
		} else if (strcmp(lexer->text, "@include") != 0) {
			return true;
		} else if (!enter_include(lexer, file)) {
			return false;
		}
	}
}
