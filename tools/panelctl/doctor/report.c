#include "tools/panelctl/doctor/report.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "tools/panelctl/commands.h"
#include "tools/panelctl/setup/survey/survey.h"

enum { TEXT_BYTES = 32768, NAMES_MAX = 64, FIRST_USER = 1000, NOBODY = 65534 };

struct report {
	struct host *host;
	FILE *out;
	struct {
		char text[CONFIG_NAME_SIZE];
		const char *stand_in;
	} names[NAMES_MAX];
	int name_count;
	char module[CONFIG_NAME_SIZE]; /* a shipped one's name, which is nobody's */
	struct survey survey;
	char text[TEXT_BYTES];
};

static void add_name(struct report *report, const char *name, const char *stand_in)
{
	int length = (int)strcspn(name, ":.\n");

	if (length && report->name_count < NAMES_MAX) {
		text_format(report->names[report->name_count].text, CONFIG_NAME_SIZE, "%.*s",
			    length, name);
		report->names[report->name_count++].stand_in = stand_in;
	}
}

static void find_names(struct report *report)
{
	char *rest = report->text;

	host_read(report->host, "/proc/sys/kernel/hostname", report->text, TEXT_BYTES);
	add_name(report, report->text, "HOST");
	host_read(report->host, "/etc/passwd", report->text, TEXT_BYTES);
	for (const char *line; (line = strsep(&rest, "\n"));) {
		const char *password = strchr(line, ':'),
			   *number = password ? strchr(password + 1, ':') : NULL;
		long uid = number ? strtol(number + 1, NULL, 10) : 0;

		if (uid >= FIRST_USER && uid != NOBODY)
			add_name(report, line, "USER");
	}
}

/* Returns the length of a name that stands there as a word, or as a home folder; or 0. */
static size_t hide_name(struct report *report, const char *line, const char *at)
{
	if (at - line >= (ptrdiff_t)strlen("/home/") &&
	    text_starts_with(at - strlen("/home/"), "/home/") && strcspn(at, "/ \":;")) {
		fputs("USER", report->out);
		return strcspn(at, "/ \":;");
	}
	for (int i = 0; i < report->name_count && (at == line || !isalnum((unsigned char)at[-1]));
	     i++) {
		size_t length = strlen(report->names[i].text);

		if (text_starts_with(at, report->names[i].text) &&
		    !isalnum((unsigned char)at[length])) {
			fputs(report->names[i].stand_in, report->out);
			return length;
		}
	}
	return 0;
}

/* Prints report->text. Comments are the user's own words, and are left out. */
static void print_section(struct report *report, const char *title)
{
	char *rest = report->text;

	fprintf(report->out, "== %s\n", title);
	for (char *line; (line = strsep(&rest, "\n"));) {
		line[strcspn(line, "#")] = '\0';
		text_make_printable(line);
		if (!line[strspn(line, " ?")])
			continue;
		for (const char *at = line; *at;) {
			if (report->module[0] && text_starts_with(at, report->module)) {
				fputs(report->module, report->out);
				at += strlen(report->module);
				continue;
			}

			size_t hidden = hide_name(report, line, at);

			if (!hidden)
				fputc(*at, report->out);
			at += hidden ? hidden : 1;
		}
		fputc('\n', report->out);
	}
	report->text[0] = '\0';
}

/* Blanks the two kinds that print_section() does not know. */
static void blank_comments(char *text)
{
	for (char *at = text; *at; at++) {
		size_t length = 0;

		if (*at == '"' && strchr(at + 1, '"'))
			at = strchr(at + 1, '"');
		else if (*at == '#' || text_starts_with(at, "//"))
			length = strcspn(at, "\n");
		else if (text_starts_with(at, "/*"))
			length = strstr(at + 2, "*/") ? (size_t)(strstr(at + 2, "*/") + 2 - at)
						      : strlen(at);
		memset(at, ' ', length);
	}
}

