#include "config/edit/draft.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "config/syntax/lexer.h"

#define INCLUDE "@include"
#define BLANKS " \t"

enum { INDENT = 2 };

/* Where a setting is, or would go. The offsets are into the draft's text. */
struct spot {
	const char *rest; /* of the path, below the deepest of its groups that is there */
	int level;	  /* of that group; 0 is the top */
	bool is_found;	  /* the first name in `rest` is set */
	size_t name, value, value_end, end;
	size_t closer;	    /* of the group, if the name is not found */
	size_t include_end; /* if not 0, the offsets are void: the @include that ends here has it */
};

struct search {
	struct inputs inputs;
	struct lexer lexer;
};

bool draft_init(struct draft *draft, const char *path, const char *text, struct error *error)
{
	*draft = (struct draft){ .path = path, .text = strdup(text) };
	return draft->text || FAIL(error, ENOMEM, "out of memory");
}

bool draft_read(struct draft *draft, const char *path, struct error *error)
{
	struct inputs *inputs = allocate(1, sizeof(*inputs), error);
	struct input input = { 0 };
	bool is_read = inputs && input_read(&input, inputs, path, error);

	*draft = (struct draft){ path, input.text, input.has_crlf };
	free(inputs);
	return is_read;
}

bool draft_copy(struct draft *draft, const struct draft *from, struct error *error)
{
	bool is_copied = draft_init(draft, from->path, from->text, error);

	draft->has_crlf = from->has_crlf;
	return is_copied;
}

void draft_finish(struct draft *draft)
{
	free(draft->text);
	draft->text = NULL;
}

static size_t token_end(const struct lexer *lexer, struct spot *spot)
{
	size_t end = (size_t)(lexer->files[0].at - lexer->files[0].input.text);

	if (lexer->depth > 0 && !spot->include_end)
		spot->include_end = end;
	return end;
}

static size_t token_start(const struct lexer *lexer, struct spot *spot)
{
	size_t end = token_end(lexer, spot);

	return spot->include_end ? 0 : end - strlen(lexer->text);
}

/* From a value's first token to the token after its last. */
static bool pass_value(struct lexer *lexer, struct spot *spot)
{
	bool is_string = lexer->type == TOKEN_STRING;
	int depth = 0;

	spot->value = token_start(lexer, spot);
	do {
		if (lexer->type == TOKEN_END)
			return FAIL_LEXING(lexer, "a value is cut short; complete it");
		depth += !!strchr("{[(", lexer->type) - !!strchr("}])", lexer->type);
		if (depth == 0)
			spot->value_end = spot->end = token_end(lexer, spot);
		if (!lexer_next(lexer))
			return false;
	} while (depth > 0 || (is_string && lexer->type == TOKEN_STRING));
	if (lexer->depth == 0 && (lexer->type == ';' || lexer->type == ','))
		spot->end = token_end(lexer, spot);
	return true;
}

/* From a member's name to the token after it, or into it if it is a group on the path. */
static bool pass_member(struct lexer *lexer, struct spot *spot)
{
	size_t length = strcspn(spot->rest, ".");
	bool is_on_path =
		strlen(lexer->text) == length && text_starts_with(spot->rest, lexer->text);
	struct spot member = *spot;

	member.name = token_start(lexer, &member);
	if (!lexer_next(lexer))
		return false;
	if (lexer->type != '=')
		return FAIL_LEXING(lexer, "no = follows the name; write name = value;");
	if (!lexer_next(lexer))
		return false;
	if (is_on_path && spot->rest[length] && lexer->type == '{') {
		spot->rest += length + 1;
		spot->level++;
		return lexer_next(lexer);
	}
	if (!pass_value(lexer, &member))
		return false;
	member.is_found = true;
	if (is_on_path)
		*spot = member;
	return true;
}

static bool find(const struct draft *draft, const char *setting, struct spot *spot,
		 struct error *error)
{
	struct search *search = allocate(1, sizeof(*search), error);
	struct draft scanned;

	if (!search || !draft_copy(&scanned, draft, error)) {
		free(search);
		return false;
	}

	struct lexer *lexer = &search->lexer;

	*spot = (struct spot){ .rest = setting };
	lexer_init(lexer, (struct input){ .path = draft->path, .text = scanned.text },
		   &search->inputs, error);

	bool ok = lexer_next(lexer);

	while (ok && !spot->is_found && lexer->type != '}' && lexer->type != TOKEN_END)
		ok = lexer->type == TOKEN_WORD ? pass_member(lexer, spot) : lexer_next(lexer);
	if (ok && !spot->is_found)
		spot->closer = token_start(lexer, spot);
	lexer_finish(lexer);
	free(search);
	return ok;
}

static bool splice(struct draft *draft, size_t start, size_t end, const char *with,
		   struct error *error)
{
	char *text;

