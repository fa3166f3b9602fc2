#include "tools/panelctl/setup/survey/survey.h"

#include <string.h>

#include "base/text.h"
#include "os/connector.h"
#include "os/linux/drm_sysfs.h"

/* Takes the text up to the first of those characters. */
static void take_until(char *to, size_t size, const char *from, const char *ends)
{
	text_format(to, size, "%.*s", (int)strcspn(from, ends), from);
	text_make_printable(to);
}

static void find_names(struct survey *survey, const struct host *host)
{
	char text[4096];

	host_read(host, "/sys/firmware/devicetree/base/model", text, sizeof(text));
	take_until(survey->board, sizeof(survey->board), text[0] ? text : "not known", "\n");
	host_read(host, "/etc/os-release", text, sizeof(text));

	const char *name = strstr(text, "PRETTY_NAME=");

	name = name ? name + strlen("PRETTY_NAME=") : "not known";
	take_until(survey->os, sizeof(survey->os), name + (name[0] == '"'), "\"\n");
}

static bool read_driver(const struct host *host, const char *device, char driver[CONFIG_NAME_SIZE])
{
	struct path target = host_link(host, path_join(device, "driver").text);

	take_until(driver, CONFIG_NAME_SIZE, path_file_name(target.text), "");
	return driver[0] && strcmp(driver, "spidev") != 0;
}

static struct path device_of(const char *node)
{
	struct path device = { "/none" };

	if (text_starts_with(node, "/dev/spidev"))
		text_format(device.text, sizeof(device.text), "/sys/bus/spi/devices/spi%s",
			    node + strlen("/dev/spidev"));
	return device;
}

bool survey_find_holder(const struct host *host, const char *node, char driver[CONFIG_NAME_SIZE])
{
	return read_driver(host, device_of(node).text, driver);
}

/* By what it has made of the device; a touch chip's driver may make that in a child. */
bool survey_holder_is_panels(const struct host *host, const char *node)
{
	struct path device = device_of(node);
	char driver[CONFIG_NAME_SIZE];

	read_driver(host, device.text, driver);
	return host_has(host, path_join(device.text, "graphics").text) ||
	       host_has(host, path_join(device.text, "drm").text) ||
	       host_has(host, path_join(device.text, "input").text) ||
	       text_starts_with(driver, "fb_") || text_starts_with(driver, "stmpe") ||
	       strcmp(driver, "ads7846") == 0;
}

static bool has_screens_framebuffer(const struct host *host)
{
	glob_t panels = host_glob(host, "/sys/bus/spi/devices/*/graphics/fb0");
	bool is_panels =
		panels.gl_pathc > 0 ||
		text_starts_with(
			path_file_name(host_link(host, "/sys/class/graphics/fb0/device").text),
			"spi");

	globfree(&panels);
	return host_has(host, CONFIG_DEFAULT_FRAMEBUFFER) && !is_panels;
}

static void find_spi(struct survey *survey, const struct host *host)
{
	glob_t nodes = host_glob(host, "/dev/spidev*");
	glob_t devices = host_glob(host, "/sys/bus/spi/devices/spi*");
	char driver[CONFIG_NAME_SIZE];

	/* A Pi 5's SPI10 is not on the header. */
	for (size_t i = 0; i < nodes.gl_pathc; i++)
		if (survey->boot.files.system != BOOT_RASPBERRY_PI ||
		    !text_starts_with(host_match(host, &nodes, i), "/dev/spidev10."))
			text_append(survey->spi_nodes, sizeof(survey->spi_nodes), "%s%s",
				    survey->spi_nodes[0] ? ", " : "", host_match(host, &nodes, i));
	for (size_t i = 0; i < devices.gl_pathc; i++)
		if (read_driver(host, host_match(host, &devices, i), driver))
			text_append(survey->spi_holders, sizeof(survey->spi_holders), "%s%s has %s",
				    survey->spi_holders[0] ? ", " : "", driver,
				    path_file_name(devices.gl_pathv[i]));
	globfree(&nodes);
	globfree(&devices);
}

