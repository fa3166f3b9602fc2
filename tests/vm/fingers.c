/*
 * fingers NAME [keyboard]: a capacitive touchscreen of 240x320 with five slots, as its kernel
 * driver would make it. A line of standard input is one report: triples of SLOT X Y, where an X of
 * -1 lifts. The device goes at the end of the input.
 */
#include <err.h>
#include <libevdev/libevdev-uinput.h>
#include <stdio.h>

#include "base/words.h"

enum { SLOTS = 5, WIDTH = 240, HEIGHT = 320 };

static struct libevdev_uinput *create(const char *name, bool is_keyboard)
{
	struct libevdev *device = libevdev_new();
	struct libevdev_uinput *created;

	libevdev_set_name(device, name);
	libevdev_enable_property(device, INPUT_PROP_DIRECT);
	libevdev_enable_event_code(device, EV_KEY, BTN_TOUCH, NULL);
	for (unsigned key = KEY_ESC; is_keyboard && key <= KEY_SPACE; key++)
		libevdev_enable_event_code(device, EV_KEY, key, NULL);
	libevdev_enable_event_code(device, EV_ABS, ABS_MT_SLOT,
				   &(struct input_absinfo){ .maximum = SLOTS - 1 });
	libevdev_enable_event_code(device, EV_ABS, ABS_MT_TRACKING_ID,
				   &(struct input_absinfo){ .maximum = UINT16_MAX });
	libevdev_enable_event_code(device, EV_ABS, ABS_MT_POSITION_X,
				   &(struct input_absinfo){ .maximum = WIDTH - 1 });
	libevdev_enable_event_code(device, EV_ABS, ABS_MT_POSITION_Y,
				   &(struct input_absinfo){ .maximum = HEIGHT - 1 });
	if (libevdev_uinput_create_from_device(device, LIBEVDEV_UINPUT_OPEN_MANAGED, &created) < 0)
		errx(1, "cannot make the device");
	libevdev_free(device);
	return created;
}

int main(int argc, char **argv)
{
	if (argc < 2)
		errx(64, "usage: fingers NAME [keyboard]");

	struct libevdev_uinput *device = create(argv[1], argc > 2);
	bool is_down[SLOTS] = { false };
	int landings = 0;
	char line[256];

	while (fgets(line, sizeof(line), stdin)) {
		struct words words = words_of(line);
		int slot, x, y;

		while (words_take_int(&words, 0, SLOTS - 1, &slot) &&
		       words_take_int(&words, -1, WIDTH - 1, &x) &&
		       words_take_int(&words, 0, HEIGHT - 1, &y)) {
			libevdev_uinput_write_event(device, EV_ABS, ABS_MT_SLOT, slot);
			if (x < 0 || !is_down[slot])
				libevdev_uinput_write_event(device, EV_ABS, ABS_MT_TRACKING_ID,
							    x < 0 ? -1 : ++landings);
			is_down[slot] = x >= 0;
			if (x < 0)
				continue;
			libevdev_uinput_write_event(device, EV_ABS, ABS_MT_POSITION_X, x);
			libevdev_uinput_write_event(device, EV_ABS, ABS_MT_POSITION_Y, y);
		}
		libevdev_uinput_write_event(device, EV_SYN, SYN_REPORT, 0);
	}
	libevdev_uinput_destroy(device);
	return 0;
}
