#include "touch/chips/evdev.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/parts.h"

struct relay {
	struct touch_chip chip;
	struct os *os;
	struct evdev *device;
	const char *name;
	bool has_reported;
	struct fingers reported;
	unsigned hidden_slots; /* their fingers were down before the device was taken */
	int newest_slot;       /* the finger that stands for the contact, as in a calibration */
};

static void follow_fingers(struct relay *relay, struct fingers *fingers)
{
	for (int slot = 0; slot < FINGERS_MAX; slot++) {
		bool has_landed =
			finger_has_landed(relay->reported.slots[slot], fingers->slots[slot]);

		relay->reported.slots[slot] = fingers->slots[slot];
		if (has_landed && !relay->has_reported) {
			relay->hidden_slots |= 1U << slot;
		} else if (has_landed) {
			relay->hidden_slots &= ~(1U << slot);
			relay->newest_slot = slot;
		}
		if (relay->hidden_slots >> slot & 1)
			fingers->slots[slot] = (struct finger){ 0 };
	}
	relay->has_reported = true;
}

static enum touch_result read_chip(struct touch_chip *chip, enum touch_reading reading,
				   struct sample *sample, struct error *error)
{
	struct relay *relay = (struct relay *)chip;
	const struct finger *slots = sample->fingers.slots;
	int result = relay->os->ops->evdev_read(relay->os, relay->device, &sample->fingers);

	(void)reading;
	if (result == 0)
		return TOUCH_CHIP_PENDING;
	if (result < 0) {
		error_format(error, -result,
			     "touch.device: \"%s\" has gone: %s; it is taken again when it is back",
			     relay->name, strerror(-result));
		return TOUCH_CHIP_FAILED;
	}
	follow_fingers(relay, &sample->fingers);
	sample->penirq = PENIRQ_KERNELS;
	sample->x = slots[relay->newest_slot].x;
	sample->y = slots[relay->newest_slot].y;
	sample->z1 = slots[relay->newest_slot].pressure;
	return TOUCH_CHIP_ANSWERED;
}

static void close_chip(struct touch_chip *chip)
{
	struct relay *relay = (struct relay *)chip;

	relay->os->ops->evdev_release(relay->os, relay->device);
	free(relay);
}

static const char *cause_of(int code)
{
	switch (code) {
	case ENOENT:
		return "is not there; load its kernel driver, and take the name from "
		       "/proc/bus/input/devices";
	case ENOTTY:
		return "is not a kernel driver's touchscreen; choose another from "
		       "/proc/bus/input/devices";
	case EPROTOTYPE:
		return "is a keyboard too, and paneld reads none; let the desktop have it as it is";
	case EWOULDBLOCK:
		return "has been grabbed by another program; stop that one, or have it leave the "
		       "device alone";
	case EACCES:
	case EPERM:
		return "may not be read; " ACCESS_FIX;
	default:
		return NULL;
	}
}

struct touch_chip *evdev_open(const struct config *config, const struct wiring *wiring,
			      struct os *os, struct error *error)
{
	static const struct touch_chip_ops ops = { .read = read_chip, .close = close_chip };
	struct relay *relay = allocate(1, sizeof(*relay), error);

	(void)wiring;
	if (!relay)
		return NULL;
	*relay = (struct relay){ .chip.ops = &ops, .os = os, .name = config->touch.device };

	int code = -os->ops->evdev_grab(os, relay->name, &relay->device);

	if (!code)
		return &relay->chip;
	if (cause_of(code))
		error_format(error, code, "touch.device: \"%s\" %s", relay->name, cause_of(code));
	else
		error_format(error, code,
			     "touch.device: cannot take \"%s\": %s; check the kernel's log",
			     relay->name, strerror(code));
	free(relay);
	return NULL;
}
