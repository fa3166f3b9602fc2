/* A compiled overlay: its display's node, the driver that it names, and its table. */
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "config/places.h"
#include "output/dbi/dbi.h"
#include "tools/panelctl/import/parts.h"

enum {
	CELL_IS_COMMAND = 1 << 24,
	CELL_IS_WAIT = 1 << 25,
	CELL_VALUE = 0xffff,
	DISPLAY_FUNCTION = 0xb6
};

/*
 * What a kernel driver does whatever the overlay's table says. The ILI9488's is in sellers' kernels
 * only, which agree on a rotate of 90 alone; the row is Orange Pi's.
 */
static const struct driver {
	const char *compatible;
	const char *base; /* the module with its own table, if any */
	int width, height;
	uint8_t madctl[4];	  /* by quarter turns; `bgr` flips bit 08 */
	bool inverts, sets_gamma; /* the first in its own table only */
	bool sets_scan;		  /* by B6, and then `bgr` has no effect */
	bool is_drm, is_shift16;  /* the first takes `rotation`, and has a table of its own */
	bool has_18_bits;	  /* in its own table */
	int x_offset, y_offset;
	int spare_rows; /* of the memory, which come first when the rows are reversed */
} drivers[] = {
	{ "ilitek,ili9340", "generic-ili9341", 240, 320, .madctl = { 0x40, 0xe0, 0x80, 0x20 } },
	{ "ilitek,ili9341",
	  "generic-ili9341",
	  240,
	  320,
	  { 0x40, 0xe0, 0x80, 0x30 },
	  .sets_gamma = true },
	{ "ilitek,ili9481", "generic-ili9481", 320, 480, .madctl = { 0x02, 0x20, 0x01, 0x23 } },
	{ "ilitek,ili9486", "generic-ili9486", 320, 480, .madctl = { 0x80, 0x20, 0x40, 0xe0 } },
	{ "himax,hx8357d", "generic-hx8357d", 320, 480, .madctl = { 0xc8, 0xa8, 0x08, 0x68 } },
	{ "sitronix,st7735r",
	  "generic-st7735",
	  128,
	  160,
	  { 0xc0, 0x60, 0x00, 0xa0 },
	  .sets_gamma = true },
	{ "fbtft,adafruit18",
	  "generic-st7735",
	  128,
	  160,
	  { 0xc0, 0x60, 0x00, 0xa0 },
	  .sets_gamma = true },
	{ "fbtft,adafruit18_green",
	  "generic-st7735",
	  128,
	  160,
	  { 0xc0, 0x60, 0x00, 0xa0 },
	  .sets_gamma = true,
	  .x_offset = 2,
	  .y_offset = 1 },
	{ "fbtft,sainsmart18", "generic-st7735", 128, 160, .madctl = { 0xc0, 0x60, 0x00, 0xa0 } },
	{ "sitronix,st7789v",
	  "generic-st7789",
	  240,
	  320,
	  { 0x00, 0xa0, 0xc0, 0x60 },
	  .inverts = true,
	  .sets_gamma = true },
	{ "fbtft,minipitft13",
	  "generic-st7789",
	  240,
	  240,
	  { 0x00, 0xa0, 0xc0, 0x60 },
	  .inverts = true,
	  .spare_rows = 80 },
	{ "ilitek,ili9488",
	  "generic-ili9488",
	  320,
	  480,
	  { 0x80, 0x20, 0x40, 0xe0 },
	  .has_18_bits = true },
	{ "adafruit,yx240qv29",
	  "generic-ili9341",
	  240,
	  320,
	  { 0x48, 0x28, 0x88, 0xe8 },
	  .is_drm = true },
	{ "multi-inno,mi0283qt",
	  "generic-ili9341",
	  240,
	  320,
	  { 0xe8, 0x88, 0x28, 0x48 },
	  .is_drm = true },
	{ "adafruit,yx350hv15",
	  "generic-hx8357d",
	  320,
	  480,
	  { 0xc0, 0xa0, 0x00, 0x60 },
	  .is_drm = true },
	{ "jianda,jd-t18003-t01",
	  "generic-st7735",
	  128,
	  160,
	  { 0xc0, 0x60, 0x00, 0xa0 },
	  .is_drm = true },
	{ "okaya,rh128128t",
	  "generic-st7735",
	  128,
	  128,
	  { 0xc8, 0x68, 0x08, 0xa8 },
	  .is_drm = true,
	  .x_offset = 2,
	  .y_offset = 3 },
	{ "waveshare,rpi-lcd-35",
	  "generic-ili9486",
	  320,
	  480,
	  { 0xe8, 0x88, 0x28, 0x48 },
	  .is_drm = true,
	  .is_shift16 = true },
	{ "ozzmaker,piscreen",
	  "generic-ili9486",
	  320,
	  480,
	  { 0xe8, 0x88, 0x28, 0x48 },
	  .is_drm = true,
	  .is_shift16 = true },
	{ "himax,hx8340bn", NULL, 176, 220, { 0x00, 0xa0, 0xc0, 0x60 }, .sets_gamma = true },
	{ "himax,hx8353d", NULL, 128, 160, .madctl = { 0xc0, 0x60, 0x00, 0xa0 } },
	{ "samsung,s6d02a1", NULL, 128, 160, .madctl = { 0xc0, 0x60, 0x00, 0xa0 } },
	{ "neosec,tinylcd", NULL, 320, 480, { 0x08, 0x38, 0x58, 0x28 }, .sets_scan = true },
};

