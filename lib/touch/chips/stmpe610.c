#include "touch/chips/stmpe610.h"

#include <stdlib.h>

#include "board/spi.h"
#include "os/worker.h"

enum stmpe_register {
	ID_HIGH = 0x00,
	ID_LOW = 0x01,
	CLOCKS_OFF = 0x04,
	INTERRUPT_CONTROL = 0x09,
	INTERRUPT_ENABLES = 0x0a,
	INTERRUPT_STATUS = 0x0b,
	PIN_SET = 0x10,
	PIN_CLEAR = 0x11,
	PIN_IS_OUTPUT = 0x13,
	PIN_IS_GPIO = 0x17,
	ADC_TIMING = 0x20,
	ADC_CLOCK = 0x21,
	TOUCH_CONTROL = 0x40,
	TOUCH_TIMING = 0x41,
	QUEUE_THRESHOLD = 0x4a,
	QUEUE_STATE = 0x4b,
	QUEUE_COUNT = 0x4c,
	Z_FORMAT = 0x56,
	SAMPLE_BYTES = 0x57,
	PLATE_DRIVE = 0x58,
};

enum {
	READ_FLAG = 0x80,
	CHIP_ID = 0x0811,
	RUNS_XYZ = 0x01,
	IS_TOUCHED = 0x80,
	QUEUE_RESET = 0x01,
	SPARE_PINS = 0x0f
};
/* Z is the contact's resistance, in 128ths of the X plate's. */
enum { Z_FRACTION_BITS = 7 };
/* The clock that the PiTFTs' overlays use, for a chip that is only a light switch. */
enum { SAFE_HZ = 500000 };
/* Of a whole reading: one write and six reads. */
enum { READING_BYTES = 2 + 6 * 3 };

/* The touch flag is known to stick. A real contact gives a sample every few milliseconds. */
#define STUCK_NS (30 * NS_PER_MS)

/* From being switched on until it can have seen a finger that was there already. */
#define DETECTING_NS (3 * NS_PER_MS)

/* There is no software reset, which would let go of the backlight's pin. */
static const uint8_t set_up[][2] = {
	{ CLOCKS_OFF, 0 },
	{ TOUCH_CONTROL, 0 }, /* its settings take only while it is off */
	{ ADC_TIMING, 0x48 }, /* 12 bits */
	{ ADC_CLOCK, 0x02 },
	{ TOUCH_TIMING, 0xe2 }, /* the mean of 8, with 1 ms to land and 0.5 ms to settle */
	{ Z_FORMAT, Z_FRACTION_BITS },
	{ PLATE_DRIVE, 0 },
	{ QUEUE_THRESHOLD, 1 },
	{ QUEUE_STATE, QUEUE_RESET },
	{ QUEUE_STATE, 0 },
	{ INTERRUPT_ENABLES, 0x03 }, /* a touch, and a sample */
	{ INTERRUPT_STATUS, 0xff },
	{ INTERRUPT_CONTROL, 0x01 }, /* on; low until the status is cleared */
	{ TOUCH_CONTROL, RUNS_XYZ },
};

struct stmpe610 {
	struct touch_chip chip;
	struct spi spi;
	int speed_hz;
	bool is_set_up;
	int kept_outputs; /* the backlight's pin; another may be low from an earlier configuration
			   */
	uint64_t detecting_until_ns;
	uint64_t empty_since_ns; /* touched with no sample; 0 when not so */

	/* After a failure the rest of a reading is skipped, and reads give 0. */
	bool has_failed;
	struct error *error;
};

static uint8_t exchange(struct stmpe610 *stmpe, int first, int second, int count)
{
	uint8_t sent[3] = { (uint8_t)first, (uint8_t)second }, received[3] = { 0 };
	struct spi_ioc_transfer transfer = spi_transfer(sent, received, count, stmpe->speed_hz);

	stmpe->has_failed =
		stmpe->has_failed || !spi_message(&stmpe->spi, &transfer, 1, stmpe->error);
	return stmpe->has_failed ? 0 : received[2];
}

