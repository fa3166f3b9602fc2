/* Cuts text into tokens. Comments and blanks go, and @include is replaced by the file it names. */
#ifndef PANELD_CONFIG_SYNTAX_LEXER_H
#define PANELD_CONFIG_SYNTAX_LEXER_H

#include "config/syntax/input.h"
#include "config/syntax/origin.h"

enum { INCLUDE_DEPTH_MAX = 8, TOKEN_SIZE = 4096 };

/* Each of = ; , { } [ ] ( ) is its own type. A colon counts as '='. */
enum { TOKEN_END = 0, TOKEN_WORD = 'w', TOKEN_STRING = 's' };

struct lexer_file {
	struct input input;
	const char *at;
	int line;
};

struct lexer {
	struct inputs *inputs;
	struct error *error;
	char setting[CONFIG_TEXT_SIZE]; /* the caller keeps it current; errors name it */
	int depth;
	struct lexer_file files[INCLUDE_DEPTH_MAX + 1];

	/* The current token. A string keeps its quotes and escapes. */
	int type;
	char text[TOKEN_SIZE];
	struct origin origin;
};

/* An error at the current token. */
#define FAIL_LEXING(lexer, ...)                                                                    \
	FAIL_AT((lexer)->error, (lexer)->origin, (lexer)->setting, __VA_ARGS__)

/* Takes over input.text. */
void lexer_init(struct lexer *lexer, struct input input, struct inputs *inputs,
		struct error *error);
void lexer_finish(struct lexer *lexer);
bool lexer_next(struct lexer *lexer);

#endif
