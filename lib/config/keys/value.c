#include "config/keys/value.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

/* Fewer counts than this from edge to edge cannot be a real touchscreen. */
enum { RANGE_SPAN_MIN = 256 };

/* NAN, which no key allows, for what is not a number. */
static double number_of(const config_setting_t *setting)
{
	if (config_setting_type(setting) == CONFIG_TYPE_INT)
		return config_setting_get_int(setting);
	if (config_setting_type(setting) == CONFIG_TYPE_FLOAT)
		return config_setting_get_float(setting) + 0.0; /* turns -0.0 into 0.0 */
	return NAN;
}

void value_format_error(struct loader *loader, const char *path, const config_setting_t *setting,
			const char *allowed)
{
	char value[CONFIG_TEXT_SIZE];

	if (config_setting_is_number(setting))
		text_format(value, sizeof(value), "%.15g", number_of(setting));
	else if (config_setting_type(setting) == CONFIG_TYPE_STRING)
		text_format(value, sizeof(value), "\"%.64s\"", config_setting_get_string(setting));
	else if (config_setting_type(setting) == CONFIG_TYPE_BOOL)
		text_copy(value, sizeof(value), value_is_false(setting) ? "false" : "true");
	else if (config_setting_is_group(setting))
		text_copy(value, sizeof(value), "a group");
	else
		text_format(value, sizeof(value), "a list of %d", config_setting_length(setting));
	origin_format_error(loader->error, loader_locate(loader, setting), path,
			    "%s is not allowed; use %s", value, allowed);
}

static const char *quotes_hint(const config_setting_t *setting)
{
	return config_setting_type(setting) == CONFIG_TYPE_STRING ? ", without quotes" : "";
}

bool value_read_bool(struct loader *loader, const struct key *key, const config_setting_t *setting,
		     bool *value)
{
	char allowed[CONFIG_NAME_SIZE];

	if (config_setting_type(setting) == CONFIG_TYPE_BOOL) {
		*value = config_setting_get_bool(setting);
		return true;
	}
	text_format(allowed, sizeof(allowed), "true or false%s", quotes_hint(setting));
	return FAIL_VALUE(loader, key->path, setting, allowed);
}

static bool read_number(struct loader *loader, const struct key *key,
			const config_setting_t *setting, bool whole, double *value)
{
	char allowed[CONFIG_TEXT_SIZE] = "";

	*value = number_of(setting);
	if (key_allows(key, *value) && (!whole || *value == (int)*value))
		return true;

	if (!key->step)
		text_format(allowed, sizeof(allowed), "%sa %snumber from %d to %d",
			    key->or_zero ? "0 or " : "", whole ? "whole " : "", key->min, key->max);
	for (int i = key->min; key->step && i <= key->max; i += key->step) {
		const char *separator = i == key->max ? " or " : ", ";

		text_append(allowed, sizeof(allowed), "%s%d", allowed[0] ? separator : "", i);
	}
	text_append(allowed, sizeof(allowed), "%s", quotes_hint(setting));
	return FAIL_VALUE(loader, key->path, setting, allowed);
}

bool value_read_int(struct loader *loader, const struct key *key, const config_setting_t *setting,
		    int *value)
{
	double number;

	if (!read_number(loader, key, setting, true, &number))
		return false;
	*value = (int)number;
	return true;
}

bool value_read_string(struct loader *loader, const struct key *key,
		       const config_setting_t *setting, char *value)
{
	const char *text = config_setting_get_string(setting);

	if (!text)
		return FAIL_VALUE(loader, key->path, setting, "text in double quotes");
	if (key->min && !text[0])
		return FAIL_VALUE(loader, key->path, setting, "text that is not empty");
	memset(value, 0, key->size);
	if (!text_copy(value, key->size, text))
		return FAIL_SETTING(loader, setting, key->path,
				    "the text has %zu bytes; at most %zu fit", strlen(text),
				    key->size - 1);
	for (; key->lower_case && *value; value++)
		*value = (char)tolower((unsigned char)*value);
	return true;
}

static const char *choice_name(const struct key *key, int index)
{
	return key->type == KEY_FORMAT ? named_pixel_formats[index].name : key->choices[index];
}

