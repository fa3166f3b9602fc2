/* The defaults that follow from touch.type, and what each kind cannot have. */
#include <string.h>

#include "base/text.h"
#include "config/keys/key_origins.h"
#include "config/touch_traits.h"

enum { RAW_MAX = 4095 };

/* A kernel's driver reports the whole panel, and no more. */
static void set_defaults(struct loader *loader, struct touch_config *touch)
{
	static const int whole[2] = { 0, RAW_MAX };
	bool is_kernels = touch_is_by(&loader->config, TOUCH_BY_KERNEL);

	if (!is_set(loader, "touch.device")) {
		memset(touch->device, 0, sizeof(touch->device));
		text_copy(touch->device, sizeof(touch->device),
			  touch_traits(&loader->config)->usual_device);
	}
	if (is_kernels && !is_set(loader, "touch.x_range"))
		memcpy(touch->x_range, whole, sizeof(whole));
	if (is_kernels && !is_set(loader, "touch.y_range"))
		memcpy(touch->y_range, whole, sizeof(whole));
}

static bool check_device(struct loader *loader)
{
	static const char *const wanted[] = {
		[TOUCH_BY_SPI] = "a spidev node",
		[TOUCH_BY_I2C] = "a node such as /dev/i2c-1",
		[TOUCH_BY_KERNEL] =
			"the touchscreen's name, as /proc/bus/input/devices has it, or its path",
	};
	const struct touch_config *touch = &loader->config.touch;
	enum touch_link link = touch_traits(&loader->config)->link;
	bool is_anothers =
		(link != TOUCH_BY_SPI && text_starts_with(touch->device, "/dev/spidev")) ||
		(!touch_traits(&loader->config)->allows_i2c_path && link != TOUCH_BY_I2C &&
		 text_starts_with(touch->device, "/dev/i2c"));

	return (touch->device[0] && !is_anothers) ||
	       FAIL_AT(loader->error,
		       origin_for_error(loader, LAST_SET(loader, "touch.type", "touch.device")),
		       "touch.device", "%s; \"%s\" needs %s",
		       touch->device[0] ? "it is another kind's" : "not set",
		       touch_type_name(touch->type), wanted[link]);
}

bool check_touch_kind(struct loader *loader)
{
	struct touch_config *touch = &loader->config.touch;
	int fastest_hz = touch_traits(&loader->config)->fastest_hz;
	const char *overlay = touch->overlay;

	set_defaults(loader, touch);
	if (fastest_hz && touch->speed_hz > fastest_hz)
		return FAIL_KEY(loader, "touch.speed_hz",
				"%d is too fast for the %s; use %d or less", touch->speed_hz,
				touch_type_name(touch->type), fastest_hz);
	if (overlay[0] == '-' ||
	    overlay[strspn(overlay,
			   "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_,=")])
		return FAIL_KEY(loader, "touch.overlay",
				"it goes into a boot file, so start with its name, and keep to "
				"letters, digits and - _ , =");
	return check_device(loader);
}
