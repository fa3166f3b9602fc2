/* Prints what the kernel needs at boot to know a DPI module. It edits no file. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sysexits.h>

#include "base/text.h"
#include "config/keys/schema.h"
#include "tools/panelctl/commands.h"

/* Some versions of the Raspberry Pi's firmware cut a longer line. */
enum { CONFIG_TXT_LINE_MAX = 79 };
enum { NUMBERS = 9 };

/* How the colours lie on a Raspberry Pi's pins. */
struct pin_layout {
	unsigned bus_format; /* MEDIA_BUS_FMT_* */
	const char *pin_group;
	const char *parameter; /* in config.txt; NULL for its default */
	const char *pi_5_note; /* what that board loses; NULL for nothing */
};

static const struct pin_layout rgb565 = {
	0x1017, "dpi_16bit_gpio0", "rgb565",
	"A Pi 5 keeps 3 bits of green here, unless the picture is RGB565."
};
static const struct pin_layout rgb666 = {
	0x1009, "dpi_18bit_gpio0", NULL,
	"A Pi 5 keeps 4 bits a colour on these pins: use --rgb666-padhi there."
};
static const struct pin_layout rgb666_padhi = { 0x1015, "dpi_18bit_cpadhi_gpio0", "rgb666-padhi",
						NULL };
/* A bit for each of the GPIOs 0 to 9, 12 to 17 and 20 to 25. */
enum { PADHI_LINES = 0x3f3f3ff };

struct timing {
	struct {
		const char *property, *parameter; /* in a device tree, and in config.txt */
		int value;
	} numbers[NUMBERS];
	struct {
		const char *property, *parameter; /* the parameter makes the property 0 */
		bool value;
	} levels[4];
};

static struct timing timing_of(const struct config *config)
{
	const struct dpi_config *dpi = &config->dpi;

	return (struct timing){
		.numbers = {
			{ "clock-frequency", "clock-frequency", dpi->clock_hz },
			{ "hactive", "hactive", config->panel.width },
			{ "hfront-porch", "hfp", dpi->h_front },
			{ "hsync-len", "hsync", dpi->h_sync },
			{ "hback-porch", "hbp", dpi->h_back },
			{ "vactive", "vactive", config->panel.height },
			{ "vfront-porch", "vfp", dpi->v_front },
			{ "vsync-len", "vsync", dpi->v_sync },
			{ "vback-porch", "vbp", dpi->v_back },
		},
		.levels = {
			{ "hsync-active", "hsync-invert", dpi->hsync_active_high },
			{ "vsync-active", "vsync-invert", dpi->vsync_active_high },
			{ "de-active", "de-invert", !dpi->de_active_low },
			/* The edge on which data is driven, which is not the one that latches it. */
			{ "pixelclk-active", "pixclk-invert", dpi->latch_on_falling_edge },
		},
	};
}

/* Text from a module file goes only into a string, and cannot end that. */
static void print_label(const char *text)
{
	fputs("\t\tlabel = \"", stdout);
	for (; *text; text++) {
		unsigned char byte = (unsigned char)*text;

		if (isprint(byte) && byte != '"' && byte != '\\')
			putchar(byte);
		else
			printf("\\x%02x", byte);
	}
	puts("\";");
}

static void print_panel_node(const struct config *config, const struct pin_layout *layout)
{
	const struct panel_config *panel = &config->panel;
	struct timing timing = timing_of(config);

	puts("\tpanel {\n\t\tcompatible = \"panel-dpi\";");
	print_label(panel->description[0] ? panel->description : config->module);
	puts("\t\tpower-supply = <&paneld_supply>;");
	printf("\t\tbus-format = <0x%x>;\n", layout->bus_format);
	if (panel->width_mm > 0 && panel->height_mm > 0)
		printf("\t\twidth-mm = <%ld>;\n\t\theight-mm = <%ld>;\n", lround(panel->width_mm),
		       lround(panel->height_mm));
	puts("\n\t\tpanel-timing {");
	for (size_t i = 0; i < ARRAY_LENGTH(timing.numbers); i++)
		printf("\t\t\t%s = <%d>;\n", timing.numbers[i].property, timing.numbers[i].value);
	for (size_t i = 0; i < ARRAY_LENGTH(timing.levels); i++)
		printf("\t\t\t%s = <%d>;\n", timing.levels[i].property, timing.levels[i].value);
	puts("\t\t};\n\n"
	     "\t\tport {\n"
	     "\t\t\tpaneld_input: endpoint {\n"
	     "\t\t\t\tremote-endpoint = <&paneld_output>;\n"
	     "\t\t\t};\n"
	     "\t\t};\n"
	     "\t};");
}