static void print_settings(struct report *report, const char *config_path)
{
	struct path modules = place_of_modules();
	struct config config;
	struct error ignored;

	host_read(report->host, config_path, report->text, TEXT_BYTES);
	if (config_load_unchecked(&config, report->text, config_path, modules.text, &ignored) &&
	    config.module_is_installed)
		text_copy(report->module, sizeof(report->module), config.module);
	blank_comments(report->text);
	print_section(report, "Settings");
}

static void print_output(struct report *report, const char *title, const char *const *arguments)
{
	report->host->run(report->host, arguments, report->text, TEXT_BYTES);
	print_section(report, title);
}

static void print_system(struct report *report)
{
	const struct survey *survey = &report->survey;
	char kernel[CONFIG_TEXT_SIZE];

	host_read(report->host, "/proc/sys/kernel/osrelease", kernel, sizeof(kernel));
	text_format(report->text, TEXT_BYTES,
		    "paneld " PANELD_VERSION
		    ", %zu-bit\nboard: %s\nsystem: %s\nkernel: %s\nspidev: %s\n"
		    "other SPI drivers: %s\ndrawing: %s\nconnected output: %s %s%s\n",
		    8 * sizeof(void *), survey->board, survey->os, kernel, survey->spi_nodes,
		    survey->spi_holders,
		    survey->desktop.kind ? survey->desktop.program : "the console", survey->monitor,
		    survey->monitor_mode, survey->is_output_forced ? " (forced)" : "");
	print_section(report, "System");
}

/* The other lines may have addresses, serial numbers and keys. */
static void print_boot_lines(struct report *report)
{
	static const char *const concerns[] = { "video",     "fbcon",	       "spidev",
						"core_freq", "force_turbo",    "enable_uart",
						"hdmi_",     "overlay_prefix", "param_spi",
						"drm" };
	const struct boot_settings *settings = &report->survey.boot.now;

	for (const struct boot_setting *one = settings->list;
	     one < settings->list + settings->count; one++) {
		bool is_shown = one->kind == BOOT_OVERLAY || one->kind == BOOT_PARAMETER;

		for (size_t i = 0; i < ARRAY_LENGTH(concerns); i++)
			is_shown |= text_starts_with(one->name, concerns[i]);
		if (is_shown)
			text_append(report->text, TEXT_BYTES, "%s%s%s%s\n",
				    one->kind == BOOT_OVERLAY	  ? "dtoverlay="
				    : one->kind == BOOT_PARAMETER ? "dtparam="
								  : "",
				    one->name,
				    !one->value[0]		? ""
				    : one->kind == BOOT_OVERLAY ? ","
								: "=",
				    one->value);
	}
	print_section(report, "Boot lines");
}

bool report_write(struct host *host, const char *config_path, FILE *out, struct error *error)
{
	struct report *report = allocate(1, sizeof(*report), error);
	const char *panelctl = host->panelctl.text, *file = path_file_name(config_path);
	char name[CONFIG_NAME_SIZE];

	if (!report)
		return false;
	report->host = host;
	report->out = out;
	text_format(name, sizeof(name), "%.*s", (int)strcspn(file, "."), file);
	find_names(report);
	survey_take(&report->survey, host);
	print_system(report);
	print_boot_lines(report);
	print_settings(report, config_path);
	print_output(report, "Status", ARGUMENTS(panelctl, "--config", config_path, "status"));
	print_output(report, "Doctor", ARGUMENTS(panelctl, "--config", config_path, "doctor"));
	print_output(report, "Log",
		     ARGUMENTS("journalctl", "-qb", "-n", "40", "-o", "cat", "-u",
			       host_unit_of_panel(name).text, "-u", OUTPUT_UNIT));
	free(report);
	return true;
}

int run_report(struct invocation *invocation)
{
	struct host host = host_of_this_machine();

	if (invocation->count)
		return fail_usage(invocation, "");
	if (!host.is_privileged)
		fputs("panelctl: warning: without sudo, parts of the report will be missing\n",
		      stderr);
	return report_write(&host, invocation->config_path, stdout, &invocation->error)
		       ? EXIT_SUCCESS
		       : EXIT_FAILURE;
}