static uint8_t get(struct stmpe610 *stmpe, enum stmpe_register address)
{
	return exchange(stmpe, READ_FLAG | (int)address, 0, 3);
}

static void put(struct stmpe610 *stmpe, enum stmpe_register address, int value)
{
	exchange(stmpe, (int)address, value, 2);
}

/* Which of the modes 0 and 1 it speaks depends on how it is strapped. */
static bool identify(struct stmpe610 *stmpe)
{
	for (int attempt = 0; attempt < 2; attempt++) {
		int high = get(stmpe, ID_HIGH);

		if ((high << 8 | get(stmpe, ID_LOW)) == CHIP_ID)
			return true;
		if (stmpe->has_failed)
			return false;
		stmpe->spi.mode ^= SPI_SECOND_EDGE;
	}
	return FAIL(stmpe->error, 0,
		    "%s: no STMPE610 answers; check its wiring, touch.device and touch.type",
		    stmpe->spi.path);
}

static bool configure(struct stmpe610 *stmpe)
{
	if (!identify(stmpe))
		return false;
	for (size_t i = 0; i < ARRAY_LENGTH(set_up); i++)
		put(stmpe, set_up[i][0], set_up[i][1]);
	put(stmpe, PIN_IS_GPIO, get(stmpe, PIN_IS_GPIO) & SPARE_PINS);
	put(stmpe, PIN_IS_OUTPUT, get(stmpe, PIN_IS_OUTPUT) & stmpe->kept_outputs);
	stmpe->detecting_until_ns = os_now_ns(stmpe->spi.os) + DETECTING_NS;
	return !stmpe->has_failed;
}

static void empty_queue(struct stmpe610 *stmpe)
{
	put(stmpe, QUEUE_STATE, QUEUE_RESET);
	put(stmpe, QUEUE_STATE, 0);
}

/* The chip has worked out the pressure formula. This gives the z1 and z2 that would lead there. */
static void set_pressure(struct sample *sample, int x, int z)
{
	enum { Z2 = 4000, Z1_MIN = 16 };
	double ratio = 1 + max_int(z, 1) * 4096.0 / (max_int(x, 1) << Z_FRACTION_BITS);

	sample->z1 = max_int((int)(Z2 / ratio), Z1_MIN);
	sample->z2 = Z2;
}

static void take_sample(struct stmpe610 *stmpe, struct sample *sample)
{
	uint32_t bits = 0;

	for (int i = 0; i < 4; i++)
		bits = bits << 8 | get(stmpe, SAMPLE_BYTES);
	sample->x = (int)(bits >> 20);
	sample->y = (int)(bits >> 8 & ADC_FULL_SCALE);
	set_pressure(sample, sample->x, (int)(bits & 0xff));
}

static enum touch_result read_chip_state(struct stmpe610 *stmpe, enum touch_reading reading,
					 struct sample *sample)
{
	uint64_t now_ns = os_now_ns(stmpe->spi.os);

	/* First, so that whatever happens from here on lowers the line again. */
	if (stmpe->is_set_up)
		put(stmpe, INTERRUPT_STATUS, 0xff);

	int control = stmpe->is_set_up ? get(stmpe, TOUCH_CONTROL) : 0;

	if ((control & ~IS_TOUCHED) != RUNS_XYZ) { /* new, or it has lost its power */
		stmpe->is_set_up = configure(stmpe);
		if (!stmpe->is_set_up)
			return TOUCH_CHIP_SILENT;
	}
	if (now_ns < stmpe->detecting_until_ns)
		return TOUCH_CHIP_PENDING;

	int count = get(stmpe, QUEUE_COUNT);
	bool is_touched = control & IS_TOUCHED;

