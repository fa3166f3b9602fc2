/*
 * The input devices. The touchscreen has single-touch axes and multi-touch slots, with BTN_TOUCH
 * as its only key: the one shape that udev, libinput, tslib, SDL and Qt all take for a touchscreen.
 * The pointer has just the axes and the three buttons by which udev and joydev know an absolute
 * mouse. With only two, libinput would hold each press back to emulate the third.
 */
#include <errno.h>
#include <libevdev/libevdev-uinput.h>

#include "base/util.h"
#include "os/linux/parts.h"

static int describe(struct libevdev *device, const struct touchscreen_description *screen)
{
	struct input_absinfo x = { .maximum = screen->width - 1,
				   .resolution = screen->x_units_per_mm };
	struct input_absinfo y = { .maximum = screen->height - 1,
				   .resolution = screen->y_units_per_mm };
	struct input_absinfo pressure = { .maximum = screen->pressure_max };
	const struct {
		unsigned code;
		struct input_absinfo range;
	} axes[] = {
		{ ABS_X, x },
		{ ABS_Y, y },
		{ ABS_PRESSURE, pressure },
		{ ABS_MT_SLOT, { .maximum = screen->more_slots } },
		{ ABS_MT_TRACKING_ID, { .maximum = UINT16_MAX } },
		{ ABS_MT_POSITION_X, x },
		{ ABS_MT_POSITION_Y, y },
		{ ABS_MT_PRESSURE, pressure },
	};

	libevdev_set_name(device, screen->name);
	libevdev_set_id_bustype(device, BUS_SPI);
	for (size_t i = 0; i < (screen->is_pointer ? 2 : ARRAY_LENGTH(axes)); i++)
		if (libevdev_enable_event_code(device, EV_ABS, axes[i].code, &axes[i].range) < 0)
			return -ENOMEM;
	for (unsigned button = BTN_LEFT; screen->is_pointer && button <= BTN_MIDDLE; button++)
		if (libevdev_enable_event_code(device, EV_KEY, button, NULL) < 0)
			return -ENOMEM;
	if (!screen->is_pointer &&
	    (libevdev_enable_property(device, INPUT_PROP_DIRECT) < 0 ||
	     libevdev_enable_event_code(device, EV_KEY, BTN_TOUCH, NULL) < 0))
		return -ENOMEM;
	return 0;
}

/* Frees the template. `result` is that of filling it in. */
static int create_from(struct libevdev *template, int result, struct input_device **device)
{
	struct libevdev_uinput *uinput = NULL;

	if (result == 0)
		result = libevdev_uinput_create_from_device(template, LIBEVDEV_UINPUT_OPEN_MANAGED,
							    &uinput);
	libevdev_free(template);
	if (result == 0)
		*device = (struct input_device *)uinput;
	return result;
}

int linux_input_create(struct os *os, const struct touchscreen_description *description,
		       struct input_device **device)
{
	struct libevdev *template = libevdev_new();

	(void)os;
	return create_from(template, template ? describe(template, description) : -ENOMEM, device);
}

int linux_input_create_wake_key(struct os *os, const char *name, struct input_device **device)
{
	struct libevdev *template = libevdev_new();

	(void)os;
	if (!template)
		return -ENOMEM;
	libevdev_set_name(template, name);
	libevdev_set_id_bustype(template, BUS_VIRTUAL);
	return create_from(
		template,
		libevdev_enable_event_code(template, EV_KEY, KEY_WAKEUP, NULL) < 0 ? -ENOMEM : 0,
		device);
}

void linux_input_destroy(struct os *os, struct input_device *device)
{
	(void)os;
	libevdev_uinput_destroy((struct libevdev_uinput *)device);
}

int linux_input_write(struct os *os, struct input_device *device,
		      const struct input_report *reports, int count)
{
	int result = 0;

	(void)os;
	for (int i = 0; i < count && result == 0; i++)
		result = libevdev_uinput_write_event((struct libevdev_uinput *)device,
						     reports[i].type, reports[i].code,
						     reports[i].value);
	return result;
}
