/*
 * The settings in force: defaults, then the module file, then the user's file. It is plain data
 * with no pointers and zeros in every unused byte, so it can be copied and compared with memcmp().
 * docs/configuration.md describes each key.
 */
#ifndef PANELD_CONFIG_CONFIG_H
#define PANELD_CONFIG_CONFIG_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "base/error.h"
#include "base/log.h"
#include "base/pixel_format.h"
#include "base/rect.h"

#define CONFIG_DEFAULT_PATH "/etc/paneld/paneld.conf"
#define CONFIG_DEFAULT_FRAMEBUFFER "/dev/fb0"

enum {
	CONFIG_PATH_SIZE = 512,
	CONFIG_NAME_SIZE = 64,
	CONFIG_TEXT_SIZE = 256,
	INIT_STEPS_MAX = 256,
	INIT_PARAMETERS_MAX = 255, /* of one command */
	INIT_BYTES_MAX = 2048,	   /* all of a sequence's parameters together */
	INIT_WAITS_MAX_MS = 5000,  /* all of a sequence's waits together */
	DATA_LINES_MAX = 18,
	ALIASES_MAX = 16,  /* of one module */
	MODULES_MAX = 256, /* in one folder */
	SOURCE_SIDE_MAX = 8192,
	/* Of a forced output. The kernel drops a smaller mode, and an EDID cannot hold a larger
	   one's clock. */
	SCREEN_SIDE_MIN = 64,
	SCREEN_SIDE_MAX = 2560,
	/* A controller with frame memory; a DPI panel may be as large as a source. */
	MEMORY_SIDE_MAX = 512,
};

enum bus_type { BUS_SPI4, BUS_SPI3, BUS_SPI_SHIFT16, BUS_I8080, BUS_DPI, BUS_TYPE_COUNT };
enum bus_access { ACCESS_GPIOD, ACCESS_REGISTERS };
enum scanout { SCANOUT_AUTO, SCANOUT_PANELD, SCANOUT_SYSTEM };
enum source_type { SOURCE_FBDEV, SOURCE_FILE, SOURCE_DRM, SOURCE_WAYLAND, SOURCE_AUTO };
enum touch_type { TOUCH_XPT2046, TOUCH_STMPE610, TOUCH_TSC2007, TOUCH_EVDEV, TOUCH_TYPE_COUNT };
enum touch_mode { TOUCH_MODE_TOUCHSCREEN, TOUCH_MODE_POINTER };
enum sync_mode { SYNC_OFF, SYNC_SCANLINE, SYNC_TE };
enum motion { MOTION_WHOLE, MOTION_FLUID };
enum fit { FIT_CONTAIN, FIT_COVER, FIT_STRETCH, FIT_NONE };

struct line_config {
	bool wired;
	char chip[CONFIG_NAME_SIZE]; /* a label, a name or a path; empty: gpio.chip */
	char name[CONFIG_NAME_SIZE]; /* empty: by offset */
	int offset;
	/* The board's level is the opposite of the module's pin: `active_low` differs from what
	 * the pin is by nature (reset, cs, wr, rd and irq are active low, the rest active high). */
	bool inverted;
};

struct init_step {
	uint8_t opcode;
	uint8_t parameter_count;
	uint16_t first_parameter; /* in its sequence's */
	int wait_ms;		  /* after the command */
};

struct init_sequence {
	int count, parameter_count;
	struct init_step steps[INIT_STEPS_MAX];
	uint8_t parameters[INIT_BYTES_MAX];
};

static inline const uint8_t *init_parameters(const struct init_sequence *sequence, int index)
{
	return sequence->parameters + sequence->steps[index].first_parameter;
}

/* The command at an index sets the rate at that index. */
struct refresh_rates {
	int hz[INIT_STEPS_MAX];
	struct init_sequence commands;
};

/* How the controller is told what paneld itself has to say. The defaults are MIPI DCS's. */
struct command_set {
	bool dcs; /* it has the standard's reset, sleep, modes, pixel format, scrolling and reads */
	int columns, rows, write;
	int address_bytes;  /* of each end of a range */
	bool whole_windows; /* every write needs its columns and its rows sent anew */
	int display_on, display_off, invert_on, invert_off, nop;
	/* Its parameter is `upright`, with the bits flipped for each of the panel's flags. */
	int address_mode, upright, mirror_x_bits, mirror_y_bits, bgr_bits;
};

