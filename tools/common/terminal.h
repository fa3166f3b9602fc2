/* Text from files, arguments and the daemon, made safe for a terminal. */
#ifndef PANELD_TOOLS_COMMON_TERMINAL_H
#define PANELD_TOOLS_COMMON_TERMINAL_H

#include "config/places.h"

struct path printable(const char *path);
/* Prints to stdout. Of the control characters, only tabs and newlines pass. Changes the text. */
void print_lines(char *text);

#endif
