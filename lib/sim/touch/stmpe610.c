#include "sim/touch/stmpe610.h"

#include <inttypes.h>
#include <string.h>

enum {
	SYS_CTRL1 = 0x03,
	SYS_CTRL2 = 0x04,
	INT_CTRL = 0x09,
	INT_EN = 0x0a,
	INT_STA = 0x0b,
	GPIO_SET = 0x10,
	GPIO_CLR = 0x11,
	GPIO_DIR = 0x13,
	GPIO_AF = 0x17,
	ADC_CTRL1 = 0x20,
	TSC_CTRL = 0x40,
	FIFO_TH = 0x4a,
	FIFO_STA = 0x4b,
	FIFO_SIZE = 0x4c,
	FRACTION_Z = 0x56,
	TSC_DATA = 0x57,
};

enum { ADC_OFF = 1, TSC_OFF = 2, GPIO_OFF = 4, TOUCHSCREEN_PINS = 0xf0, TWELVE_BITS = 0x08 };
enum { TOUCH_NEWS = 1, QUEUE_NEWS = 2, CLOCK_MAX_HZ = 1000000 };

/* An estimate for the PiTFTs' timing, and on purpose not the driver's own interval. */
#define SAMPLE_NS (4300 * NS_PER_US)
#define DETECT_NS (1 * NS_PER_MS)

void sim_stmpe_reset(struct sim_stmpe *stmpe)
{
	*stmpe = (struct sim_stmpe){ .levels = stmpe->levels,
				     .mode = stmpe->mode,
				     .registers = { 0x08, 0x11, [SYS_CTRL2] = 0x0f } };
}

static bool is_running(const struct sim_stmpe *stmpe)
{
	const uint8_t *registers = stmpe->registers;

	return registers[TSC_CTRL] & 1 && !(registers[SYS_CTRL2] & (ADC_OFF | TSC_OFF)) &&
	       !(registers[GPIO_AF] & TOUCHSCREEN_PINS);
}

static uint32_t convert(struct sim_stmpe *stmpe)
{
	struct sim_contact levels = sim_adc_read_levels(stmpe->levels);
	double resistance = levels.x / 4096.0 * ((double)levels.z2 / max_int(levels.z1, 1) - 1);
	int z = clamp_int((int)(resistance * (1 << (stmpe->registers[FRACTION_Z] & 7))), 0, 0xff);
	int lost_bits = stmpe->registers[ADC_CTRL1] & TWELVE_BITS ? 0 : 2;

	return (uint32_t)(levels.x >> lost_bits) << 20 | (uint32_t)(levels.y >> lost_bits) << 8 |
	       (uint32_t)z;
}

void sim_stmpe_advance(struct sim_stmpe *stmpe, uint64_t now_ns)
{
	uint8_t *registers = stmpe->registers;

	while (stmpe->levels->pressed && is_running(stmpe) && !(registers[FIFO_STA] & 1) &&
	       stmpe->count < SIM_STMPE_QUEUE_SAMPLES && stmpe->next_sample_ns <= now_ns) {
		stmpe->queue[stmpe->count++] = convert(stmpe);
		stmpe->next_sample_ns += SAMPLE_NS;
		if (stmpe->count == registers[FIFO_TH])
			registers[INT_STA] |= QUEUE_NEWS;
	}
	if (stmpe->next_sample_ns <= now_ns)
		stmpe->next_sample_ns = now_ns + SAMPLE_NS;
}

void sim_stmpe_note_landing_or_lift(struct sim_stmpe *stmpe, uint64_t now_ns)
{
	stmpe->next_sample_ns = now_ns + SAMPLE_NS;
	if (is_running(stmpe))
		stmpe->registers[INT_STA] |= TOUCH_NEWS;
}

static uint8_t take_sample_byte(struct sim_stmpe *stmpe)
{
	if (!stmpe->count) {
		sim_fault(stmpe->levels->faults, "a read of the STMPE610's empty queue");
		return 0;
	}

	uint8_t byte = (uint8_t)(stmpe->queue[0] >> (24 - 8 * stmpe->bytes_taken));

	stmpe->bytes_taken = (stmpe->bytes_taken + 1) % 4;
	if (!stmpe->bytes_taken)
		memmove(stmpe->queue, stmpe->queue + 1, (size_t)--stmpe->count * sizeof(uint32_t));
	return byte;
}

