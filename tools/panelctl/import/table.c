/* Sorts the old driver's commands into those that stay, those that become settings, and the rest.
 */
#include <string.h>

#include "config/keys/commands.h"
#include "output/dbi/dbi.h"
#include "tools/panelctl/import/parts.h"

enum { NV_KEY = 0xd1 };

/* Reads, pixels, and the modes that would undo what paneld sets: partial, idle, and those of TE. */
static bool is_needless(int opcode)
{
	static const uint8_t opcodes[] = { 0x12, 0x2e, 0x30, 0x34, 0x35, 0x38,
					   0x39, 0x3c, 0x3e, 0x44, 0x45 };

	return opcode <= 0x0f || memchr(opcodes, opcode, sizeof(opcodes));
}

static void take_setting(struct import *import, int opcode, const uint8_t *parameters, int count)
{
	if (opcode == DBI_SOFT_RESET) {
		if (import->init.count)
			import_note(import, "What came before its software reset is left out, as "
					    "that reset undid it.");
		memset(&import->init, 0, sizeof(import->init));
		import->invert = import->scroll_start = UNSAID;
	} else if (opcode == DBI_INVERT_OFF || opcode == DBI_INVERT_ON) {
		import->invert = opcode == DBI_INVERT_ON;
	} else if (opcode == DBI_ADDRESS_MODE && count) {
		import->madctl = parameters[0];
	} else if (opcode == DBI_PIXEL_FORMAT && count) {
		import->colmod = parameters[0];
	} else if (opcode == DBI_SCROLL_START && count >= 2) {
		import->scroll_start = parameters[0] << 8 | parameters[1];
	} else if (opcode == DBI_NORMAL_MODE) {
		import->scroll_start = UNSAID;
	}
}

static bool would_program_memory(struct import *import, int opcode, const uint8_t *parameters,
				 int count)
{
	char bytes[CONFIG_NAME_SIZE] = "";

	if (opcode == NV_KEY && count == 3 && memcmp(parameters, "\x55\xaa\x66", 3) == 0) {
		import_note(import,
			    "Dropped: D1 55 AA 66, the key to an Ilitek chip's permanent memory.");
		return true;
	}
	if (!command_programs_memory(import->named_chip, opcode))
		return false;
	for (int i = 0; i < min_int(count, 8); i++)
		text_append(bytes, sizeof(bytes), ", 0x%02X", parameters[i]);
	import_note(import,
		    "Dropped: [ 0x%02X%s ], which programs an %s's permanent memory. If the chip "
		    "is really another, such as an ST7789, it sets the power: put it back.",
		    opcode, bytes, import->named_chip);
	return true;
}

bool table_add_command(struct import *import, int opcode, const uint8_t *parameters, int count)
{
	struct init_sequence *init = &import->init;

	import->command_count++;
	import->takes_wait = false;
	take_setting(import, opcode, parameters, count);
	if (command_is_own(&import->module.panel.commands, opcode) || is_needless(opcode)) {
		import->was_dropped[opcode] = true;
		return true;
	}
	if (would_program_memory(import, opcode, parameters, count))
		return true;
	if (opcode == DBI_SLEEP_OUT && count) {
		import_note(import,
			    "Sleep Out (11) takes no parameter, so the file's is left out.");
		count = 0;
	}
	if (init->count == INIT_STEPS_MAX || init->parameter_count + count > INIT_BYTES_MAX)
		return FAIL(import->error, 0,
			    "%s has more than %d commands or %d parameters, which no panel's "
			    "set-up needs; take out what is not for this panel",
			    import->path, INIT_STEPS_MAX, INIT_BYTES_MAX);
	init->steps[init->count++] = (struct init_step){ (uint8_t)opcode, (uint8_t)count,
							 (uint16_t)init->parameter_count, 0 };
	memcpy(init->parameters + init->parameter_count, parameters, (size_t)count);
	init->parameter_count += count;
	import->takes_wait = true;
	return true;
}

void table_add_wait(struct import *import, int wait_ms)
{
	if (!import->takes_wait)
		return;

	int *total_ms = &import->init.steps[import->init.count - 1].wait_ms;

	*total_ms = min_int(*total_ms + wait_ms, UINT16_MAX);
}

void table_remove(struct import *import, int opcode)
{
	struct init_sequence *init = &import->init;
	int kept = 0;

	for (int i = 0; i < init->count; i++)
		if (init->steps[i].opcode != opcode)
			init->steps[kept++] = init->steps[i];
	init->count = kept;
	import->takes_wait = false;
}

static void shorten_waits(struct import *import)
{
	struct init_sequence *init = &import->init;
	int total_ms = 0;

	for (int i = 0; i < init->count; i++)
		total_ms += init->steps[i].wait_ms;
	if (total_ms <= INIT_WAITS_MAX_MS)
		return;
	for (int i = 0; i < init->count; i++)
		init->steps[i].wait_ms = init->steps[i].wait_ms * INIT_WAITS_MAX_MS / total_ms;
	import_note(import,
		    "Its waits came to %d ms, and are shortened in proportion to the %d allowed.",
		    total_ms, INIT_WAITS_MAX_MS);
}

static void settle_pixel_bits(struct import *import)
{
	enum bus_type bus = import->module.bus.type;
	int format = import->colmod & 7;
	bool is_deep = import->colmod != UNSAID && format == 6 && bus != BUS_SPI_SHIFT16;

	import->module.interfaces[bus].pixel_bits = is_deep ? 18 : 16;
	if (import->colmod == UNSAID && !import->base)
		import_note(import, "It sets no pixel format (3A), so 16 bits are assumed. An "
				    "ILI9488 or ILI9486 on plain SPI needs pixel_bits = 18.");
	else if (import->colmod != UNSAID && format != 5 && !is_deep)
		import_note(import,
			    "Its pixel format, 3A %02X, is none that paneld has on this bus, so 16 "
			    "bits are used.",
			    import->colmod);
}

/* GalaxyCore's chips are opened by a bare FE and EF. */
static void settle_quirks(struct import *import)
{
	const struct init_step *steps = import->init.steps;
	struct command_set *commands = &import->module.panel.commands;

	for (int i = 1; i < import->init.count; i++) {
		if (steps[i - 1].opcode != 0xfe || steps[i].opcode != 0xef ||
		    steps[i - 1].parameter_count || steps[i].parameter_count)
			continue;
		commands->whole_windows = true;
		commands->nop = import->module.bus.type == BUS_SPI3 ? 0 : DBI_IDLE_OFF;
		import_note(import, "The table looks like a GC9A01's, so `commands` has that "
				    "chip's quirks. They harm no other.");
	}
}

void table_finish(struct import *import)
{
	char dropped[CONFIG_TEXT_SIZE] = "";

	for (int opcode = 0; opcode <= UINT8_MAX; opcode++)
		if (import->was_dropped[opcode])
			text_append(dropped, sizeof(dropped), " %02X", opcode);
	if (dropped[0])
		import_note(import,
			    "Dropped with their waits, as paneld sends them itself or has no use "
			    "for them:%s. What 20, 21, 36 and 3A said is in the settings.",
			    dropped);
	shorten_waits(import);
	settle_pixel_bits(import);
	settle_quirks(import);
}