struct panel_config {
	char description[CONFIG_TEXT_SIZE];
	char group[CONFIG_NAME_SIZE];	    /* the heading that it is listed under */
	char provenance[CONFIG_TEXT_SIZE];  /* where the values come from */
	char setup_flags[CONFIG_TEXT_SIZE]; /* the maker's choices, for a new configuration */
	char controller[CONFIG_NAME_SIZE];  /* in lower case */
	int width, height;		    /* of the panel, at rotation 0 */
	int memory_width, memory_height;    /* of the controller; default: the panel */
	int x_offset, y_offset;		    /* the address of the panel's first pixel */
	double width_mm, height_mm;
	bool invert, bgr;
	bool mirror_x, mirror_y; /* against the usual panel, which is upright with MADCTL 40 */
	bool normally_black;	 /* an undriven panel blocks the backlight */
	bool has_scroll;	 /* commands 33 and 37 */
	bool has_three_bit;	 /* COLMOD 61 on SPI */
	struct command_set commands;
	struct init_sequence init, init_changes;
	struct refresh_rates refresh_rates;
	int refresh_hz; /* 0: as init leaves it */
};

/* One way to drive the module. */
struct interface_config {
	bool present;
	int pixel_bits;	    /* 16 or 18 */
	int rated_hz;	    /* serial buses: the write clock; dpi: the fastest pixel clock */
	int maker_hz;	    /* serial buses: a ready-made board's clock for pixels, or 0 */
	int read_hz;	    /* spi4: the read clock; 0 when it cannot be read */
	uint32_t widths;    /* i8080: bit n is set when n data lines are offered */
	int write_cycle_ns; /* i8080 */
	int command_shift; /* i8080 of 9 or 18 lines: commands sit so many lines above the lowest */
};

/* What interfaces.dpi has besides. Horizontal times are in clocks, vertical ones in lines. */
struct dpi_config {
	int clock_hz;
	int h_front, h_sync, h_back;
	int v_front, v_sync, v_back;
	bool hsync_active_high, vsync_active_high, de_active_low, latch_on_falling_edge;
	struct init_sequence setup; /* for RGB mode; empty when the module takes no commands */
};

struct bus_config {
	enum bus_type type;	       /* default: the first of the module's interfaces */
	char device[CONFIG_PATH_SIZE]; /* on dpi, empty: the card that has the connector */
	int speed_hz;		       /* for pixels; never 0 on a serial bus */
	int mode; /* SPI's: 2 for a clock that rests high, plus 1 for its second edge */
	double message_cost_us; /* negative: measure it */
	int max_message_bytes;	/* 0: spidev's bufsiz */
	enum bus_access access; /* the i8080 bus only */
	/* The dpi bus only. */
	char connector[CONFIG_NAME_SIZE]; /* empty: the first DPI connector */
	enum scanout scanout;
	char setup_device[CONFIG_PATH_SIZE]; /* empty: the set-up, if any, is bit-banged */
};

struct gpio_config {
	char chip[CONFIG_NAME_SIZE]; /* empty: the Raspberry Pi's header chip */
	struct line_config dc, reset, backlight, te;
	struct line_config wr, cs, rd;
	struct line_config sclk, mosi, up_down, left_right;
	struct line_config data[DATA_LINES_MAX];
	int data_count;
};

struct margins {
	int left, top, right, bottom;
};

struct source_config {
	enum source_type type;
	char device[CONFIG_PATH_SIZE];	  /* a framebuffer, file, card or socket; empty: find one */
	char card[CONFIG_PATH_SIZE];	  /* auto only, whose device is the framebuffer */
	char connector[CONFIG_NAME_SIZE]; /* or a Wayland output; empty: the first that is active */
	bool cursor;
	bool trust_touch;
	bool console; /* Wayland only: shown while there is no compositor */
	bool waiting_screen;
	char splash[CONFIG_PATH_SIZE]; /* a PNG file, or empty */
	int screen_size[2];	       /* of a forced output; 0: the panel's */
	enum fit fit;
	struct rect crop;	/* in the source's pixels; a width of 0: none */
	struct margins margins; /* in the panel's pixels, as the turned picture is seen */
	/* The file source only. The stride is filled in when it is left out. */
	int width, height, stride_bytes;
	struct pixel_format format;
};

struct touch_config {
	bool enabled;
	enum touch_type type;
	enum touch_mode mode;
	char device[CONFIG_PATH_SIZE];	/* a node; for evdev, a name will do */
	char overlay[CONFIG_TEXT_SIZE]; /* the Raspberry Pi's that makes an I2C node, for setup */
	struct line_config irq, cs;
	int speed_hz;
	int address; /* on I2C */
	int x_range[2], y_range[2];
	bool swap_xy;
	bool publish_simulated;
	int min_pressure; /* 1 to 255, on the scale of ABS_PRESSURE */
};

/* At most one of pwm, device, touch_gpio and gpio.backlight is set. */
struct backlight_config {
	char pwm[CONFIG_PATH_SIZE];	/* a chip's name, its parent device's, or a path */
	char overlay[CONFIG_TEXT_SIZE]; /* the Raspberry Pi's that makes that chip, for setup */
	int channel, frequency_hz;
	bool active_low;
	char device[CONFIG_PATH_SIZE]; /* a name in /sys/class/backlight, or a path */
	int touch_gpio;		       /* a pin of the touch chip; 0: none */
	bool dim_pixels;
	int brightness_percent;
};