static bool read_choice(struct loader *loader, const struct key *key,
			const config_setting_t *setting, int *index)
{
	const char *text = config_setting_get_string(setting);
	char allowed[CONFIG_PATH_SIZE] = "";

	for (*index = 0; choice_name(key, *index); ++*index) {
		const char *name = choice_name(key, *index);
		const char *separator = choice_name(key, *index + 1) ? ", " : " or ";

		if (text && strcasecmp(text, name) == 0)
			return true;
		text_append(allowed, sizeof(allowed), "%s\"%s\"", *index ? separator : "", name);
	}
	return FAIL_VALUE(loader, key->path, setting, allowed);
}

static bool read_format(struct loader *loader, const struct key *key,
			const config_setting_t *setting, struct pixel_format *format)
{
	int index;

	if (!read_choice(loader, key, setting, &index))
		return false;
	*format = named_pixel_formats[index].format;
	return true;
}

static bool read_range(struct loader *loader, const struct key *key,
		       const config_setting_t *setting, int *ends)
{
	if (!config_setting_is_list(setting) || config_setting_length(setting) != 2)
		return FAIL_VALUE(loader, key->path, setting, "two numbers, like [ 200, 3900 ]");
	for (int i = 0; i < 2; i++)
		if (!value_read_int(loader, key, value_element(setting, i), &ends[i]))
			return false;
	if (abs(ends[0] - ends[1]) < RANGE_SPAN_MIN)
		return FAIL_SETTING(loader, setting, key->path,
				    "%d and %d are too close; the ends must differ by %d or more",
				    ends[0], ends[1], RANGE_SPAN_MIN);
	return true;
}

static bool read_size(struct loader *loader, const struct key *key, const config_setting_t *setting,
		      int *sides)
{
	sides[0] = sides[1] = 0;
	if (config_setting_type(setting) == CONFIG_TYPE_BOOL && !config_setting_get_bool(setting))
		return true;
	if (!config_setting_is_list(setting) || config_setting_length(setting) != 2)
		return FAIL_VALUE(loader, key->path, setting,
				  "a width and a height, like [ 960, 640 ], or false");
	return value_read_int(loader, key, value_element(setting, 0), &sides[0]) &&
	       value_read_int(loader, key, value_element(setting, 1), &sides[1]);
}

static bool read_widths(struct loader *loader, const struct key *key,
			const config_setting_t *setting, uint32_t *widths)
{
	if (!config_setting_is_list(setting) || !config_setting_length(setting))
		return FAIL_VALUE(loader, key->path, setting, "a list of widths, like [ 8, 16 ]");
	*widths = 0;
	for (int i = 0; i < config_setting_length(setting); i++) {
		const config_setting_t *element = value_element(setting, i);
		double width = number_of(element);

		if (width != 8 && width != 9 && width != 16 && width != 18)
			return FAIL_VALUE(loader, key->path, element, "8, 9, 16 or 18");
		*widths |= UINT32_C(1) << (int)width;
	}
	return true;
}

bool value_read(struct loader *loader, const struct key *key, const config_setting_t *setting)
{
	void *member = (char *)&loader->config + key->offset;

	switch (key->type) {
	case KEY_BOOL:
		return value_read_bool(loader, key, setting, member);
	case KEY_INT:
		return value_read_int(loader, key, setting, member);
	case KEY_FLOAT:
		return read_number(loader, key, setting, false, member);
	case KEY_STRING:
		return value_read_string(loader, key, setting, member);
	case KEY_CHOICE:
		return read_choice(loader, key, setting, member);
	case KEY_FORMAT:
		return read_format(loader, key, setting, member);
	case KEY_RANGE:
		return read_range(loader, key, setting, member);
	case KEY_SIZE:
		return read_size(loader, key, setting, member);
	case KEY_WIDTHS:
		return read_widths(loader, key, setting, member);
	case KEY_LINE:
		return value_read_line(loader, key, setting, member);
	case KEY_DATA_LINES:
		return value_read_data_lines(loader, key, setting);
	case KEY_RATES:
		return value_read_rates(loader, key, setting, member);
	case KEY_INIT:
		return value_read_init(loader, key, setting, member);
	case KEY_GROUP:
	case KEY_OPTIONAL_GROUP:
		break;
	}
	return FAIL_VALUE(loader, key->path, setting, "a group in { }");
}
