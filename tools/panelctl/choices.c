#include "tools/panelctl/choices.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "base/words.h"
#include "config/places.h"

const char *const choice_names[] = { "bus",	  "device",   "chip",	  "dc",	    "reset",
				     "backlight", "touch",    "rotation", "invert", "bgr",
				     "mirror-x",  "mirror-y", "speed-hz", NULL };

static bool load_module(struct choices *choices, const char *name, struct error *error)
{
	struct source_config *source = &choices->module.source;
	struct path modules = place_of_modules();

	if (!config_load_module(&choices->module, name, modules.text, error))
		return false;
	/* Written into the file, this default would be wrong once source.type is changed. */
	if (!source->device[0])
		text_copy(source->device, sizeof(source->device), CONFIG_DEFAULT_FRAMEBUFFER);
	return true;
}

void choices_init(struct choices *choices, const char *path)
{
	struct path modules = place_of_modules();
	struct log log = { log_nothing };
	struct error ignored;

	*choices = (struct choices){ .path = path };
	choices->has_module = config_load(&choices->chosen, path, modules.text, &log, &ignored) &&
			      load_module(choices, choices->chosen.module_path, &ignored);
}

static void carry_over(struct config *to, const struct config *from)
{
	to->simulate = from->simulate;
	to->max_fps = from->max_fps;
	to->source = from->source;
	to->source.margins = (struct margins){ 0, 0, 0, 0 };
	to->power = from->power;
	to->power.read_back = false;
	text_copy(to->control_socket, sizeof(to->control_socket), from->control_socket);
	text_copy(to->calibration_file, sizeof(to->calibration_file), from->calibration_file);
}

bool choices_pick_module(struct choices *choices, const char *name, struct error *error)
{
	struct path own = path_join(place_of_own_modules(choices->path).text, name);
	struct config before = choices->chosen;

	text_append(own.text, sizeof(own.text), ".conf");
	if (!load_module(choices, access(own.text, F_OK) == 0 ? own.text : name, error))
		return false;
	if (choices->has_module && strcmp(before.module_path, choices->module.module_path) == 0)
		return true;
	choices->chosen = choices->module;
	if (choices->has_module)
		carry_over(&choices->chosen, &before);
	while (!choices->chosen.interfaces[choices->chosen.bus.type].present)
		choices->chosen.bus.type++;
	return choices->has_module = true;
}

static bool set_flag(bool *flag, const char *value)
{
	bool yes = !strcasecmp(value, "yes") || !strcasecmp(value, "true");

	if (!yes && strcasecmp(value, "no") != 0 && strcasecmp(value, "false") != 0)
		return false;
	*flag = yes;
	return true;
}

/* Takes 32e6 as the configuration does. */
static bool set_number(int *number, const char *value)
{
	struct words words = words_of(value);
	double read;

	if (!words_take_double(&words, &read) || !words_at_end(&words) ||
	    !(read >= 0 && read <= INT_MAX) || read != floor(read))
		return false;
	*number = (int)read;
	return true;
}

static bool set_line(struct line_config *line, const char *value)
{
	struct line_config chosen = { .wired = strcasecmp(value, "none") != 0 };

	if (chosen.wired && !set_number(&chosen.offset, value) &&
	    (!value[0] || !text_copy(chosen.name, sizeof(chosen.name), value)))
		return false;
	*line = chosen;
	return true;
}

static bool set_touch(struct touch_config *touch, const char *value)
{
	touch->enabled = strcasecmp(value, "none") != 0;
	return set_line(&touch->irq, strcasecmp(value, "poll") ? value : "none");
}

static bool set_bus(struct bus_config *bus, const char *value)
{
	for (int type = 0; type < BUS_TYPE_COUNT; type++) {
		if (strcasecmp(value, bus_type_name((enum bus_type)type)) != 0)
			continue;
		if (bus->type != (enum bus_type)type)
			bus->speed_hz = 0; /* back to the rating */
		bus->type = (enum bus_type)type;
		return true;
	}
	return false;
}

