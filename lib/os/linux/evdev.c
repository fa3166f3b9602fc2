/* A kernel's touchscreen. libevdev keeps its state, and restores that after an overflow. */
#include <errno.h>
#include <fcntl.h>
#include <libevdev/libevdev.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/text.h"
#include "base/util.h"
#include "os/linux/input_sysfs.h"
#include "os/linux/parts.h"
#include "os/wake.h"

struct evdev {
	struct libevdev *state;
	int fd;
	bool has_reported, is_catching_up;
};

void linux_evdev_release(struct os *os, struct evdev *device)
{
	(void)os;
	libevdev_free(device->state);
	if (device->fd >= 0)
		close(device->fd);
	free(device);
}

static int take(struct os *os, struct evdev *device, const struct input_entry *entry)
{
	char path[64];

	text_format(path, sizeof(path), "/dev/input/%s", entry->node);
	device->fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	if (device->fd < 0)
		return -errno;

	int result = libevdev_new_from_fd(device->fd, &device->state);

	/* The node may have passed to another device since sysfs was read. */
	if (result == 0 && !text_starts_with(libevdev_get_name(device->state), entry->name))
		return -ENOENT;
	if (result == 0)
		result = libevdev_grab(device->state, LIBEVDEV_GRAB);
	if (result == -EBUSY)
		return -EWOULDBLOCK;
	return result < 0 ? result : os_wake_on(os, device->fd);
}

int linux_evdev_grab(struct os *os, const char *wanted, struct evdev **grabbed)
{
	struct input_entry entry;

	if (!input_sysfs_find(INPUT_SYSFS_FOLDER, wanted, &entry))
		return wanted[0] == '/' && access(wanted, F_OK) == 0 ? -ENOTTY : -ENOENT;
	if (entry.refusal)
		return -entry.refusal;

	struct evdev *device = calloc(1, sizeof(*device));
	int result = device ? take(os, device, &entry) : -ENOMEM;

	if (result == 0)
		*grabbed = device;
	else if (device)
		linux_evdev_release(os, device);
	return result;
}

/* The slot is negative for an axis that has none. */
static int scaled(const struct libevdev *state, int slot, unsigned code, int full_scale)
{
	double low = libevdev_get_abs_minimum(state, code);
	double span = libevdev_get_abs_maximum(state, code) - low;
	int value = slot < 0 ? libevdev_get_event_value(state, EV_ABS, code)
			     : libevdev_get_slot_value(state, (unsigned)slot, code);
	/* From the middle of its step, since a capacitive chip counts in whole pixels. */
	double share = span > 0 ? (value - low + 0.5) / (span + 1) : 0.5;

	return share >= 1 ? full_scale : share <= 0 ? 0 : (int)(share * (full_scale + 1));
}

static struct finger finger_of(const struct libevdev *state, int slot, int id)
{
	unsigned pressure_code = slot < 0 ? ABS_PRESSURE : ABS_MT_PRESSURE;
	int pressure = libevdev_has_event_code(state, EV_ABS, pressure_code)
			       ? scaled(state, slot, pressure_code, FINGER_PRESSURE_MAX)
			       : FINGER_PRESSURE_MAX;

	return (struct finger){
		.id = id,
		.x = (uint16_t)scaled(state, slot, slot < 0 ? ABS_X : ABS_MT_POSITION_X,
				      FINGER_FULL_SCALE),
		.y = (uint16_t)scaled(state, slot, slot < 0 ? ABS_Y : ABS_MT_POSITION_Y,
				      FINGER_FULL_SCALE),
		.pressure = (uint8_t)max_int(pressure, 1),
	};
}

static void take_fingers(const struct libevdev *state, struct fingers *fingers)
{
	int slot_count = libevdev_has_event_code(state, EV_ABS, ABS_MT_POSITION_X)
				 ? min_int(libevdev_get_num_slots(state), FINGERS_MAX)
				 : 0;
	bool is_touched = slot_count <= 0 &&
			  (libevdev_has_event_code(state, EV_KEY, BTN_TOUCH)
				   ? libevdev_get_event_value(state, EV_KEY, BTN_TOUCH)
				   : libevdev_get_event_value(state, EV_ABS, ABS_PRESSURE)) > 0;

	*fingers = (struct fingers){ 0 };
	if (is_touched)
		fingers->slots[0] = finger_of(state, -1, 0);
	for (int slot = 0; slot < slot_count; slot++) {
		int id = libevdev_get_slot_value(state, (unsigned)slot, ABS_MT_TRACKING_ID);

		/* A chip that knows a palm says so; programs could no longer tell. */
		if (id < 0 || libevdev_get_slot_value(state, (unsigned)slot, ABS_MT_TOOL_TYPE) ==
				      MT_TOOL_PALM)
			continue;
		fingers->slots[slot] = finger_of(state, slot, id);
	}
}

/* Returns 1 at the end of a report, and 0 when there is no more. */
static int read_report(struct evdev *device)
{
	for (;;) {
		struct input_event event = { 0 };
		bool was_catching_up = device->is_catching_up;
		int result = libevdev_next_event(device->state,
						 was_catching_up ? LIBEVDEV_READ_FLAG_SYNC
								 : LIBEVDEV_READ_FLAG_NORMAL,
						 &event);

		device->is_catching_up = result == LIBEVDEV_READ_STATUS_SYNC;
		if (result < 0 && !(result == -EAGAIN && was_catching_up))
			return result == -EAGAIN ? 0 : result;
		if (result >= 0 && event.type == EV_SYN && event.code == SYN_REPORT)
			return 1;
	}
}

int linux_evdev_read(struct os *os, struct evdev *device, struct fingers *fingers)
{
	int result = device->has_reported ? read_report(device) : 1;

	(void)os;
	if (result <= 0)
		return result;
	take_fingers(device->state, fingers);
	device->has_reported = true;
	return 1;
}