/* Starts of the names of fbtft's drivers for chips with other commands than MIPI DCS's. */
static const char *const foreign_drivers[] = {
	"solomon,",  "sinowealth,",    "ilitek,ili932",	  "himax,hx8347", "raio,",
	"syncoam,",  "UltraChip,",     "ultrachip,",	  "philips,",	  "nec,",
	"teralane,", "displaytronic,", "samsung,s6d1121", "hitachi,",	  "watterott,",
};

static const char *first_compatible(const struct node *node)
{
	return node_text(node, "compatible");
}

/* fbtft's drivers and DRM's may have the same name, but only the first take these properties. */
static bool is_fbtfts(const struct node *node)
{
	return node_property(node, "buswidth") || node_property(node, "init");
}

/* The kernel goes by the first of the node's names that it has a driver for. */
static const struct driver *driver_of(const struct node *node)
{
	const struct property *names = node_property(node, "compatible");

	for (size_t at = 0; names && at < names->size; at += strlen((char *)names->bytes + at) + 1)
		for (size_t i = 0; i < ARRAY_LENGTH(drivers); i++)
			if (strcmp((char *)names->bytes + at, drivers[i].compatible) == 0 &&
			    (drivers[i].is_drm || is_fbtfts(node)))
				return &drivers[i];
	return NULL;
}

static bool takes_firmware(const struct node *node)
{
	return node_is_compatible(node, "panel-mipi-dbi-spi");
}

static const struct node *find_display(struct import *import, const struct tree *tree)
{
	const struct node *display = NULL, *other = NULL;
	bool lacks_driver = false;

	FOR_EACH_NODE (tree) {
		lacks_driver |= is_fbtfts(node) && !first_compatible(node)[0];
		if (node_property(node, "dc-gpios"))
			other = node;
		if (!first_compatible(node)[0] || !node_counts(node) ||
		    !(is_fbtfts(node) || takes_firmware(node) || driver_of(node)))
			continue;
		if (display)
			import_note(import,
				    "The overlay has more than one display. This is the first.");
		else
			display = node;
	}
	if (display)
		return display;
	if (lacks_driver)
		error_format(
			import->error, 0,
			"%s has no panel of its own, and takes the driver and the pins from "
			"its dtoverlay line; give what follows the name there with --parameters",
			import->path);
	else if (other)
		error_format(
			import->error, 0,
			"%s has no table: its display, \"%s\", is switched off or is not "
			"fbtft's; search for the board or its controller with panelctl modules",
			import->path, plain(first_compatible(other)).text);
	else
		error_format(import->error, 0,
			     "%s has no fbtft display; choose the overlay that the dtoverlay line "
			     "of the panel names",
			     import->path);
	return NULL;
}

