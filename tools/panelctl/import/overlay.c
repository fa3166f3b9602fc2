/* A compiled fbtft overlay: its display's node, the driver that it names, and its table. */
#include <libfdt.h>

#include "output/dbi/dbi.h"
#include "tools/panelctl/import/parts.h"

enum {
	CELL_IS_COMMAND = 1 << 24,
	CELL_IS_WAIT = 1 << 25,
	CELL_VALUE = 0xffff,
	DISPLAY_FUNCTION = 0xb6
};
/* Some lookups walk the whole tree, so its size bounds the time. A whole board has about 400. */
enum { NODES_MAX = 2000, DEPTH_MAX = 16 };

/* What a kernel driver does whatever the overlay's table says. */
static const struct driver {
	const char *compatible;
	const char *base; /* the module with its own table, if any */
	int width, height;
	uint8_t madctl[4];	  /* by quarter turns; `bgr` flips bit 08 */
	bool inverts, sets_gamma; /* the first in its own table only */
	bool sets_scan;		  /* by B6, and then `bgr` has no effect */
	int x_offset, y_offset;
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

bool is_overlay(const void *bytes, size_t size)
{
	return size >= sizeof(fdt32_t) && fdt32_ld(bytes) == FDT_MAGIC;
}

static const char *first_compatible(const void *tree, int node)
{
	const char *name = fdt_stringlist_get(tree, node, "compatible", 0, NULL);

	return name ? name : "";
}

static const struct driver *driver_of(const void *tree, int node)
{
	for (size_t i = 0; i < ARRAY_LENGTH(drivers); i++)
		if (fdt_node_check_compatible(tree, node, drivers[i].compatible) == 0)
			return &drivers[i];
	return NULL;
}

static bool check_tree(struct import *import, const void *tree, size_t size)
{
	int result = size < sizeof(struct fdt_header) || fdt_totalsize(tree) > size
			     ? -FDT_ERR_TRUNCATED
			     : 0;
	int count = 0, depth = 0;

	/* libfdt's own check does not survive every heading of an older version. */
	if (result == 0)
		result = fdt_version(tree) < FDT_LAST_SUPPORTED_VERSION
				 ? -FDT_ERR_BADVERSION
				 : fdt_check_full(tree, size);
	if (result < 0)
		return FAIL(import->error, 0,
			    "%s is a device tree that is %s (%s); copy or compile it again",
			    import->path, result == -FDT_ERR_TRUNCATED ? "cut short" : "damaged",
			    fdt_strerror(result));
	for (int node = 0; node >= 0 && depth >= 0; node = fdt_next_node(tree, node, &depth))
		if (++count > NODES_MAX || depth > DEPTH_MAX)
			return FAIL(import->error, 0,
				    "%s has far more nodes than a panel's overlay; choose that "
				    "file itself",
				    import->path);
	return true;
}

/* Returns the node, or -1. A DRM driver may have the same name, but never these properties. */
static int find_display(struct import *import, const void *tree)
{
	int display = -1, other = -1;
	bool lacks_driver = false;

	for (int node = 0; node >= 0; node = fdt_next_node(tree, node, NULL)) {
		bool is_fbtfts =
			overlay_has(tree, node, "buswidth") || overlay_has(tree, node, "init");

		lacks_driver |= is_fbtfts && !first_compatible(tree, node)[0];
		if (overlay_has(tree, node, "dc-gpios") ||
		    fdt_node_check_compatible(tree, node, "panel-mipi-dbi-spi") == 0)
			other = node;
		if (!is_fbtfts || !first_compatible(tree, node)[0] ||
		    !overlay_node_counts(tree, node))
			continue;
		if (display >= 0) {
			import_note(import,
				    "The overlay has more than one display. This is the first.");
			break;
		}
		display = node;
	}
	if (display >= 0)
		return display;
	if (lacks_driver)
		error_format(import->error, 0,
			     "%s has no panel of its own, and takes the driver and the pins from "
			     "its dtoverlay line; find that controller with panelctl modules, and "
			     "give setup those pins",
			     import->path);
	else if (other >= 0 && fdt_node_check_compatible(tree, other, "panel-mipi-dbi-spi") == 0)
		error_format(import->error, 0,
			     "%s is for panel-mipi-dbi, whose table is in a firmware file; import "
			     "that, usually /lib/firmware/panel.bin",
			     import->path);
	else if (other >= 0)
		error_format(import->error, 0,
			     "%s has no table: its display, \"%s\", is switched off or is not "
			     "fbtft's; look for the board or its controller with panelctl modules",
			     import->path, plain(first_compatible(tree, other)).text);
	else
		error_format(import->error, 0,
			     "%s has no fbtft display; choose the overlay that the dtoverlay line "
			     "of the panel names",
			     import->path);
	return -1;
}

static bool read_table(struct import *import, const fdt32_t *cells, int length)
{
	int count = length / (int)sizeof(*cells);

	if (length % (int)sizeof(*cells))
		return FAIL(import->error, 0,
			    "%s: its init is no list of 32-bit cells; fix the overlay's source",
			    import->path);
	for (int i = 0; i < count;) {
		uint32_t cell = fdt32_ld(&cells[i++]);
		bool is_sound = cell & CELL_IS_COMMAND ? (cell & CELL_VALUE) <= UINT8_MAX
						       : cell & CELL_IS_WAIT;
		uint8_t parameters[INIT_PARAMETERS_MAX];
		int taken = 0;

		for (; cell & CELL_IS_COMMAND && is_sound && i < count &&
		       fdt32_ld(&cells[i]) <= CELL_VALUE;
		     i++) {
			is_sound = taken < INIT_PARAMETERS_MAX && fdt32_ld(&cells[i]) <= UINT8_MAX;
			if (is_sound)
				parameters[taken++] = (uint8_t)fdt32_ld(&cells[i]);
		}
		if (!is_sound)
			return FAIL(import->error, 0,
				    "%s: cell %d of its init, 0x%08X, is no command, parameter or "
				    "wait of a MIPI DCS panel; the overlay is damaged, or for "
				    "another kind of chip",
				    import->path, i, fdt32_ld(&cells[i - 1]));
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

static bool refuse_foreign(struct import *import, const void *tree, int display)
{
	const char *name = first_compatible(tree, display);
	bool is_foreign = overlay_number(tree, display, "startbyte", 0) != 0;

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

bool read_overlay(struct import *import, const void *tree, size_t size)
{
	int display = check_tree(import, tree, size) ? find_display(import, tree) : -1;

	if (display < 0 || !refuse_foreign(import, tree, display))
		return false;

	const struct driver *driver = driver_of(tree, display);
	const char *compatible = driver ? driver->compatible : first_compatible(tree, display);
	struct plain_text name = plain(compatible);
	const char *chip = strchr(compatible, ',');
	int length = 0;
	const fdt32_t *table = fdt_getprop(tree, display, "init", &length);
	uint32_t rotate = overlay_number(tree, display, "rotate", 0);

	import->format = "an fbtft overlay";
	import->named_chip = chip && strcmp(plain(chip + 1).text, chip + 1) == 0 ? chip + 1 : "";
	import->width = (int)min_u64(
		overlay_number(tree, display, "width", driver ? (uint32_t)driver->width : 0),
		UINT16_MAX);
	import->height = (int)min_u64(
		overlay_number(tree, display, "height", driver ? (uint32_t)driver->height : 0),
		UINT16_MAX);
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
		import_note(import,
			    "It has no table, so that of %s stands in for the driver's own.",
			    driver->base);
	}
	if (overlay_has(tree, display, "gamma"))
		import_note(import, "Its gamma property is left out, as only its driver knows what "
				    "the numbers mean.");
	if (!driver)
		import_note(import, "That driver is not known, so its rotate is ignored, and the "
				    "table's own 36 counts.");
	else if (!import->options.has_rotate)
		import_note(import, "What the dtoverlay line adds is not in the file: import it "
				    "again with --rotate or --speed-hz if that has them.");
	return (!table || read_table(import, table, length)) &&
	       (!driver ||
		follow_driver(import, driver,
			      import->options.has_rotate ? (uint32_t)import->options.rotate
							 : rotate,
			      overlay_has(tree, display, "bgr"))) &&
	       read_overlay_wiring(import, tree, display);
}
