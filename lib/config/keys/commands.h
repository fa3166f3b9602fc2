/* The commands that a module's tables may not hold. */
#ifndef PANELD_CONFIG_KEYS_COMMANDS_H
#define PANELD_CONFIG_KEYS_COMMANDS_H

#include "config/config.h"

/*
 * For a command that paneld sends itself, what to do in its place; else NULL. Tables are replayed
 * on a lit panel, where these would blank, shift or garble the picture.
 */
const char *command_is_own(const struct command_set *commands, int opcode);
bool command_programs_memory(const char *controller, int opcode);

#endif