bool choices_set(struct choices *choices, const char *name, const char *value, struct error *error)
{
	struct config *config = &choices->chosen;
	const struct {
		const char *name;
		struct line_config *line;
		bool *flag;
		int *number;
		char *text;
		size_t size;
	} places[] = {
		{ "dc", .line = &config->gpio.dc },
		{ "reset", .line = &config->gpio.reset },
		{ "backlight", .line = &config->gpio.backlight },
		{ "invert", .flag = &config->panel.invert },
		{ "bgr", .flag = &config->panel.bgr },
		{ "mirror-x", .flag = &config->panel.mirror_x },
		{ "mirror-y", .flag = &config->panel.mirror_y },
		{ "rotation", .number = &config->rotation },
		{ "speed-hz", .number = &config->bus.speed_hz },
		{ "device", .text = config->bus.device, .size = sizeof(config->bus.device) },
		{ "chip", .text = config->gpio.chip, .size = sizeof(config->gpio.chip) },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(places); i++) {
		if (strcmp(name, places[i].name) != 0)
			continue;
		if (places[i].line)
			return set_line(places[i].line, value) ||
			       FAIL(error, 0, "%s: give an offset, a line's name, or none", name);
		if (places[i].flag)
			return set_flag(places[i].flag, value) ||
			       FAIL(error, 0, "%s: give yes or no", name);
		if (places[i].number)
			return (set_number(places[i].number, value) &&
				config_allows(strcmp(name, "rotation") ? "bus.speed_hz" : name,
					      *places[i].number)) ||
			       FAIL(error, 0, "%s: give %s", name,
				    strcmp(name, "rotation") ? "a clock from 10000 to 200e6"
							     : "0, 90, 180 or 270");
		return text_copy(places[i].text, places[i].size, value) ||
		       FAIL(error, 0, "%s: too long", name);
	}
	if (strcmp(name, "touch") == 0)
		return set_touch(&config->touch, value) ||
		       FAIL(error, 0, "touch: give PENIRQ's offset or name, poll, or none");
	return set_bus(&config->bus, value) ||
	       FAIL(error, 0, "bus: give one that panelctl modules lists for the module");
}

/* Release the text with free(). */
static bool render(const struct choices *choices, char **text, size_t *size, struct config *checked,
		   struct error *error)
{
	struct path modules = place_of_modules();
	struct log log = { log_nothing };
	FILE *out = open_memstream(text, size);

	if (out) {
		fputs("# Written by panelctl setup. Every setting is described in "
		      "paneld.conf(5).\n",
		      out);
		config_print_changes(&choices->chosen, &choices->module, out);
	}
	if (!out || fclose(out) != 0)
		return FAIL(error, ENOMEM, "out of memory");
	return config_load_memory(checked, *text, *size, choices->path, modules.text, &log,
				  error) ||
	       FAIL(error, 0, "nothing was written, as the new file would not load: %s",
		    error->text);
}

bool choices_check(const struct choices *choices, struct config *checked, struct error *error)
{
	char *text = NULL;
	size_t size;
	bool valid = render(choices, &text, &size, checked, error);

	free(text);
	return valid;
}

bool choices_save(const struct choices *choices, struct error *error)
{
	/* Through a symbolic link, to the file itself. */
	char *old = realpath(choices->path, NULL), *text = NULL;
	struct config checked;
	struct path copy;
	size_t size;

	place_make_folder(choices->path);

	bool saved = render(choices, &text, &size, &checked, error) &&
		     (!old || file_keep_copy(old, ".old", copy.text, sizeof(copy.text), error)) &&
		     file_replace(old ? old : choices->path, text, size, 0644, error);

	if (saved)
		printf("Wrote %s:\n\n%s\n", choices->path, text);
	if (saved && old)
		printf("The file from before is now %s.\n", copy.text);
	free(text);
	free(old);
	return saved;
}