static bool read_table(struct import *import, const struct property *table)
{
	size_t count = property_cells(table);

	if (table->size % sizeof(uint32_t))
		return FAIL(import->error, 0,
			    "%s: its init is no list of 32-bit cells; fix the overlay's source",
			    import->path);
	for (size_t i = 0; i < count;) {
		uint32_t cell = property_cell(table, i++);
		bool is_sound = cell & CELL_IS_COMMAND ? (cell & CELL_VALUE) <= UINT8_MAX
						       : cell & CELL_IS_WAIT;
		uint8_t parameters[INIT_PARAMETERS_MAX];
		int taken = 0;

		for (; cell & CELL_IS_COMMAND && is_sound && i < count &&
		       property_cell(table, i) <= CELL_VALUE;
		     i++) {
			is_sound =
				taken < INIT_PARAMETERS_MAX && property_cell(table, i) <= UINT8_MAX;
			if (is_sound)
				parameters[taken++] = (uint8_t)property_cell(table, i);
		}
		if (!is_sound)
			return FAIL(import->error, 0,
				    "%s: cell %zu of its init, 0x%08X, is no command, parameter or "
				    "wait of a MIPI DCS panel; the overlay is damaged, or for "
				    "another kind of chip",
				    import->path, i, property_cell(table, i - 1));
		if (!(cell & CELL_IS_COMMAND))
			table_add_wait(import, (int)(cell & CELL_VALUE));
		else if (!table_add_command(import, (int)(cell & CELL_VALUE), parameters, taken))
			return false;
	}
	return true;
}

/* The driver writes its own MADCTL after the table, so one in the table does not count. */
static bool follow_driver(struct import *import, const struct driver *driver, uint32_t rotate,
			  bool bgr)
{
	if (rotate % 90 || rotate > 270)
		return FAIL(import->error, 0,
			    "%s has a rotate of %u; give --rotate with 0, 90, 180 or 270",
			    import->path, rotate);
	import->madctl = driver->madctl[rotate / 90] ^ (bgr && !driver->sets_scan ? DBI_BGR : 0);
	/* Its base flips by the two low bits, which the settings are about to stand for. */
	if (import->base && driver->madctl[0] & 3)
		import->madctl = (import->madctl & ~3) |
				 (import->madctl & 2 ? DBI_MIRROR_COLUMNS : 0) |
				 (import->madctl & 1 ? DBI_MIRROR_ROWS : 0);
	if (!import->options.x_offset && !import->options.y_offset) {
		import->options.x_offset = driver->x_offset;
		import->options.y_offset = driver->y_offset;
		if (import->madctl & DBI_MIRROR_ROWS)
			*(rotate % 180 ? &import->options.x_offset : &import->options.y_offset) +=
				driver->spare_rows;
	}
	if (driver->sets_gamma && !import->base)
		import_note(import, "That driver writes a gamma of its own after the table, which "
				    "is left out.");
	if (!driver->sets_scan)
		return true;
	table_remove(import, DISPLAY_FUNCTION);
	return table_add_command(import, DISPLAY_FUNCTION,
				 (const uint8_t[]){ 0x00, rotate == 270 ? 0x02 : 0x22, 0x3b }, 3);
}

static bool refuse_foreign(struct import *import, const struct node *display)
{
	const char *name = first_compatible(display);
	bool is_foreign = node_number(display, "startbyte", 0) != 0;

	for (size_t i = 0; i < ARRAY_LENGTH(foreign_drivers); i++)
		is_foreign |= text_starts_with(name, foreign_drivers[i]);
	return !is_foreign ||
	       FAIL(import->error, 0,
		    "%s is for \"%s\", which does not take the standard commands, so it cannot be "
		    "imported; %s",
		    import->path, plain(name).text,
		    strcmp(name, "solomon,ssd1351") == 0
			    ? "use the module generic-ssd1351, with the overlay's pins"
			    : "keep its kernel driver");
}

