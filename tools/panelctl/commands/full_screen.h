/* The whole terminal, with its keys and mouse. It is given back however the program ends. */
#ifndef PANELD_TOOLS_PANELCTL_COMMANDS_FULL_SCREEN_H
#define PANELD_TOOLS_PANELCTL_COMMANDS_FULL_SCREEN_H

#include "base/error.h"

enum screen_event_type {
	SCREEN_NOTHING,
	SCREEN_QUIT,
	SCREEN_SPOILT, /* by a resize or a suspension, or the user says so with Ctrl-L */
	SCREEN_PRESS,  /* these three are of the left button */
	SCREEN_DRAG,
	SCREEN_RELEASE,
};

struct screen_event {
	enum screen_event_type type;
	int column, line; /* from 0 */
};

/* There is one terminal, and signal handlers need it, so these take no object. */
bool full_screen_enter(bool wants_mouse, struct error *error);
void full_screen_leave(void);
struct screen_event full_screen_await(int timeout_ms);

#endif
