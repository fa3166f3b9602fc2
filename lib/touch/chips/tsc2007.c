#include "touch/chips/tsc2007.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/parts.h"
#include "touch/stages.h"

/* 12 bits each. With STAY_ON the plates stay driven; without, it powers down and arms PENIRQ. */
enum { READ_X = 0xc0, READ_Y = 0xd0, READ_Z1 = 0xe0, READ_Z2 = 0xf0, STAY_ON = 0x04 };

/* Five bytes at I2C's usual 100 kHz. It is why so few are made. */
#define CONVERSION_NS (470 * NS_PER_US)
/* A bus made of GPIO lines takes the processor for all of that time. */
#define POLL_NS (16 * NS_PER_MS)

enum { Z1_AT, Z2_AT, X_AT, Y_AT = X_AT + 2, LAST_Z1_AT = Y_AT + 2, CONVERSIONS };

/* Pressure on both sides of the position shows a pen that lifted in between. */
static const uint8_t everything[CONVERSIONS] = {
	READ_Z1 | STAY_ON, READ_Z2 | STAY_ON, READ_X | STAY_ON, READ_X | STAY_ON,
	READ_Y | STAY_ON,  READ_Y | STAY_ON,  READ_Z1
};

struct tsc2007 {
	struct touch_chip chip;
	struct os *os;
	const struct touch_config *config;
	int handle;
};

/* Returns the counts, or a negative errno value. */
static int convert(struct tsc2007 *tsc, uint8_t command)
{
	int word = tsc->os->ops->i2c_ask(tsc->os, tsc->handle, command);

	return word < 0 ? word : word >> 4;
}

static int read_pressure(struct tsc2007 *tsc, struct sample *sample)
{
	struct sample reading = { .z1 = convert(tsc, READ_Z1), .z2 = ADC_FULL_SCALE / 2 };

	/* Z1 alone shows an untouched touchscreen, and this is done all day. */
	reading.z2 = pressure_is_possible(&reading) || reading.z1 >= reading.z2
			     ? convert(tsc, READ_Z2)
			     : ADC_FULL_SCALE;
	if (reading.z1 < 0 || reading.z2 < 0)
		return min_int(reading.z1, reading.z2);
	sample->z1 = reading.z1;
	sample->z2 = reading.z2;
	return 0;
}

static int read_everything(struct tsc2007 *tsc, struct sample *sample)
{
	int values[CONVERSIONS];

	for (int i = 0; i < CONVERSIONS; i++) {
		values[i] = convert(tsc, everything[i]);
		if (values[i] < 0)
			return values[i];
	}
	sample->x = (values[X_AT] + values[X_AT + 1]) / 2;
	sample->y = (values[Y_AT] + values[Y_AT + 1]) / 2;
	sample->spread =
		max_int(abs(values[X_AT] - values[X_AT + 1]), abs(values[Y_AT] - values[Y_AT + 1]));
	sample->z1 = min_int(values[Z1_AT], values[LAST_Z1_AT]);
	sample->z2 = values[Z2_AT];
	return 0;
}

static enum touch_result read_chip(struct touch_chip *chip, enum touch_reading reading,
				   struct sample *sample, struct error *error)
{
	struct tsc2007 *tsc = (struct tsc2007 *)chip;
	int code = -(reading == TOUCH_READ_ALL ? read_everything(tsc, sample)
					       : read_pressure(tsc, sample));

	if (!code)
		return TOUCH_CHIP_ANSWERED;
	/* A failure, so that it is tried again: a lost reply may have left PENIRQ disarmed. */
	if (code == ENXIO)
		error_format(error, code,
			     "%s: the touch chip does not answer at 0x%02X; check its wiring, "
			     "touch.device and touch.address",
			     tsc->config->device, tsc->config->address);
	else
		error_format(error, code,
			     "%s: a transfer failed: %s; check the touch chip's wiring and the "
			     "kernel's log",
			     tsc->config->device, strerror(code));
	return TOUCH_CHIP_FAILED;
}

static void close_chip(struct touch_chip *chip)
{
	struct tsc2007 *tsc = (struct tsc2007 *)chip;

	tsc->os->ops->i2c_close(tsc->os, tsc->handle);
	free(tsc);
}

static const char *remedy_for(int code)
{
	if (code == ENOENT)
		return "enable that I2C bus (panelctl setup does, on a Raspberry Pi) and load "
		       "i2c-dev, or correct the path";
	if (code == EBUSY)
		return "a kernel driver has that address: remove its overlay, or use it through "
		       "touch.type = \"evdev\"";
	if (code == EACCES || code == EPERM)
		return ACCESS_FIX;
	return code == ENOTTY || code == EISDIR ? "it is no I2C node: correct the path"
						: "check the kernel's log";
}

struct touch_chip *tsc2007_open(const struct config *config, const struct wiring *wiring,
				struct os *os, struct error *error)
{
	static const struct touch_chip_ops ops = { .read = read_chip, .close = close_chip };
	const struct touch_config *touch = &config->touch;
	struct tsc2007 *tsc = allocate(1, sizeof(*tsc), error);

	(void)wiring;
	if (!tsc)
		return NULL;
	*tsc = (struct tsc2007){ { &ops, CONVERSIONS * CONVERSION_NS, POLL_NS },
				 os,
				 touch,
				 os->ops->i2c_open(os, touch->device, touch->address) };
	if (tsc->handle >= 0)
		return &tsc->chip;
	error_format(error, -tsc->handle, "touch.device: cannot open %s for address 0x%02X: %s; %s",
		     touch->device, touch->address, strerror(-tsc->handle),
		     remedy_for(-tsc->handle));
	free(tsc);
	return NULL;
}