static uint8_t read_register(struct sim_stmpe *stmpe, int address, uint64_t now_ns)
{
	bool is_touched = is_running(stmpe) && now_ns >= stmpe->detects_from_ns &&
			  (stmpe->levels->pressed || stmpe->flag_is_stuck);

	switch (address) {
	case TSC_CTRL:
		return (uint8_t)(stmpe->registers[address] | is_touched << 7);
	case FIFO_STA:
		return (uint8_t)(stmpe->registers[address] | !stmpe->count << 5);
	case FIFO_SIZE:
		return (uint8_t)stmpe->count;
	case TSC_DATA:
		return take_sample_byte(stmpe);
	default:
		return stmpe->registers[address];
	}
}

static void write_register(struct sim_stmpe *stmpe, int address, uint8_t value)
{
	uint8_t *registers = stmpe->registers;

	if (address < SYS_CTRL1 ||
	    (address >= GPIO_SET && address <= GPIO_AF && registers[SYS_CTRL2] & GPIO_OFF))
		return;
	if (address == SYS_CTRL1 && value & 2)
		sim_stmpe_reset(stmpe);
	else if (address == INT_STA)
		registers[address] &= (uint8_t)~value;
	else if (address == GPIO_SET)
		stmpe->pin_levels |= value;
	else if (address == GPIO_CLR)
		stmpe->pin_levels &= (uint8_t)~value;
	else
		registers[address] = address == TSC_CTRL ? value & 0x7f : value;
	if (registers[FIFO_STA] & 1)
		stmpe->count = stmpe->bytes_taken = 0;
}

void sim_stmpe_transfer(struct sim_stmpe *stmpe, const struct sim_transfer *transfer, int mode)
{
	struct sim_adc *levels = stmpe->levels;
	uint8_t first = transfer->tx ? transfer->tx[0] : 0, reply = 0;
	bool is_read = first & 0x80;

	sim_stmpe_advance(stmpe, transfer->start_ns);
	if (transfer->speed_hz > CLOCK_MAX_HZ)
		sim_fault(levels->faults,
			  "the STMPE610 was clocked at %" PRIu32 " Hz, above its %d",
			  transfer->speed_hz, CLOCK_MAX_HZ);
	if (!transfer->tx || transfer->length != (is_read ? 3U : 2U) ||
	    (!is_read && mode != stmpe->mode)) {
		sim_fault(levels->faults,
			  "an access of %zu bytes in mode %d, which the STMPE610 would misread",
			  transfer->length, mode);
		return;
	}
	if (levels->state != SIM_ADC_WORKING)
		reply = levels->state == SIM_ADC_MISO_HIGH ? 0xff : 0x00;
	else if (!is_read)
		write_register(stmpe, first, transfer->tx[1]);
	else if (mode == stmpe->mode)
		reply = read_register(stmpe, first & 0x7f, transfer->start_ns);
	if (first == TSC_CTRL)
		stmpe->detects_from_ns = transfer->end_ns + DETECT_NS;
	if (transfer->rx) {
		memset(transfer->rx, 0, transfer->length);
		transfer->rx[transfer->length - 1] = reply;
	}
}

bool sim_stmpe_interrupt_level(const struct sim_stmpe *stmpe)
{
	const uint8_t *registers = stmpe->registers;
	bool is_raised = registers[INT_CTRL] & 1 && registers[INT_STA] & registers[INT_EN];

	return is_raised == (bool)(registers[INT_CTRL] & 4);
}

bool sim_stmpe_drives_pin(const struct sim_stmpe *stmpe, int pin, bool *high)
{
	*high = stmpe->pin_levels >> pin & 1;
	return (stmpe->registers[GPIO_AF] & stmpe->registers[GPIO_DIR]) >> pin & 1;
}
