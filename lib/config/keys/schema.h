/* The table of settings. Defaults, reading, suggestions and printing all follow from it. */
#ifndef PANELD_CONFIG_KEYS_SCHEMA_H
#define PANELD_CONFIG_KEYS_SCHEMA_H

#include "config/output_traits.h"

enum { KEYS_MAX = 192 };

enum key_type {
	KEY_GROUP,
	/* A group that `false` takes away. Its member is zero or false while it is absent. */
	KEY_OPTIONAL_GROUP,
	KEY_BOOL,
	KEY_INT,
	KEY_FLOAT,  /* a double */
	KEY_STRING, /* min is 1 when it may not be empty */
	KEY_CHOICE, /* an enum */
	KEY_FORMAT, /* a struct pixel_format */
	KEY_RANGE,  /* two ints */
	KEY_SIZE,   /* a width and a height, which are 0 while it is not set */
	KEY_WIDTHS, /* a bit for each bus width */
	KEY_LINE,   /* a struct line_config */
	KEY_DATA_LINES,
	KEY_RATES, /* a struct refresh_rates */
	KEY_INIT,
};

/* The set-ups in which a key has an effect. config/keys/effects.c has the test and the words for
 * each.
 */
enum key_need {
	NEEDS_NOTHING, /* but what its groups need */
	NEEDS_FRAME_MEMORY,
	NEEDS_SCROLL_REGISTER,
	NEEDS_THREE_BIT_BUS,
	NEEDS_18_BIT_PIXELS,
	NEEDS_BUS_DEVICE,
	NEEDS_SERIAL_PIXELS,
	NEEDS_SERIAL_COMMANDS,
	NEEDS_SPI_NODE,
	NEEDS_COMMANDS,
	NEEDS_DPI,
	NEEDS_STROBED_BUS,
	NEEDS_ITS_BUS, /* the one that the group is named after */
	NEEDS_8_DATA_LINES,
	NEEDS_9_OR_18_DATA_LINES,
	NEEDS_ITS_LINE, /* key.role is among those that the output drives */
	NEEDS_CHIPLESS_LINE,
	NEEDS_FILE_SOURCE,
	NEEDS_BLANKING_SOURCE,
	NEEDS_AUTO_SOURCE,
	NEEDS_WAYLAND_SOURCE,
	NEEDS_OUTPUT_SOURCE,
	NEEDS_FORCED_OUTPUT,
	NEEDS_TOUCH,
	NEEDS_SPI_TOUCH,
	NEEDS_I2C_TOUCH,
	NEEDS_OWN_TOUCH_CHIP,
	NEEDS_TOUCH_GPIO,
	NEEDS_SIMULATOR,
	NEEDS_PWM,
	NEEDS_LIGHT_SWITCH,
	NEEDS_DIMMER,
	NEEDS_NO_DIMMER,
	NEEDS_DIM_TIME,
	NEEDS_IDLE_TIME,
};

struct key {
	const char *path;
	size_t offset, size; /* of the member of struct config */
	enum key_type type;
	enum key_need needs;
	enum line_role role;
	int min, max;
	int step;		    /* if not 0, only min, min + step and so on */
	bool or_zero;		    /* 0 is allowed as well */
	bool is_flagged;	    /* an optional group whose member is a bool that it sets */
	bool is_byte;		    /* printed in hex */
	bool lower_case;	    /* the string is stored so */
	bool active_low;	    /* the line is so by nature */
	const char *const *choices; /* in the enum's order; ends with NULL */
	/* The default. A number outside min to max means "not set". */
	int initial, initial_end;
	const char *initial_text;
};

/* A group comes before its members. Ends with a NULL path. */
extern const struct key config_keys[];

/* NULL when there is none. */
const struct key *key_find(const char *path);
/* The last part of the path. */
const char *key_name(const struct key *key);
/* Whether the key is directly in that group; "" is the top level. */
bool key_is_in(const struct key *key, const char *group);
bool key_allows(const struct key *key, double number);
/* Gives a key, or all of a group, its default. */
void key_reset(const struct key *key, struct config *config);

#endif
