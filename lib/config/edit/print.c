#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "config/keys/schema.h"

static void print_members(const struct config *config, const char *group, int indent, FILE *out);

static void print_string(const char *text, FILE *out)
{
	char printable[CONFIG_PATH_SIZE];

	text_copy(printable, sizeof(printable), text);
	text_make_printable(printable);
	fputc('"', out);
	for (size_t i = 0; printable[i]; i++) {
		if (text[i] != printable[i])
			fprintf(out, "\\x%02x", (unsigned char)text[i]);
		else if (text[i] == '"' || text[i] == '\\')
			fprintf(out, "\\%c", text[i]);
		else
			fputc(text[i], out);
	}
	fputc('"', out);
}

/* 48.96 where that is exact, not 48.960000000000001. */
static void print_float(double value, FILE *out)
{
	char text[32];

	text_format(text, sizeof(text), "%.15g", value);
	fprintf(out, "%.*g", strtod(text, NULL) == value ? 15 : 17, value);
}

static void print_line(const struct key *key, const struct line_config *line, FILE *out)
{
	bool is_group = line->chip[0] || line->inverted;

	if (is_group)
		fputs("{ ", out);
	if (line->chip[0]) {
		fputs("chip = ", out);
		print_string(line->chip, out);
		fputs("; ", out);
	}
	if (is_group)
		fputs("line = ", out);
	if (!line->wired)
		fputs("false", out);
	else if (line->name[0])
		print_string(line->name, out);
	else
		fprintf(out, "%d", line->offset);
	if (line->inverted)
		fprintf(out, "; active_low = %s", key->active_low ? "false" : "true");
	if (is_group)
		fputs("; }", out);
}

static void print_data_lines(const struct key *key, const struct gpio_config *gpio, FILE *out)
{
	for (int i = 0; i < gpio->data_count; i++) {
		fputs(i ? ", " : "( ", out);
		print_line(key, &gpio->data[i], out);
	}
	fputs(gpio->data_count ? " )" : "false", out);
}

static void print_widths(uint32_t widths, FILE *out)
{
	const char *separator = "[ ";

	for (int width = 1; width <= DATA_LINES_MAX; width++) {
		if (widths >> width & 1) {
			fprintf(out, "%s%d", separator, width);
			separator = ", ";
		}
	}
	fputs(" ]", out);
}

static void print_command(const struct init_sequence *sequence, int index, FILE *out)
{
	fprintf(out, "[ 0x%02X", sequence->steps[index].opcode);
	for (int i = 0; i < sequence->steps[index].parameter_count; i++)
		fprintf(out, ", 0x%02X", init_parameters(sequence, index)[i]);
	fputs(" ]", out);
}

static void print_rates(const struct refresh_rates *rates, int indent, FILE *out)
{
	fputc('(', out);
	for (int i = 0; i < rates->commands.count; i++) {
		fprintf(out, "%s\n%*s{ hz = %d; command = ", i ? "," : "", indent + 2, "",
			rates->hz[i]);
		print_command(&rates->commands, i, out);
		fputs("; }", out);
	}
	fprintf(out, "\n%*s)", indent, "");
}

static void print_init(const struct init_sequence *init, int indent, FILE *out)
{
	fputc('(', out);
	for (int i = 0; i < init->count; i++) {
		const struct init_step *step = &init->steps[i];

		fprintf(out, "%s\n%*s", i ? "," : "", indent + 2, "");
		print_command(init, i, out);
		if (step->wait_ms)
			fprintf(out, ", { wait_ms = %d; }", step->wait_ms);
	}
	fprintf(out, "\n%*s)", indent, "");
}

static bool is_zero(const char *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++)
		if (bytes[i])
			return false;
	return true;
}

static void print_value(const struct config *config, const struct key *key, int indent, FILE *out)
{
	const void *member = (const char *)config + key->offset;
	const int *numbers = member;

	switch (key->type) {
	case KEY_GROUP:
	case KEY_OPTIONAL_GROUP:
		if (key->type == KEY_OPTIONAL_GROUP && is_zero(member, key->size)) {
			fputs("false", out);
			break;
		}
		fputs("{\n", out);
		print_members(config, key->path, indent + 2, out);
		fprintf(out, "%*s}", indent, "");
		break;
	case KEY_BOOL:
		fputs(*(const bool *)member ? "true" : "false", out);
		break;
	case KEY_INT:
		fprintf(out, key->is_byte ? "0x%02X" : "%d", numbers[0]);
		break;
	case KEY_FLOAT:
		print_float(*(const double *)member, out);
		break;
	case KEY_STRING:
		print_string(member, out);
		break;
	case KEY_CHOICE:
		print_string(key->choices[numbers[0]], out);
		break;
	case KEY_FORMAT:
		print_string(pixel_format_name(member), out);
		break;
	case KEY_RANGE:
	case KEY_SIZE:
		if (numbers[0] || numbers[1])
			fprintf(out, "[ %d, %d ]", numbers[0], numbers[1]);
		else
			fputs("false", out);
		break;
	case KEY_WIDTHS:
		print_widths(*(const uint32_t *)member, out);
		break;
	case KEY_LINE:
		print_line(key, member, out);
		break;
	case KEY_DATA_LINES:
		print_data_lines(key, &config->gpio, out);
		break;
	case KEY_RATES:
		print_rates(member, indent, out);
		break;
	case KEY_INIT:
		print_init(member, indent, out);
		break;
	}
}

/* No layer can bring back "not set", so leaving such a key out hides nothing. */
static bool has_value(const struct config *config, const struct key *key)
{
	const void *member = (const char *)config + key->offset;

	if (key->type == KEY_INT)
		return key_allows(key, *(const int *)member);
	if (key->type == KEY_FLOAT)
		return key_allows(key, *(const double *)member);
	if (key->type == KEY_STRING)
		return !key->min || *(const char *)member;
	return key->type != KEY_FORMAT || !is_zero(member, key->size);
}

static void print_members(const struct config *config, const char *group, int indent, FILE *out)
{
	for (const struct key *key = config_keys; key->path; key++) {
		if (!key_is_in(key, group) || !has_value(config, key))
			continue;
		fprintf(out, "%*s%s = ", indent, "", key_name(key));
		print_value(config, key, indent, out);
		fputs(";\n", out);
	}
}

static void print_module(const struct config *config, FILE *out)
{
	print_string(config->module_is_installed ? config->module : config->module_path, out);
}

/* Every value is written, and `false` for what is absent, so no module's value shows through. */
void config_print(const struct config *config, FILE *out)
{
	fputs("module = ", out);
	print_module(config, out);
	fputs(";\n", out);
	print_members(config, "", 0, out);
}

bool config_setting_text(const struct config *config, const char *path, struct setting_text *value,
			 struct error *error)
{
	const struct key *key = key_find(path);

	*value = (struct setting_text){ "" };

	FILE *out = fmemopen(value->text, sizeof(value->text), "w");

	if (!out)
		return FAIL(error, ENOMEM, "out of memory");
	if (!key)
		print_module(config, out);
	else if (key->type == KEY_OPTIONAL_GROUP)
		fputs(is_zero((const char *)config + key->offset, key->size) ? "false" : "{ }",
		      out);
	else if (has_value(config, key))
		print_value(config, key, 0, out);
	return fclose(out) == 0 || FAIL(error, 0, "%s: the value is too long; shorten it", path);
}
