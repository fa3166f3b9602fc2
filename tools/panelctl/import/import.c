#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "tools/panelctl/import/parts.h"

void import_note(struct import *import, const char *format, ...)
{
	char note[2 * CONFIG_TEXT_SIZE];
	va_list values;

	va_start(values, format);
	vsnprintf(note, sizeof(note), format, values);
	va_end(values);
	if (!strstr(import->notes, note))
		text_append(import->notes, sizeof(import->notes), "%s\n", note);
}

struct plain_text plain(const char *text)
{
	struct plain_text copy;

	text_copy(copy.text, sizeof(copy.text), text);
	for (char *at = copy.text; *at; at++)
		if (*at < ' ' || *at > '~' || *at == '"' || *at == '\\')
			*at = '?';
	return copy;
}

static bool read_any(struct import *import, const void *bytes, size_t size)
{
	if (tree_is_overlay(bytes, size)) {
		const char *parameters = import->options.parameters;
		struct tree tree;
		bool is_read = tree_init(&tree, bytes, size, parameters ? parameters : "",
					 import->path, import->error) &&
			       read_overlay(import, &tree);

		tree_finish(&tree);
		return is_read;
	}
	if (!(is_firmware(bytes, size) ? read_firmware(import, bytes, size)
				       : read_firmware_text(import, bytes, size)))
		return false;
	import_note(import, "The file has no pins. Give them in your configuration, as gpio = { dc "
			    "= 24; reset = 25; }, or let panelctl setup ask.");
	if (import->options.has_rotate)
		import_note(
			import,
			"--rotate is for overlays, and is ignored: here the table's 36 counts.");
	if (!import->options.speed_hz)
		import_note(import, "It has no clock, so a slow one is set. panelctl setup "
				    "--ask-all looks for a faster one.");
	return import->command_count || FAIL(import->error, 0,
					     "%s has no commands, so there is nothing to import; "
					     "choose the file with the panel's table",
					     import->path);
}

/* Where nothing rates the chip, commands keep to what the slowest common one takes. */
static void settle_clock(struct import *import)
{
	enum { CAUTIOUS_HZ = 10000000 };
	struct interface_config *interface = &import->module.interfaces[import->module.bus.type];

	if (import->options.speed_hz)
		interface->maker_hz = import->options.speed_hz;
	interface->rated_hz =
		interface->maker_hz ? min_int(interface->maker_hz, CAUTIOUS_HZ) : CAUTIOUS_HZ;
}

static char *print_to_text(const struct import *import)
{
	char *text = NULL;
	size_t length;
	FILE *out = open_memstream(&text, &length);

	if (out)
		import_print(import, out);
	if (out && fclose(out) == 0)
		return text;
	free(text);
	error_format(import->error, ENOMEM, "out of memory");
	return NULL;
}

char *import_bytes(const void *bytes, size_t size, const char *path, struct import_options options,
		   struct error *error)
{
	struct import *import = allocate(1, sizeof(*import), error);
	char *text = NULL;

	if (!import)
		return NULL;
	import->path = path;
	import->options = options;
	import->error = error;
	import->madctl = import->colmod = import->invert = import->scroll_start = UNSAID;
	config_defaults(&import->module);
	if (read_any(import, bytes, size) && orientation_settle(import)) {
		table_finish(import);
		settle_clock(import);
		text = print_to_text(import);
	}
	free(import);
	return text;
}

struct touch_config import_touch(const struct tree *tree)
{
	struct import import = { 0 };

	config_defaults(&import.module);
	import.module.bus.device[0] = '\0';
	read_overlay_touch(&import, tree);
	return import.module.touch;
}

char *import_file(const char *path, struct import_options options, struct error *error)
{
	char *bytes = allocate(IMPORT_BYTES_MAX, 1, error), *text = NULL;
	size_t size;

	if (bytes && file_read(path, bytes, IMPORT_BYTES_MAX, &size, error))
		text = import_bytes(bytes, size, path, options, error);
	else if (error->code == EFBIG)
		error_format(error, EFBIG,
			     "%s is over 1 MiB, and no panel's table or overlay is; choose that "
			     "file itself",
			     path);
	else if (error->code == ESPIPE)
		error_format(error, ESPIPE,
			     "%s is a pipe or a device; save it as a file, and import that", path);
	free(bytes);
	return text;
}
