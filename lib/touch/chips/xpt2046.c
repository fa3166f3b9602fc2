#include "touch/chips/xpt2046.h"

#include <stdlib.h>

#include "board/spi.h"

/* Control bytes: 12 bits, differential, with the plates left driven so that they settle. */
enum { READ_X = 0xd1, READ_Y = 0x91, READ_Z1 = 0xb1, READ_Z2 = 0xc1, POWER_DOWN = 0x90 };

/* The first conversion after a change of channel finds the plates unsettled, and is dropped. */
#define PRESSURE READ_Z1, READ_Z1, READ_Z2, READ_Z2
#define AXIS(control) control, control, control, control, control, control, control

enum { PRESSURE_READS = 4, AXIS_READS = 7, Z1_AT = 1, Z2_AT = 3 };
enum { X_AT = PRESSURE_READS, Y_AT = X_AT + AXIS_READS, LAST_PRESSURE_AT = Y_AT + AXIS_READS };

static const uint8_t pressure_only[] = { PRESSURE, POWER_DOWN };
/* Pressure on both sides of the position shows a pen that landed or lifted in between. */
static const uint8_t everything[] = { PRESSURE, AXIS(READ_X), AXIS(READ_Y), PRESSURE, POWER_DOWN };

struct xpt2046 {
	struct touch_chip chip;
	struct spi spi;
	int speed_hz;
};

/* The mean with the lowest and the highest left out; the spread is of those that remain. */
static int settled_mean(const int *values, int *spread)
{
	int sorted[AXIS_READS - 1], count = 0, sum = 0;

	for (int read = 1; read < AXIS_READS; read++) {
		int at = count++;

		for (; at > 0 && sorted[at - 1] > values[read]; at--)
			sorted[at] = sorted[at - 1];
		sorted[at] = values[read];
	}
	for (int i = 1; i < count - 1; i++)
		sum += sorted[i];
	*spread = max_int(*spread, sorted[count - 2] - sorted[1]);
	return (sum + (count - 2) / 2) / (count - 2);
}

static bool all_equal(const uint8_t *bytes, int count, uint8_t value)
{
	for (int i = 0; i < count; i++)
		if (bytes[i] != value)
			return false;
	return true;
}

static enum touch_result read_chip(struct touch_chip *chip, enum touch_reading reading,
				   struct sample *sample, struct error *error)
{
	struct xpt2046 *xpt = (struct xpt2046 *)chip;
	const uint8_t *controls = reading == TOUCH_READ_ALL ? everything : pressure_only;
	int count = reading == TOUCH_READ_ALL ? sizeof(everything) : sizeof(pressure_only);
	/* Sixteen clocks a conversion: each control byte overlaps the end of the last result. */
	uint8_t sent[2 * sizeof(everything) + 1] = { 0 }, received[sizeof(sent)] = { 0 };
	struct spi_ioc_transfer transfer =
		spi_transfer(sent, received, 2 * count + 1, xpt->speed_hz);
	int values[sizeof(everything)] = { 0 };

	for (int i = 0; i < count; i++)
		sent[2 * i] = controls[i];
	if (!spi_message(&xpt->spi, &transfer, 1, error))
		return TOUCH_CHIP_FAILED;
	if (all_equal(received + 1, 2 * count, 0x00) || all_equal(received + 1, 2 * count, 0xff)) {
		error_format(
			error, 0,
			"%s: the touch chip does not answer; check its wiring and touch.device, "
			"and disconnect the panel's SDO from MISO, which an ILI9488 jams",
			xpt->spi.path);
		return TOUCH_CHIP_SILENT;
	}
	for (int i = 0; i < count; i++)
		values[i] = (received[2 * i + 1] << 8 | received[2 * i + 2]) >> 3 & ADC_FULL_SCALE;

	const int *lighter = values;

	if (reading == TOUCH_READ_ALL) {
		sample->spread = 0;
		sample->x = settled_mean(values + X_AT, &sample->spread);
		sample->y = settled_mean(values + Y_AT, &sample->spread);
		if (values[LAST_PRESSURE_AT + Z1_AT] < values[Z1_AT])
			lighter = values + LAST_PRESSURE_AT;
	}
	sample->z1 = lighter[Z1_AT];
	sample->z2 = lighter[Z2_AT];
	return TOUCH_CHIP_ANSWERED;
}

static void close_chip(struct touch_chip *chip)
{
	spi_close(&((struct xpt2046 *)chip)->spi);
	free(chip);
}

struct touch_chip *xpt2046_open(const struct config *config, const struct wiring *wiring,
				struct os *os, struct error *error)
{
	static const struct touch_chip_ops ops = { .read = read_chip, .close = close_chip };
	struct xpt2046 *xpt = allocate(1, sizeof(*xpt), error);

	if (!xpt)
		return NULL;
	xpt->chip.ops = &ops;
	xpt->chip.read_ns =
		(2 * sizeof(everything) + 1) * 8 * NS_PER_S / (uint64_t)config->touch.speed_hz;
	xpt->chip.poll_ns = TOUCH_USUAL_POLL_NS;
	xpt->speed_hz = config->touch.speed_hz;
	if (spi_open(&xpt->spi, os, config, wiring, SPI_CHIP_TOUCH, error))
		return &xpt->chip;
	free(xpt);
	return NULL;
}