static int side_of(const struct node *node, const char *name, int usual)
{
	return (int)min_u64(node_number(node, name, (uint32_t)usual), UINT16_MAX);
}

/* The driver takes its table from a file that is named after the node's first name. */
static bool read_mipi_dbi(struct import *import, const struct node *display)
{
	const struct node *timing = node_child(display, "panel-timing");
	struct import_options *options = &import->options;
	struct plain_text name = plain(first_compatible(display));
	uint8_t table[2 * INIT_BYTES_MAX];
	struct path path;
	size_t size;

	text_format(path.text, sizeof(path.text), "%s/%s.bin",
		    options->firmware_folder ? options->firmware_folder : "/lib/firmware",
		    name.text);
	if (!options->firmware_folder || strchr(name.text, '/') ||
	    !file_read(path.text, (char *)table, sizeof(table), &size, import->error))
		return FAIL(import->error, 0,
			    "%s is for panel-mipi-dbi, whose table %s cannot be read; give the "
			    "dtoverlay line's --parameters, or import the firmware file itself",
			    import->path, path.text);
	import->width = side_of(timing, "hactive", 0);
	import->height = side_of(timing, "vactive", 0);
	import->size_is_turned = true;
	if (!options->x_offset && !options->y_offset) {
		options->x_offset = side_of(timing, "hback-porch", 0);
		options->y_offset = side_of(timing, "vback-porch", 0);
	}
	return read_firmware(import, table, size);
}

static bool read_driver(struct import *import, const struct node *display)
{
	const struct driver *driver = driver_of(display);
	bool is_drm = driver && driver->is_drm;
	struct plain_text name = plain(driver ? driver->compatible : first_compatible(display));
	const struct property *table = is_drm ? NULL : node_property(display, "init");
	uint32_t rotate = import->options.has_rotate
				  ? (uint32_t)import->options.rotate
				  : node_number(display, is_drm ? "rotation" : "rotate", 0);

	import->format = is_drm ? "a DRM driver's overlay" : "an fbtft overlay";
	import->is_shift16 = driver && driver->is_shift16;
	if (strchr(name.text, ','))
		text_copy(import->named_chip, sizeof(import->named_chip),
			  strchr(name.text, ',') + 1);
	import->width = side_of(display, "width", driver ? driver->width : 0);
	import->height = side_of(display, "height", driver ? driver->height : 0);
	import_note(
		import,
		"It names the driver \"%s\". Sellers often borrow one that is for another chip.",
		name.text);
	if (!table && !(driver && driver->base))
		return FAIL(import->error, 0,
			    "%s has no init: the table is inside the kernel's driver for \"%s\"; "
			    "write a module file from that or the datasheet",
			    import->path, name.text);
	if (!table) {
		import->base = driver->base;
		import->invert = driver->inverts;
		import->colmod = driver->has_18_bits ? 0x66 : UNSAID;
		import_note(import,
			    "It has no table, so that of %s stands in for the driver's own.",
			    driver->base);
	}
	if (node_property(display, "gamma"))
		import_note(import, "Its gamma property is left out, as only its driver knows what "
				    "the numbers mean.");
	if (!driver)
		import_note(import, "That driver is not known, so its rotate is ignored, and the "
				    "table's own 36 counts.");
	else if (!import->options.has_rotate && !import->options.parameters)
		import_note(import, "What the dtoverlay line adds is not in the file: import it "
				    "again with --parameters if that has any.");
	return (!table || read_table(import, table)) &&
	       (!driver ||
		follow_driver(import, driver, rotate, !is_drm && node_property(display, "bgr")));
}

bool read_overlay(struct import *import, const struct tree *tree)
{
	const struct node *display = find_display(import, tree);
	char left_out[sizeof(tree->left_out)];

	text_copy(left_out, sizeof(left_out), tree->left_out);
	text_make_printable(left_out);
	if (left_out[0])
		import_note(import, "These parameters are not carried over:%s.", left_out);
	return display && refuse_foreign(import, display) &&
	       (takes_firmware(display) ? read_mipi_dbi(import, display)
					: read_driver(import, display)) &&
	       read_overlay_wiring(import, display);
}
