/* Questions on the terminal. With no answer they fail: nothing is ever assumed. */
#ifndef PANELD_TOOLS_PANELCTL_SETUP_INTERVIEW_QUESTION_H
#define PANELD_TOOLS_PANELCTL_SETUP_INTERVIEW_QUESTION_H

#include "config/config.h"

/* Gives the trimmed answer, or the usual one for an empty line. */
bool question_ask(const char *question, const char *usual, char answer[CONFIG_PATH_SIZE],
		  struct error *error);

/* The first option is the usual one, and a start of an option will do. Returns -1 on failure. */
int question_choose(const char *question, const char *const *options, struct error *error);

#define CHOOSE(error, question, ...)                                                               \
	question_choose(question, (const char *const[]){ __VA_ARGS__, NULL }, error)

#endif
