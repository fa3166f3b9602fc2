#include "tools/panelctl/setup/survey.h"

#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "os/connector.h"
#include "os/linux/drm_sysfs.h"
#include "tools/common/terminal.h"
#include "tools/panelctl/setup/interview/import_offer.h"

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

bool survey_find_module(const char *overlay, char module[CONFIG_NAME_SIZE])
{
	struct path modules = place_of_modules();
	struct config config;
	struct error ignored;

	return !strchr(overlay, '/') &&
	       config_load_module(&config, overlay, modules.text, &ignored) &&
	       text_copy(module, CONFIG_NAME_SIZE, config.module);
}

static bool read_driver(const struct host *host, const char *device, char driver[CONFIG_NAME_SIZE])
{
	struct path target = { "" };

	if (readlink(host_path(host, path_join(device, "driver").text).text, target.text,
		     sizeof(target.text) - 1) < 0)
		return false;
	take_until(driver, CONFIG_NAME_SIZE, basename(target.text), "");
	return strcmp(driver, "spidev") != 0;
}

bool survey_find_holder(const struct host *host, const char *node, char driver[CONFIG_NAME_SIZE])
{
	struct path device;

	if (!text_starts_with(node, "/dev/spidev"))
		return false;
	text_format(device.text, sizeof(device.text), "/sys/bus/spi/devices/spi%s",
		    node + strlen("/dev/spidev"));
	return read_driver(host, device.text, driver);
}

static void find_spi(struct survey *survey, const struct host *host)
{
	glob_t nodes = host_glob(host, "/dev/spidev*");
	glob_t devices = host_glob(host, "/sys/bus/spi/devices/spi*");
	char driver[CONFIG_NAME_SIZE];

	for (size_t i = 0; i < nodes.gl_pathc; i++)
		text_append(survey->spi_nodes, sizeof(survey->spi_nodes), "%s%s", i ? ", " : "",
			    host_match(host, &nodes, i));
	for (size_t i = 0; i < devices.gl_pathc; i++)
		if (read_driver(host, host_match(host, &devices, i), driver))
			text_append(survey->spi_holders, sizeof(survey->spi_holders), "%s%s has %s",
				    survey->spi_holders[0] ? ", " : "", driver,
				    basename(devices.gl_pathv[i]));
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
		if (found == survey->monitor) {
			host_read(host, drm_sysfs_path("", one, "modes").text, text, sizeof(text));
			take_until(survey->monitor_mode, sizeof(survey->monitor_mode), text, "\n");
		}
	}
}

static void find_stale_x_file(struct survey *survey, const struct host *host, const char *pattern)
{
	glob_t files = host_glob(host, pattern);
	char text[8192];

	for (size_t i = 0; i < files.gl_pathc; i++)
		if (host_read(host, host_match(host, &files, i), text, sizeof(text)) &&
		    strstr(text, "\"/dev/fb1\""))
			survey->stale_x_file = printable(host_match(host, &files, i));
	globfree(&files);
}

void survey_take(struct survey *survey, struct host *host)
{
	*survey = (struct survey){
		.clock = board_clock_find(host_path(host, BOARD_COMPATIBLE_PATH).text),
		.desktop = desktop_find(host),
		.has_framebuffer = host_has(host, CONFIG_DEFAULT_FRAMEBUFFER),
	};
	find_names(survey, host);
	boot_survey(&survey->boot, host);
	for (int i = 0; i < survey->boot.overlay_count && !survey->overlay[0]; i++)
		if (survey_find_module(survey->boot.overlays[i], survey->overlays_module))
			text_copy(survey->overlay, sizeof(survey->overlay),
				  survey->boot.overlays[i]);
	import_offer_find(survey, host);
	find_spi(survey, host);
	find_outputs(survey, host);
	survey->is_output_forced = survey->monitor[0] && host_unit_is_active(host, OUTPUT_UNIT);
	if (survey->overlay[0]) {
		find_stale_x_file(survey, host, "/usr/share/X11/xorg.conf.d/*.conf");
		find_stale_x_file(survey, host, "/etc/X11/xorg.conf.d/*.conf");
	}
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
	if (survey->overlay_file.text[0])
		printf("Overlay:  %s, which is for a panel that has no module, and is in paneld's "
		       "way\n",
		       survey->overlay);
	else if (survey->overlay[0])
		printf("Overlay:  %s, which is for the module %s, and is in paneld's way\n",
		       survey->overlay, survey->overlays_module);
	if (survey->stale_x_file.text[0])
		printf("X:        %s names /dev/fb1, which goes with that overlay: move the file "
		       "away, "
		       "or X may not start\n",
		       survey->stale_x_file.text);
	if (survey->desktop.rival[0])
		printf("Rival:    %s runs, and may drive the panel too: take it out of "
		       "/etc/rc.local, or disable its service\n",
		       survey->desktop.rival);
	print_drawing(&survey->desktop);
	print_screen(survey);
	putchar('\n');
}