	if (count || !is_touched)
		stmpe->empty_since_ns = 0;
	else if (!stmpe->empty_since_ns)
		stmpe->empty_since_ns = now_ns;
	if (stmpe->empty_since_ns && now_ns - stmpe->empty_since_ns < STUCK_NS)
		return TOUCH_CHIP_PENDING;
	if (reading == TOUCH_READ_PRESSURE) /* so that the next landing gets its time again */
		stmpe->empty_since_ns = 0;
	sample->z1 = 0;
	sample->z2 = ADC_FULL_SCALE;
	if (is_touched && count && reading == TOUCH_READ_PRESSURE) {
		set_pressure(sample, ADC_FULL_SCALE / 2, 1 << Z_FRACTION_BITS);
		return TOUCH_CHIP_ANSWERED; /* the sample stays for the whole reading */
	}
	if (is_touched && count)
		take_sample(stmpe, sample);
	/* What is left would only lag, and a reset also revives a queue that has stalled. */
	if (count != is_touched)
		empty_queue(stmpe);
	return TOUCH_CHIP_ANSWERED;
}

static struct stmpe610 *begin(struct touch_chip *chip, struct error *error)
{
	struct stmpe610 *stmpe = (struct stmpe610 *)chip;

	stmpe->has_failed = false;
	stmpe->error = error;
	worker_pause(stmpe->spi.os); /* once, or each register would wait for a chunk of pixels */
	return stmpe;
}

static enum touch_result read_chip(struct touch_chip *chip, enum touch_reading reading,
				   struct sample *sample, struct error *error)
{
	struct stmpe610 *stmpe = begin(chip, error);
	enum touch_result result = read_chip_state(stmpe, reading, sample);

	worker_resume(stmpe->spi.os);
	/* A sample may be half read, which would shift every later one. */
	stmpe->is_set_up &= !stmpe->has_failed;
	return stmpe->has_failed ? TOUCH_CHIP_FAILED : result;
}

bool stmpe610_set_pin(struct touch_chip *chip, int pin, enum stmpe610_level level,
		      struct error *error)
{
	struct stmpe610 *stmpe = begin(chip, error);
	bool answers = identify(stmpe);

	if (answers && level == STMPE610_FLOATING) {
		put(stmpe, PIN_IS_OUTPUT, get(stmpe, PIN_IS_OUTPUT) & ~(1 << pin));
	} else if (answers) {
		put(stmpe, CLOCKS_OFF, 0);
		put(stmpe, level == STMPE610_HIGH ? PIN_SET : PIN_CLEAR, 1 << pin);
		put(stmpe, PIN_IS_GPIO, get(stmpe, PIN_IS_GPIO) | 1 << pin);
		put(stmpe, PIN_IS_OUTPUT, get(stmpe, PIN_IS_OUTPUT) | 1 << pin);
	}
	worker_resume(stmpe->spi.os);
	return answers && !stmpe->has_failed;
}

static void close_chip(struct touch_chip *chip)
{
	spi_close(&((struct stmpe610 *)chip)->spi);
	free(chip);
}

struct touch_chip *stmpe610_open(const struct config *config, const struct wiring *wiring,
				 struct os *os, struct error *error)
{
	static const struct touch_chip_ops ops = { .read = read_chip, .close = close_chip };
	struct stmpe610 *stmpe = allocate(1, sizeof(*stmpe), error);

	if (!stmpe)
		return NULL;
	stmpe->kept_outputs = config->backlight.touch_gpio ? 1 << config->backlight.touch_gpio : 0;
	stmpe->speed_hz = config->touch.enabled ? config->touch.speed_hz : SAFE_HZ;
	stmpe->chip =
		(struct touch_chip){ &ops, NS_PER_S * READING_BYTES * 8 / (uint64_t)stmpe->speed_hz,
				     TOUCH_USUAL_POLL_NS };
	if (spi_open(&stmpe->spi, os, config, wiring, SPI_CHIP_TOUCH, error))
		return &stmpe->chip;
	free(stmpe);
	return NULL;
}