static void print_overlay(const struct config *config, const struct pin_layout *layout)
{
	if (layout->pi_5_note)
		printf("// %s\n", layout->pi_5_note);
	puts("// Compile with: dtc -@ -I dts -O dtb -o panel.dtbo panel.dts\n"
	     "/dts-v1/;\n"
	     "/plugin/;\n\n"
	     "&{/} {\n"
	     "\tpaneld_supply: panel-supply {\n"
	     "\t\tcompatible = \"regulator-fixed\";\n"
	     "\t\tregulator-name = \"panel\";\n"
	     "\t\tregulator-always-on;\n"
	     "\t};\n");
	print_panel_node(config, layout);
	printf("};\n\n"
	       "// These two labels are a Raspberry Pi's. On another board, put its RGB output and "
	       "pins.\n"
	       "&dpi {\n"
	       "\tstatus = \"okay\";\n"
	       "\tpinctrl-names = \"default\";\n"
	       "\tpinctrl-0 = <&%s>;\n\n"
	       "\tport {\n"
	       "\t\tpaneld_output: endpoint {\n"
	       "\t\t\tremote-endpoint = <&paneld_input>;\n"
	       "\t\t};\n"
	       "\t};\n"
	       "};\n",
	       layout->pin_group);
}

/* A value of 0 or more follows the name. *column is 0 while no line is begun. */
static void print_parameter(int *column, const char *name, long value)
{
	char text[64];

	text_copy(text, sizeof(text), name);
	if (value >= 0)
		text_append(text, sizeof(text), "=%ld", value);
	if (*column && *column + 1 + (int)strlen(text) <= CONFIG_TXT_LINE_MAX)
		*column += printf(",%s", text);
	else
		*column = printf("\ndtparam=%s", text) - 1;
}

static void print_config_txt(const struct config *config, const struct pin_layout *layout)
{
	const struct panel_config *panel = &config->panel;
	struct timing timing = timing_of(config);
	int column = 0;

	if (layout->pi_5_note)
		printf("# %s\n", layout->pi_5_note);
	fputs("# These go after dtoverlay=vc4-kms-v3d. DPI takes the pins of SPI0 and I2C1.\n"
	      "dtparam=spi=off\n"
	      "dtparam=i2c_arm=off\n"
	      "dtoverlay=vc4-kms-dpi-generic",
	      stdout);
	for (size_t i = 0; i < ARRAY_LENGTH(timing.numbers); i++)
		print_parameter(&column, timing.numbers[i].parameter, timing.numbers[i].value);
	for (size_t i = 0; i < ARRAY_LENGTH(timing.levels); i++)
		if (!timing.levels[i].value)
			print_parameter(&column, timing.levels[i].parameter, -1);
	if (panel->width_mm > 0 && panel->height_mm > 0) {
		print_parameter(&column, "width-mm", lround(panel->width_mm));
		print_parameter(&column, "height-mm", lround(panel->height_mm));
	}
	if (layout->parameter)
		print_parameter(&column, layout->parameter, -1);
	putchar('\n');
}

/* A line that paneld requests stops carrying its bit of colour. */
static bool suits_padhi(const struct config *config, struct error *error)
{
	if (config->interfaces[BUS_DPI].pixel_bits != 18)
		return FAIL(
			error, 0,
			"--rgb666-padhi has 18 data lines, but interfaces.dpi.pixel_bits is %d; "
			"set that to 18, or leave the flag out",
			config->interfaces[BUS_DPI].pixel_bits);
	for (const struct key *key = config_keys; key->path; key++) {
		if (key->type != KEY_LINE)
			continue;

		const struct line_config *line = (const void *)((const char *)config + key->offset);

		if (line->wired && !line->chip[0] && !line->name[0] && line->offset < 32 &&
		    PADHI_LINES >> line->offset & 1)
			return FAIL(error, 0,
				    "%s: rgb666-padhi takes line %d; move it to 10, 11, 18, 19, 26 "
				    "or 27",
				    key->path, line->offset);
	}
	return true;
}

int run_overlay(struct invocation *invocation)
{
	bool config_txt = false, padhi = false;
	struct path modules = place_of_modules();
	struct config config;

	TAKE_OPTIONS(invocation, { "config-txt", .flag = &config_txt },
		     { "rgb666-padhi", .flag = &padhi });
	if (invocation->count > 1 || (invocation->count && invocation->arguments[0][0] == '-'))
		return fail_usage(invocation, "[MODULE] [--config-txt] [--rgb666-padhi]");
	if (invocation->count ? !config_load_module(&config, invocation->arguments[0], modules.text,
						    &invocation->error)
			      : !load_config(invocation, &config))
		return EX_CONFIG;
	if (!config.interfaces[BUS_DPI].present) {
		error_format(&invocation->error, 0,
			     "module %s has no dpi interface, and needs no overlay; panelctl "
			     "modules shows which have one",
			     config.module);
		return EX_CONFIG;
	}
	if (padhi && !suits_padhi(&config, &invocation->error))
		return EX_CONFIG;

	const struct pin_layout *packed =
		config.interfaces[BUS_DPI].pixel_bits == 16 ? &rgb565 : &rgb666;
	const struct pin_layout *layout = padhi ? &rgb666_padhi : packed;

	if (config_txt)
		print_config_txt(&config, layout);
	else
		print_overlay(&config, layout);
	return EXIT_SUCCESS;
}