struct power_config {
	int idle_s, dim_s;
	int black_s;	 /* of an all black picture, until the light goes off; 0: never */
	int dim_percent; /* of the brightness */
	bool picture_is_activity;
	bool wake_on_keys;
	bool follow_blanking;
	int refresh_s;
	bool read_back;
};

struct config {
	char path[CONFIG_PATH_SIZE];	    /* of the user's file */
	char module[CONFIG_NAME_SIZE];	    /* the module file's name, without folder and .conf */
	char module_path[CONFIG_PATH_SIZE]; /* absolute */
	bool module_is_installed; /* it lies in modules_folder, so its name alone finds it */
	int rotation;
	bool simulate;
	int max_fps;
	bool scroll;
	bool three_bit;
	enum sync_mode sync;
	enum motion motion;
	char control_socket[CONFIG_PATH_SIZE];	 /* empty: named after the user's file */
	char calibration_file[CONFIG_PATH_SIZE]; /* likewise */
	struct panel_config panel;
	struct interface_config interfaces[BUS_TYPE_COUNT];
	struct dpi_config dpi;
	struct bus_config bus;
	struct gpio_config gpio;
	struct source_config source;
	struct touch_config touch;
	struct backlight_config backlight;
	struct power_config power;
};

/* What holds before any file is read. */
void config_defaults(struct config *config);

/*
 * Reads and checks a user's file; touches no device. A module name is looked up in modules/
 * beside that file, then in modules_folder. Warnings go to the log. A failure leaves *config
 * as it was.
 */
bool config_load(struct config *config, const char *path, const char *modules_folder,
		 struct log *log, struct error *error);

/*
 * As config_load(), for the daemon's start: a touch group that clashes with the panel gives a
 * warning and is switched off, so that there is a picture.
 */
bool config_load_to_start(struct config *config, const char *path, const char *modules_folder,
			  struct log *log, struct error *error);

/* As config_load(), as if the file at path held these bytes. */
bool config_load_memory(struct config *config, const void *bytes, size_t size, const char *path,
			const char *modules_folder, struct log *log, struct error *error);

/*
 * What a text and its module say, each setting valid by itself: nothing is required, and nothing
 * but bus.type is derived. With no modules_folder the module is left out.
 */
bool config_load_unchecked(struct config *config, const char *text, const char *path,
			   const char *modules_folder, struct error *error);

/*
 * Reads a module, by name or by path, with its bases but with no user's file. Only `panel` and
 * `interfaces` are checked and completed: the result describes a module and cannot drive one.
 */
bool config_load_module(struct config *config, const char *module, const char *modules_folder,
			struct error *error);

struct module_names {
	int count;
	char names[MODULES_MAX][CONFIG_NAME_SIZE];
};

struct module_aliases {
	int count;
	char names[ALIASES_MAX][CONFIG_NAME_SIZE];
};

/* The other names that a module's file gives it. They find it wherever its own name does. */
bool config_read_aliases(struct module_aliases *aliases, const char *path, struct error *error);

/* The names of a folder's *.conf files, sorted. */
bool config_list_modules(struct module_names *modules, const char *folder, struct error *error);

/* Writes the settings in force as a file that config_load() reads back to the same. */
void config_print(const struct config *config, FILE *out);

struct setting_text {
	char text[4 * CONFIG_PATH_SIZE + 3]; /* a path in quotes, with every byte escaped */
};

/*
 * The value of `module`, or of a setting that fits a line, as a file would have it; empty if it is
 * not set. A group's members are left out.
 */
bool config_setting_text(const struct config *config, const char *path, struct setting_text *value,
			 struct error *error);
/* Whether the number is one that the setting with this path can have. */
bool config_allows(const char *path, double number);
/* Whether a module or the user has given the touch ranges, whose defaults fit any touchscreen
 * badly. */
bool config_knows_touch_ranges(const struct touch_config *touch);

/* The index in refresh_rates of the one nearest to refresh_hz, or -1 when none is asked for. */
int config_refresh_rate(const struct panel_config *panel);

static inline bool config_light_can_dim(const struct config *config)
{
	return config->backlight.pwm[0] || config->backlight.device[0];
}

static inline bool config_dims_pixels(const struct config *config)
{
	return config->backlight.dim_pixels && !config_light_can_dim(config);
}

const char *bus_type_name(enum bus_type type);
const char *touch_type_name(enum touch_type type);
/* NULL for the one after the last. */
const char *source_type_name(enum source_type type);

#endif