static void find_outputs(struct survey *survey, const struct host *host)
{
	struct card_connector all[CARD_CONNECTORS_MAX];
	int count = drm_sysfs_list(host->root, all);

	for (const struct card_connector *one = all; one < all + count; one++) {
		const char *name = one->name;
		char *found = drm_sysfs_is_connected(host->root, one) ? survey->monitor
								      : survey->free_output;
		char text[32];

		if (!connector_takes_monitor(one))
			continue;
		if (found[0] &&
		    (!text_starts_with(name, "HDMI") || text_starts_with(found, "HDMI")))
			continue;
		text_copy(found, CONFIG_NAME_SIZE, name);
		text_copy(survey->output_driver, CONFIG_NAME_SIZE,
			  drm_sysfs_driver(host->root, one).text);
		if (found == survey->monitor) {
			host_read(host, drm_sysfs_path("", one, "modes").text, text, sizeof(text));
			take_until(survey->monitor_mode, sizeof(survey->monitor_mode), text, "\n");
		}
	}
}

void survey_take(struct survey *survey, struct host *host)
{
	memset(survey, 0, sizeof(*survey));
	survey->clock = board_clock_find(host_path(host, BOARD_COMPATIBLE_PATH).text);
	survey->desktop = desktop_find(host);
	survey->has_framebuffer = has_screens_framebuffer(host);
	find_names(survey, host);
	boot_survey(&survey->boot, host);
	find_spi(survey, host);
	find_outputs(survey, host);
	leftovers_find(&survey->leftovers, host);
	survey->is_output_forced = survey->monitor[0] && host_unit_is_active(host, OUTPUT_UNIT);
}

static void print_drawing(const struct desktop *desktop)
{
	if (desktop->kind == DESKTOP_NONE)
		puts("Drawing:  the text console");
	else if (desktop->kind == DESKTOP_PLANNED)
		printf("Drawing:  the text console, but %s is set to start\n", desktop->program);
	else if (desktop->kind == DESKTOP_WLROOTS)
		printf("Drawing:  %s, a Wayland session of user %d\n", desktop->program,
		       desktop->uid);
	else
		printf("Drawing:  %s\n", desktop->program);
}

static void print_screen(const struct survey *survey)
{
	if (survey->is_output_forced)
		printf("Monitor:  %s is on, and " OUTPUT_UNIT " looks after it\n", survey->monitor);
	else if (survey->monitor[0])
		printf("Monitor:  on %s; to do without it, boot with none and run setup again\n",
		       survey->monitor);
	else if (survey->free_output[0])
		printf("Monitor:  none\nMissing:  a screen to mirror, as %s is unconnected%s\n",
		       survey->free_output,
		       survey->has_framebuffer ? "" : " and there is no /dev/fb0");
	else if (survey->has_framebuffer)
		puts("Monitor:  not known; /dev/fb0 is there");
	else
		puts("Monitor:  none\nMissing:  a display driver: there is no output and no "
		     "/dev/fb0");
}

void survey_print(const struct survey *survey)
{
	printf("Board:    %s\nSystem:   %s\n", survey->board, survey->os);
	if (survey->boot.fault.text[0])
		printf("Boot:     %s\n", survey->boot.fault.text);
	if (survey->spi_nodes[0])
		printf("SPI:      %s\n", survey->spi_nodes);
	else
		puts("Missing:  SPI: there is no /dev/spidev node");
	if (survey->spi_holders[0])
		printf("Drivers:  %s\n", survey->spi_holders);
	for (int i = 0; i < survey->leftovers.count; i++)
		if (!survey->leftovers.list[i].is_off)
			printf("Leftover: %s: %s\n", survey->leftovers.list[i].subject.text,
			       survey->leftovers.list[i].harm);
	print_drawing(&survey->desktop);
	print_screen(survey);
}
