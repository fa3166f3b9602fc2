/* The client's side of the control socket. */
#ifndef PANELD_TOOLS_COMMON_CLIENT_H
#define PANELD_TOOLS_COMMON_CLIENT_H

#include <stdio.h>

#include "base/error.h"

/* Sends a request, and returns the reply's body as a stream for the caller to close. */
FILE *client_ask(const char *socket_path, const char *request, struct error *error);

/* Whether a line of a reply is "error TEXT". */
bool client_line_is_error(const char *line, struct error *error);

/* For a body that ends too soon. Returns false. */
bool client_fail_as_cut_short(struct error *error);

/* As client_ask(), for a body that is short text. `text` may be NULL when the body is of no
 * interest. */
bool client_ask_text(const char *socket_path, const char *request, char *text, size_t size,
		     struct error *error);

/* The number after "name: " at the start of a line of such a text; -1 when there is none. */
double client_field(const char *text, const char *name);

#endif
