/* A GPIO line: an offset, a name, { chip; line; active_low }, or false for none. */
#include <string.h>

#include "base/text.h"
#include "config/keys/suggest.h"
#include "config/keys/value.h"

/* The kernel counts a chip's lines in 16 bits. */
enum { LINE_OFFSET_MAX = 65535 };

static bool read_offset_or_name(struct loader *loader, const char *path,
				const config_setting_t *setting, struct line_config *line)
{
	const struct key key = { .path = path, .size = sizeof(line->name), .max = LINE_OFFSET_MAX };
	const char *name = config_setting_get_string(setting);

	line->wired = true;
	if (config_setting_is_number(setting))
		return value_read_int(loader, &key, setting, &line->offset);
	/* "25" is far more likely a quoted offset than a name. */
	if (!name || !name[strspn(name, "0123456789")])
		return FAIL_VALUE(loader, path, setting,
				  "an offset like 25 or a name like \"GPIO25\"");
	return value_read_string(loader, &key, setting, line->name);
}

static bool read_line_member(struct loader *loader, const struct key *line_key,
			     const config_setting_t *setting, struct line_config *line)
{
	const char *name = config_setting_name(setting);
	char path[CONFIG_TEXT_SIZE];
	const struct key key = { .path = path, .size = sizeof(line->chip) };
	struct nearest nearest = { .word = name };
	bool active_low;

	text_format(path, sizeof(path), "%s.%s", line_key->path, name);
	if (strcmp(name, "line") == 0)
		return read_offset_or_name(loader, path, setting, line);
	if (strcmp(name, "chip") == 0)
		return value_read_string(loader, &key, setting, line->chip);
	if (strcmp(name, "active_low") == 0) {
		if (!value_read_bool(loader, &key, setting, &active_low))
			return false;
		line->inverted = active_low != line_key->active_low;
		return true;
	}

	nearest_consider(&nearest, "chip");
	nearest_consider(&nearest, "line");
	nearest_consider(&nearest, "active_low");
	if (nearest.found)
		return FAIL_SETTING(loader, setting, path, "unknown setting; did you mean %s.%s?",
				    line_key->path, nearest.found);
	return FAIL_SETTING(loader, setting, path,
			    "unknown setting; a line has chip, line, active_low");
}

bool value_read_line(struct loader *loader, const struct key *key, const config_setting_t *setting,
		     struct line_config *line)
{
	memset(line, 0, sizeof(*line));
	if (value_is_false(setting))
		return true;
	if (!config_setting_is_group(setting))
		return read_offset_or_name(loader, key->path, setting, line);

	for (int i = 0; i < config_setting_length(setting); i++)
		if (!read_line_member(loader, key, value_element(setting, i), line))
			return false;
	if (!line->wired)
		return FAIL_SETTING(loader, setting, key->path,
				    "the group names no line; add line = an offset or a name");
	return true;
}

bool value_read_data_lines(struct loader *loader, const struct key *key,
			   const config_setting_t *setting)
{
	struct gpio_config *gpio = &loader->config.gpio;

	key_reset(key, &loader->config);
	if (value_is_false(setting))
		return true;
	if (!config_setting_is_list(setting) || config_setting_length(setting) > DATA_LINES_MAX)
		return FAIL_VALUE(loader, key->path, setting,
				  "a list of 8, 9, 16 or 18 lines, lowest bit first");

	gpio->data_count = config_setting_length(setting);
	for (int i = 0; i < gpio->data_count; i++) {
		const config_setting_t *element = value_element(setting, i);

		loader->data_origins[i] = loader_locate(loader, element);
		if (value_is_false(element))
			return FAIL_VALUE(loader, key->path, element, "a line for every bit");
		if (!value_read_line(loader, key, element, &gpio->data[i]))
			return false;
	}
	return true;
}