	if (asprintf(&text, "%.*s%s%s", (int)start, draft->text, with, draft->text + end) < 0)
		return FAIL(error, ENOMEM, "out of memory");
	free(draft->text);
	draft->text = text;
	return true;
}

/* Release the result with free(). */
static char *replace_newlines(const char *text, size_t length, const char *with,
			      struct error *error)
{
	char *result = allocate(length * strlen(with) + 1, 1, error), *to = result;

	for (size_t i = 0; result && i < length; i++) {
		if (text[i] == '\n')
			to = stpcpy(to, with);
		else
			*to++ = text[i];
	}
	return result;
}

static bool comment_out(struct draft *draft, size_t start, size_t end, struct error *error)
{
	char next = draft->text[end + strspn(draft->text + end, BLANKS)];
	char *comment = replace_newlines(draft->text + start, end - start, "\n# ", error);
	bool ok = comment && (strchr("\n#", next) || splice(draft, end, end, "\n", error)) &&
		  splice(draft, start, end, comment, error) &&
		  splice(draft, start, start, "# ", error);

	free(comment);
	return ok;
}

static bool expand_include(struct draft *draft, size_t end, struct error *error)
{
	const char *quote = memrchr(draft->text, '"', end - 1);
	size_t start = (size_t)(quote - draft->text);
	char name[CONFIG_PATH_SIZE], path[CONFIG_PATH_SIZE];
	struct draft included;

	text_format(name, sizeof(name), "%.*s", (int)(end - start - 2), quote + 1);
	path_beside(path, draft->path, name);
	while (!text_starts_with(draft->text + start, INCLUDE))
		start--;

	/* Its own includes would be looked for in another folder. */
	bool ok = draft_read(&included, path, error) &&
		  (!strchr(name, '/') || !strstr(included.text, INCLUDE) ||
		   FAIL(error, 0, "the setting is in %s, which includes other files; edit it there",
			path)) &&
		  splice(draft, end, end, "\n\n", error) &&
		  splice(draft, end + 1, end + 1, included.text, error) &&
		  comment_out(draft, start, end, error);

	draft_finish(&included);
	return ok;
}

/* Adds the first name of spot->rest to its group. A NULL value stands for an empty group. */
static bool add_member(struct draft *draft, const struct spot *spot, const char *value,
		       struct error *error)
{
	int indent = INDENT * spot->level, length = (int)strcspn(spot->rest, "."), count;
	size_t at = spot->closer;
	char *member;

	while (at > 0 && strchr(BLANKS, draft->text[at - 1]))
		at--;

	bool starts_line = at == 0 || draft->text[at - 1] == '\n';

	if (!starts_line && spot->level > 0)
		count = asprintf(&member, " %.*s = %s;", length, spot->rest, value ? value : "{ }");
	else
		count = asprintf(&member, "%s%*s%.*s = %s%*s%s;\n", starts_line ? "" : "\n", indent,
				 "", length, spot->rest, value ? value : "{\n", value ? 0 : indent,
				 "", value ? "" : "}");
	if (count < 0)
		return FAIL(error, ENOMEM, "out of memory");

	bool ok = splice(draft, at, at, member, error);

	free(member);
	return ok;
}

/* Each round that does not set the value clears the way for it. */
bool draft_set(struct draft *draft, const char *setting, const char *value, struct error *error)
{
	struct spot spot;
	bool ok = true;

	while (ok && find(draft, setting, &spot, error)) {
		bool is_last = !strchr(spot.rest, '.');

		if (spot.include_end)
			ok = expand_include(draft, spot.include_end, error);
		else if (!spot.is_found && is_last)
			return add_member(draft, &spot, value, error);
		else if (!spot.is_found)
			ok = add_member(draft, &spot, NULL, error);
		else if (!is_last) /* a group that is `false` */
			ok = splice(draft, spot.value, spot.value_end, "{ }", error);
		else if (draft->text[spot.value] == '{') /* too much to write over */
			ok = comment_out(draft, spot.name, spot.end, error);
		else
			return splice(draft, spot.value, spot.value_end, value, error);
	}
	return false;
}

bool draft_unset(struct draft *draft, const char *setting, struct error *error)
{
	struct spot spot;

	while (find(draft, setting, &spot, error)) {
		if (!spot.is_found || strchr(spot.rest, '.'))
			return true;
		if (!spot.include_end)
			return comment_out(draft, spot.name, spot.end, error);
		if (!expand_include(draft, spot.include_end, error))
			break;
	}
	return false;
}

char *draft_bytes(const struct draft *draft, struct error *error)
{
	return replace_newlines(draft->text, strlen(draft->text), draft->has_crlf ? "\r\n" : "\n",
				error);
}
